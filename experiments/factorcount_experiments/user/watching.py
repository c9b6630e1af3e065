"""Which files a user's code opens through Python. Compiled code opens them unseen."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib.util import source_from_cache
from typing import Any

from factorcount_experiments.fingerprint import WRITTEN, file_digest, is_users
from factorcount_experiments.user.session import Files, path_from

_active: list["Watcher"] = []


class Watcher:
    def __init__(self, folder: str) -> None:
        self._folder = folder
        self._opened: dict[str, str | None] = {}  # since the last report, with any known digest
        self._reported: set[str] = set()

    @contextmanager
    def watching(self) -> Iterator[None]:
        _add_the_hook()
        _active.append(self)
        try:
            yield
        finally:
            _active.remove(self)

    def note(self, path: str, content: str | None = None) -> None:
        if path not in self._reported and (content or path not in self._opened):
            self._opened[path] = content

    def new_files(self) -> Files:
        opened, self._opened = self._opened, {}
        self._reported.update(opened)
        digests = {
            path: content or file_digest(path) for path, content in opened.items() if is_users(path)
        }
        return {
            path_from(self._folder, path): content for path, content in digests.items() if content
        }


@cache
def _add_the_hook() -> None:
    sys.addaudithook(_audit)  # which can never be removed


def _audit(event: str, arguments: tuple[Any, ...]) -> None:
    if not _active or event != "open" or isinstance(arguments[0], int):
        return
    with suppress(OSError, ValueError):
        path = os.path.abspath(os.fsdecode(arguments[0]))  # noqa: PTH100, as resolve() is slow
        # A file that is opened to read and write is an input, unless that empties or creates it.
        if arguments[2] & (os.O_WRONLY | os.O_TRUNC | os.O_EXCL):
            _active[-1].note(path, WRITTEN)
        else:
            _active[-1].note(source_from_cache(path) if path.endswith(".pyc") else path)
