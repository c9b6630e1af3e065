"""This process's one R process: started on first use, and again after a crash."""

from __future__ import annotations

import atexit
import os
import shutil
import subprocess
import tempfile
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

from factorcount.errors import InputError, NotApplicableError
from factorcount_experiments.r import wire

_SERVER = Path(__file__).with_name("server.R")
# Waits until its input closes, as it does however this process ends, and then ends R. R alone
# would not notice in the middle of a long call.
_GUARD = 'read _; kill -KILL "-$1"; rm -rf "$2"'

lock = threading.RLock()  # a Dask worker may have several threads
_running: list[Session] = []


class RError(RuntimeError):
    """R raised an error, or crashed."""


class Session:
    def __init__(self) -> None:
        program = shutil.which("Rscript")
        if program is None:
            raise InputError(
                "An estimator in R needs R, and there is no Rscript on the PATH. Install R "
                "(https://www.r-project.org), or add its folder to the PATH."
            )
        self.loaded: set[str] = set()
        self._folder = Path(tempfile.mkdtemp(prefix="factorcount-r-"))
        ours, theirs = os.pipe()
        self._replies = os.fdopen(ours, "rb")
        one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
        with (self._folder / "errors").open("ab") as errors:
            self._r = subprocess.Popen(
                [program, "--no-save", "--no-restore", str(_SERVER), f"/dev/fd/{theirs}"],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=errors,
                pass_fds=[theirs],
                env=os.environ | one_thread | {"TMPDIR": str(self._folder)},
                start_new_session=True,
            )
        os.close(theirs)
        self._guard = subprocess.Popen(
            ["/bin/sh", "-c", _GUARD, "guard", str(self._r.pid), str(self._folder)],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )

    def ask(self, operation: str, **arguments: Any) -> Any:
        """Run one of the operations of server.R."""
        request = wire.encode({"operation": operation, "arguments": arguments})
        assert self._r.stdin
        try:
            os.truncate(self._folder / "errors", 0)
            self._r.stdin.write(request)
            self._r.stdin.flush()
            reply = wire.decode(self._replies)
        except (EOFError, OSError):
            raise RError(self._last_words()) from None
        except BaseException:
            stop()  # the rest of the reply would be taken for the next one
            raise
        if "undefined" in reply:
            raise NotApplicableError(" ".join(reply["undefined"]))
        if "error" in reply:
            raise RError(" ".join(reply["error"]))
        return reply["value"]

    def close(self) -> None:
        self._guard.communicate()
        with suppress(OSError):
            self._r.communicate()
        self._replies.close()

    def _last_words(self) -> str:
        said = ""
        with suppress(OSError):
            said = (self._folder / "errors").read_text(errors="replace").strip()
        stop()
        first_line = said.partition("\n")[0]
        return f"R crashed or quit. {first_line}".strip()


def current() -> Session:
    if not _running:
        _running.append(Session())
    return _running[0]


@atexit.register
def stop() -> None:
    """End R, if this process has started it."""
    while _running:
        _running.pop().close()
