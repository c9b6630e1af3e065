"""A user's R file, and the process that runs it. server.R is the other end."""

from __future__ import annotations

import os
import select
import shutil
import subprocess
import sys
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from factorcount.errors import InputError
from factorcount.spectrum import Spectrum
from factorcount_experiments.fingerprint import WRITTEN, file_digest, is_users
from factorcount_experiments.user import wire
from factorcount_experiments.user.session import Reply, Session, Source, guard, path_from

_SERVER = Path(__file__).with_name("server.R")


@dataclass(frozen=True, eq=False)
class RFile(Source):
    """It carries the file's text, as workers may not see the same files."""

    path: str
    text: str

    @property
    def code_files(self) -> list[str]:
        return [self.path]

    def as_given(self, request: dict[str, Any], originals: dict[str, Any]) -> dict[str, Any]:
        arguments = request["arguments"]
        kept = {name: original for name, original in originals.items() if name in arguments}
        return request | {"of_panel": kept.pop("panel", None), "arguments": arguments | kept}

    def start(self) -> Session:
        return RSession(self)


class RSession(Session):
    def __init__(self, file: RFile) -> None:
        if sys.platform == "win32":
            raise InputError("A function in R needs Linux or macOS. On Windows, use WSL.")
        program = shutil.which("Rscript")
        if program is None:
            raise InputError(
                "A function in R needs R, and there is no Rscript on the PATH. Install R "
                "(https://www.r-project.org), or add its folder to the PATH."
            )
        self._file = file
        self._temporary = Path(tempfile.mkdtemp(prefix="factorcount-r-"))
        ours, theirs = os.pipe()
        self._replies = os.fdopen(ours, "rb")
        one_thread = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
        with (self._temporary / "errors").open("ab") as errors:
            self._r = subprocess.Popen(
                [program, "--no-save", "--no-restore", str(_SERVER), f"/dev/fd/{theirs}"],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=errors,
                pass_fds=[theirs],
                cwd=file.folder if Path(file.folder).is_dir() else None,
                env=os.environ | one_thread | {"TMPDIR": str(self._temporary)},
                start_new_session=True,
            )
        os.close(theirs)
        self._guard = guard(self._r.pid, str(self._temporary))

    @property
    def descriptors(self) -> list[int]:
        return [pipe.fileno() for pipe in (self._r.stdin, self._guard.stdin) if pipe]

    def exchange(self, request: dict[str, Any], who: str, timeout: float | None) -> Reply:
        arguments = dict(request)
        operation = arguments.pop("operation")
        if operation == "load":
            arguments = {"text": self._file.text, "beside": str(Path(self._file.path).parent)}
        if "values" in arguments:
            # R has its own random numbers, so a generator is given N and T alone.
            values = arguments["values"][1:] if operation == "generate" else arguments["values"]
            arguments["values"] = {str(place): value for place, value in enumerate(values)}
            arguments["arguments"] = {k: _for_r(v) for k, v in arguments["arguments"].items()}
        self._is_generating = operation == "generate"
        message = wire.encode({"operation": operation, "arguments": arguments})
        return super().exchange({"message": message}, who, timeout)

    def _send(self, request: dict[str, Any]) -> None:
        assert self._r.stdin
        os.truncate(self._temporary / "errors", 0)
        self._r.stdin.write(request["message"])
        self._r.stdin.flush()

    def _is_ready(self, seconds: float | None) -> bool:
        return bool(select.select([self._replies], [], [], seconds)[0])

    def _receive(self) -> Reply:
        reply = wire.decode(self._replies)
        digests = {path: file_digest(path) for path in filter(is_users, reply["files"])}
        digests |= dict.fromkeys(filter(is_users, reply["written"]), WRITTEN)
        words = {key: " ".join(reply.get(key, ())) for key in ("error", "undefined", "warning")}
        value, originals = reply.get("value"), None
        if self._is_generating and value:
            value, originals = value["value"], value.get("originals")
        return Reply(
            value,
            originals=originals,
            error=f"RError: {words['error']}" if "error" in reply else "",
            undefined=words["undefined"],
            warning=words["warning"] and f"R warned: {words['warning']}",
            files={
                path_from(self._file.folder, path): content
                for path, content in digests.items()
                if content
            },
        )

    def _last_words(self) -> str:
        said = ""
        with suppress(OSError):
            said = (self._temporary / "errors").read_text(errors="replace").strip()
        first_line = said.partition("\n")[0]
        return f"R crashed or quit. {first_line}".strip()

    def _end(self) -> None:
        self._guard.communicate()
        with suppress(OSError):
            self._r.communicate()
        self._replies.close()


def _for_r(value: Any) -> Any:
    if isinstance(value, Spectrum):
        return {"eigenvalues": value.eigenvalues, "N": value.N, "T": value.T, "ratio": value.ratio}
    return value
