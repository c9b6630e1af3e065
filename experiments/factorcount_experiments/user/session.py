"""The processes that run users' code: started on first use, and again after a crash."""

from __future__ import annotations

import atexit
import logging
import os
import subprocess
import threading
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from time import monotonic
from typing import Any, NamedTuple

from numpy.random import Generator

from factorcount.errors import NotApplicableError
from factorcount.registry import INPUTS, Estimator
from factorcount_experiments.fingerprint import UNSTEADY, WRITTEN


class Parameters(NamedTuple):
    """R's, such as `lambda` or `k.max`, need not be names that Python allows."""

    names: tuple[str, ...]
    required: frozenset[str]
    takes_any: bool  # as with **options
    defaults: dict[str, Any]  # those that are numbers or text


@dataclass(frozen=True, eq=False)
class UserFunction:
    source: Source
    name: str  # by which its source knows it
    parameters: Parameters
    code: str  # a digest of its code, and of the files that were read in loading it
    timeout: float | None = None

    def __call__(self, *values: Any, **arguments: Any) -> Any:
        return self._ask("call", self.name, values=values, arguments=arguments, seed=0).value

    def estimate(
        self, rng: Generator, arguments: dict[str, Any], originals: dict[str, Any], who: str
    ) -> Reply:
        """Call it with those of `arguments`, and `rng`, that it names."""
        given = arguments | {"rng": rng}
        named = {name: given[name] for name in self.parameters.names if name in given}
        request = {"values": (), "arguments": named, "seed": _seed(rng)}
        return self._ask("call", who, **self.source.as_given(request, originals))

    def generate(self, rng: Generator, N: int, T: int, options: dict[str, Any], who: str) -> Reply:
        return self._ask("generate", who, values=(rng, N, T), arguments=options, seed=_seed(rng))

    def _ask(self, operation: str, who: str, **request: Any) -> Reply:
        return self.source.ask(operation, who, self.timeout, name=self.name, **request)


@dataclass(frozen=True)
class UserEstimator(Estimator):
    function: UserFunction
    any_panel: bool = True

    @property
    def open_to_data(self) -> frozenset[str]:
        """Its author knows the generator, so a default only stands in for data that are absent."""
        return self.parameters - INPUTS

    @cached_property
    def parameters(self) -> frozenset[str]:
        return frozenset(self.function.parameters.names)

    @cached_property
    def required(self) -> frozenset[str]:
        return self.function.parameters.required


def _seed(rng: Generator) -> int:
    """For a global random state: the first number of `rng`, which is left where it was."""
    state = rng.bit_generator.state
    seed = int(rng.integers(2**31 - 1))
    rng.bit_generator.state = state
    return seed


Files = dict[str, str]  # a digest of each, by its path from the working folder

STALL_SECONDS = 10.0
LOADING_SECONDS = 10.0  # that loading a file may take beyond the timeout, for its imports
# Waits until its input closes, as it does however this process ends, and then ends a process group.
# The user's process could not notice that by itself in the middle of a compiled call.
_GUARD = 'read _; kill -KILL "-$1"; shift; rm -rf "$@"'
_STALL_MULTIPLE = 5  # of the longest call so far
_MOST_SESSIONS = 24  # each holds a few open files

_log = logging.getLogger(__name__)
_sessions: dict[tuple[int, str], Session] = {}  # by thread and source: a Dask worker has threads
_files_read: dict[tuple[int, str], Files] = {}


class CallError(RuntimeError):
    """A call of a user's function failed."""


class EndedError(CallError):
    """It crashed, or ran out of time."""


class Reply(NamedTuple):
    value: Any = None
    error: str = ""
    undefined: str = ""  # why the function does not apply
    warning: str = ""
    files: Files | None = None  # those first read in this call
    drew_globally: bool = False  # from NumPy's or Python's global random state
    # Of an R generator, as R saves them: its truths, its data, and its panel's attributes.
    originals: dict[str, Any] | None = None

    def checked(self) -> Reply:
        if self.undefined:
            raise NotApplicableError(self.undefined)
        if self.error:
            raise CallError(self.error)
        return self


@dataclass(frozen=True, eq=False)
class Source(ABC):
    """One of a user's files, or all the functions that were passed from Python."""

    label: str  # as run.json names it
    key: str  # new in every run, so that no process of an earlier one answers for it
    folder: str  # the working folder

    @abstractmethod
    def start(self) -> Session:
        """A new process, which is ready to load the code."""

    def ask(self, operation: str, who: str, timeout: float | None = None, **request: Any) -> Reply:
        """`who` names the call, should it stall."""
        reply = self._reply({"operation": operation, **request}, who, timeout)
        add_files(_files_read.setdefault(self._place, {}), reply.files or {})
        return reply.checked()

    def _reply(self, request: dict[str, Any], who: str, timeout: float | None) -> Reply:
        return self._session(timeout).exchange(request, who, timeout)

    def as_given(self, request: dict[str, Any], originals: dict[str, Any]) -> dict[str, Any]:
        """The request. R gets back what an R generator made in R's own form."""
        return request

    @property
    def files_read(self) -> Files:
        """By its code, as far as this process has had it run."""
        return dict(_files_read.get(self._place, {}))

    @property
    def code_files(self) -> list[str]:
        """The files that hold its functions."""
        return []

    @property
    def strings(self) -> set[str]:
        """Those of its code, as far as that is in no file."""
        return set()

    @property
    def _place(self) -> tuple[int, str]:
        return threading.get_ident(), self.key

    def stop(self) -> None:
        if session := _sessions.pop(self._place, None):
            session.close()

    def _session(self, timeout: float | None) -> Session:
        session = _sessions.get(self._place)
        if session is None or session.closed:
            ours = _of_this_thread(_sessions)
            if len(ours) >= _MOST_SESSIONS:
                _sessions.pop(ours[0]).close()
            session = _sessions[self._place] = self.start()
            try:
                self.ask("load", f"Loading {self.label}", timeout and timeout + LOADING_SECONDS)
            except BaseException:
                session.close()
                raise
        return session


class Session(ABC):
    """A process that answers one request at a time."""

    closed = False
    _longest = 0.0  # seconds, of any call so far

    @property
    @abstractmethod
    def descriptors(self) -> list[int]:
        """Our ends of its pipes."""

    @abstractmethod
    def _send(self, request: dict[str, Any]) -> None: ...

    @abstractmethod
    def _is_ready(self, seconds: float | None) -> bool:
        """Wait so long for a reply, or for the process to end."""

    @abstractmethod
    def _receive(self) -> Reply: ...

    @abstractmethod
    def _last_words(self) -> str:
        """How the process ended."""

    @abstractmethod
    def _end(self) -> None: ...

    def exchange(self, request: dict[str, Any], who: str, timeout: float | None) -> Reply:
        try:
            self._send(request)
            self._wait(who, timeout)
            return self._receive()
        except (EOFError, OSError):
            cause = self._last_words()
            self.close()
            raise EndedError(cause) from None
        except BaseException:
            self.close()  # a late reply would be taken for the next one
            raise

    def close(self) -> None:
        if not self.closed:
            self.closed = True
            self._end()

    def _wait(self, who: str, timeout: float | None) -> None:
        start = monotonic()
        if timeout is None:
            patience = max(STALL_SECONDS, _STALL_MULTIPLE * self._longest)
            if not self._is_ready(patience):
                _log.warning(
                    "%s has taken %.0f seconds so far. timeout=SECONDS limits a call.",
                    who,
                    patience,
                )
                self._is_ready(None)
        elif not self._is_ready(timeout):
            raise EndedError(f"It timed out: it took more than timeout={timeout:g} seconds.")
        self._longest = max(self._longest, monotonic() - start)


def guard(leader: int, *temporary: str) -> subprocess.Popen[bytes]:
    """A process that ends the group of `leader` when we end, and removes its `temporary` files."""
    return subprocess.Popen(
        ["/bin/sh", "-c", _GUARD, "guard", str(leader), *temporary],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )


def add_files(known: Files, new: Files) -> None:
    """A file that was read with two contents has no digest that it could match again."""
    for path, content in new.items():
        contents = {known.get(path, content), content}
        if WRITTEN in contents:
            known[path] = WRITTEN
        else:
            known[path] = content if len(contents) == 1 else UNSTEADY


def inputs(files: Files) -> Files:
    return {path: content for path, content in files.items() if content != WRITTEN}


def path_from(folder: str, path: str) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # on another drive
        return path


def disown() -> None:
    """In a forked process: let go of the other sessions' pipes, so that those can close."""
    nothing = os.open(os.devnull, os.O_RDWR)
    for session in _sessions.values():
        for descriptor in [] if session.closed else session.descriptors:
            os.dup2(nothing, descriptor)
        session.closed = True


def stop() -> None:
    """End the processes that this thread has started."""
    for place in _of_this_thread(_sessions):
        _sessions.pop(place).close()
    for place in _of_this_thread(_files_read):
        del _files_read[place]


@atexit.register
def stop_all(keys: Collection[str] | None = None) -> None:
    """End those of every thread, or only those for the sources with these keys."""
    for place in list(_sessions):
        if keys is None or place[1] in keys:
            _sessions.pop(place).close()


def _of_this_thread(by_place: dict[tuple[int, str], Any]) -> list[tuple[int, str]]:
    return [place for place in list(by_place) if place[0] == threading.get_ident()]


@contextmanager
def stopping() -> Iterator[None]:
    try:
        yield
    finally:
        stop()
