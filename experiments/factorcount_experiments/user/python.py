"""A user's Python file, and the process that runs it."""

from __future__ import annotations

import io
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
import warnings
from abc import abstractmethod
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from importlib import import_module
from importlib.util import find_spec, module_from_spec
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any, cast

import cloudpickle
import psutil

from factorcount_experiments.fingerprint import digest, is_users
from factorcount_experiments.user import host, session
from factorcount_experiments.user.host import Host, Module
from factorcount_experiments.user.session import Reply, Session, Source

# A fork starts at once. Elsewhere the system's own libraries do not survive one.
FORKS = sys.platform == "linux"
_HAS_GROUPS = os.name == "posix"  # of processes

Functions = dict[str, Any]


@dataclass(frozen=True, eq=False)
class PythonSource(Source):
    search_path: tuple[str, ...]
    modules: dict[str, Module] = field(default_factory=dict)  # those that loading it imports

    @abstractmethod
    def load(self, importer: Host) -> Functions:
        """In its own process: its names, and what they stand for."""

    def start(self) -> Session:
        return PythonSession(self)

    def call(self, function: Callable[..., Any], request: dict[str, Any]) -> Reply:
        host.seed_global_state(request["seed"])
        watched = request["operation"] == "generate"
        before = watched and host.global_state()
        reply = host.called(function, request["values"], request["arguments"], self.folder)
        return reply._replace(drew_globally=watched and host.global_state() != before)


@dataclass(frozen=True, eq=False)
class PythonFile(PythonSource):
    """FILE.py, or with no `file` the module that `label` names."""

    file: Module | None = None

    @property
    def code_files(self) -> list[str]:
        return [module.path for module in (self.file, *self.modules.values()) if module]

    def load(self, importer: Host) -> Functions:
        if self.file is None:
            return vars(import_module(self.label))
        name = _module_name(Path(self.file.path))
        spec = importer.spec_of(name, self.file)
        assert spec
        assert spec.loader
        module = sys.modules[name] = module_from_spec(spec)
        spec.loader.exec_module(module)
        return vars(module)


def search_path(*folders: Path) -> tuple[str, ...]:
    """Python's own, with `folders` after the installed packages and before the user's others."""
    entries = [str(Path(entry).resolve()) for entry in sys.path]
    installed = [entry for entry in entries if not is_users(entry)]
    return tuple(dict.fromkeys([*installed, *(str(f.resolve()) for f in folders), *entries]))


def _module_name(file: Path) -> str:
    """The name that `import` would know the file by, unless a library has it."""
    if file.stem.isidentifier() and file.stem not in sys.modules:
        spec = find_spec(file.stem)
        if spec is None or spec.origin in (None, str(file)):
            return file.stem
    return f"user_{digest(file.name)}"


class PythonSession(Session):
    def __init__(self, source: PythonSource) -> None:
        from joblib.externals.loky.backend import get_context

        context = multiprocessing.get_context("fork") if FORKS else get_context("loky")
        self._pipe: Connection
        self._pipe, theirs = context.Pipe()
        ours = self._pipe if FORKS else None
        arguments = source, theirs, ours, os.getpid()
        self._process = context.Process(target=_serve, args=arguments, daemon=True)
        multiprocessing.current_process().daemon = False  # or a Dask worker could start none
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*fork", DeprecationWarning)
            self._process.start()
        theirs.close()
        self._guard = session.guard(cast(int, self._process.pid)) if _HAS_GROUPS else None

    @property
    def descriptors(self) -> list[int]:
        return [pipe.fileno() for pipe in (self._pipe, self._guard and self._guard.stdin) if pipe]

    def _send(self, request: dict[str, Any]) -> None:
        self._pipe.send_bytes(cloudpickle.dumps(request))

    def _is_ready(self, seconds: float | None) -> bool:
        return bool(wait([self._pipe], seconds))

    def _receive(self) -> Reply:
        return pickle.loads(self._pipe.recv_bytes())

    def _last_words(self) -> str:
        self._process.join(1)
        status = self._process.exitcode
        if status is not None and status < 0:
            return f"Its process crashed, with the signal {signal.Signals(-status).name}."
        return f"Its process quit, with status {status}."

    def _end(self) -> None:
        with suppress(psutil.Error):
            process = psutil.Process(self._process.pid)
            for member in [*process.children(recursive=True), process]:
                with suppress(psutil.Error):
                    member.kill()
        if self._guard:
            self._guard.communicate()
        self._process.join()
        self._pipe.close()


def _serve(
    source: PythonSource, pipe: Connection, other_end: Connection | None, parent: int
) -> None:
    if other_end is not None:
        other_end.close()
    if _HAS_GROUPS:
        os.setsid()
    session.disown()
    serve_parent(parent)
    multiprocessing.current_process().daemon = False  # the user's code may start processes too
    with suppress(OSError):
        os.chdir(source.folder)
    server = _Server(source)
    with suppress(EOFError, OSError):
        while True:
            pipe.send_bytes(server.answer(pipe.recv_bytes()))


class _Server:
    def __init__(self, source: PythonSource) -> None:
        from threadpoolctl import threadpool_limits

        threadpool_limits(1)
        self._source = source
        self._importer = Host(source.folder, source.search_path, source.modules)
        self._functions: Functions = {}
        self._logs: list[io.IOBase] = []

    def answer(self, message: bytes) -> bytes:
        try:
            watcher = self._importer.watcher
            with watcher.watching():
                reply = self._reply(pickle.loads(message))
            return cloudpickle.dumps(reply._replace(files=watcher.new_files()))
        except (Exception, SystemExit) as error:
            return pickle.dumps(Reply(error=f"{type(error).__name__}: {error}"))
        finally:
            # The process is ended without notice, so nothing may wait in a buffer.
            for stream in (sys.stdout, sys.stderr, *self._logs):
                with suppress(Exception):
                    stream.flush()

    def _reply(self, request: dict[str, Any]) -> Reply:
        if request["operation"] == "load":
            host.seed_global_state(0)
            self._functions = self._source.load(self._importer)
            self._logs = [
                value for value in self._functions.values() if isinstance(value, io.IOBase)
            ]
            return Reply()
        if request["operation"] == "describe":
            return Reply(self._describe(request["name"]))
        return self._source.call(self._functions[request["name"]], request)

    def _describe(self, name: str) -> dict[str, Any]:
        function = self._functions.get(name)
        if not callable(function):
            home = self._functions["__name__"]
            items = self._functions.items()
            return {"functions": [k for k, v in items if getattr(v, "__module__", None) == home]}
        return {"parameters": host.parameters_of(function), "modules": self._importer.modules}


def serve_parent(parent: int) -> None:
    """Leave Ctrl-C to the parent process, and do not outlive it."""

    def watch() -> None:
        while process.is_running() and os.getppid() == started_under:
            time.sleep(0.5)
        os._exit(1)

    started_under = os.getppid()
    if not psutil.pid_exists(parent):
        os._exit(1)
    process = psutil.Process(parent)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
