"""Writing files: whole or not at all, and never over one that somebody else wrote."""

import hashlib
import json
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from factorcount.errors import InputError

UNFINISHED = ".part"
LIST = ".factorcount.json"

# What each changed file held before, or None if it was not there.
_before: ContextVar[dict[Path, bytes | None] | None] = ContextVar("before", default=None)


def write_atomic(path: Path, data: bytes | str, *, durable: bool = True) -> None:
    write_together({path: data}, durable=durable)


def write_together(files: Mapping[Path, bytes | str], *, durable: bool = True) -> None:
    """Write beside each path, then rename them all. `durable` waits until the disk has the data."""
    beside = {path: path.with_name(f".{path.name}.{os.getpid()}{UNFINISHED}") for path in files}
    try:
        for path, data in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with beside[path].open("wb") as file:
                file.write(_as_bytes(data))
                if durable:
                    file.flush()
                    os.fsync(file.fileno())
        for path in files:
            _remember(path)
            beside[path].replace(path)
    finally:
        for temporary in beside.values():
            with suppress(OSError):
                temporary.unlink()


def remove(path: Path, within: Path | None = None) -> None:
    """Remove a file, and the folders below `within` that this leaves empty."""
    _remember(path)
    path.unlink(missing_ok=True)
    with suppress(OSError):
        for folder in path.parents:
            if within is None or folder == within:
                break
            folder.rmdir()


def move(path: Path, to: Path) -> None:
    _remember(path)
    _remember(to)
    path.rename(to)


def refuse_to_replace(output: Path, inputs: Iterable[str | Path]) -> None:
    """No command replaces its own input, under whatever name or link it has it."""
    for path in map(Path, inputs):
        if output.exists() and path.exists() and output.samefile(path):
            raise InputError(f"{output} is this command's input. Choose another name to write to.")


@contextmanager
def undone_on(errors: type[BaseException], folder: Path) -> Iterator[None]:
    """On such an error, put back every file of `folder` that this module changed meanwhile."""
    if _before.get() is not None:
        yield  # an outer one sees to it
        return
    before: dict[Path, bytes | None] = {}
    token = _before.set(before)
    try:
        yield
    except errors:
        _before.set(None)
        for path, data in reversed(before.items()):
            if data is None:
                remove(path, within=folder)
            else:
                write_atomic(path, data, durable=False)
        raise
    finally:
        _before.reset(token)


class OwnFiles:
    """The files of a folder that we wrote, by a list of their digests that lies among them.

    A file that is not in the list, or has been edited since, is the user's.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        try:
            listed = json.loads((folder / LIST).read_bytes())
            self._digests: dict[str, str | None] = dict(listed["files"])
            self.origin: str = listed.get("origin", "")  # what they were made from
        except (OSError, ValueError, KeyError, TypeError):
            self._digests = {}
            self.origin = ""

    @property
    def names(self) -> list[str]:
        inside = (name for name in self._digests if ".." not in name and not Path(name).anchor)
        return [name for name in inside if self.is_ours(name)]

    def is_free(self, name: str, data: bytes | str) -> bool:
        """Whether writing this loses nothing of the user's."""
        return (
            not os.path.lexists(self.folder / name) or self.is_ours(name) or self.holds(name, data)
        )

    def holds(self, name: str, data: bytes | str) -> bool:
        return self._digest_of(name) == _digest(_as_bytes(data))

    def write(self, files: Mapping[str, bytes | str], removing: Iterable[str] = ()) -> None:
        """The names must be free, and those to remove must be ours."""
        gone = set(removing) - files.keys()
        digests = {
            name: content for name, content in self._digests.items() if content and name not in gone
        }
        digests |= {name: _digest(_as_bytes(data)) for name, data in files.items()}
        listed = {"files": digests} | ({"origin": self.origin} if self.origin else {})
        paths = {self.folder / name: data for name, data in files.items()}
        paths[self.folder / LIST] = json.dumps(listed, indent=1, sort_keys=True) + "\n"
        with undone_on(BaseException, self.folder):
            write_together(paths, durable=False)
            for name in gone:
                remove(self.folder / name, within=self.folder)
        self._digests = dict(digests)

    def remove_all(self) -> None:
        for name in [*self.names, LIST]:
            remove(self.folder / name, within=self.folder)
        self._digests = {}

    def is_ours(self, name: str) -> bool:
        return self._digests.get(name) is not None and self._digests[name] == self._digest_of(name)

    def _digest_of(self, name: str) -> str | None:
        try:
            return _digest((self.folder / name).read_bytes())
        except OSError:
            return None


def _remember(path: Path) -> None:
    before = _before.get()
    if before is not None and path not in before:
        before[path] = path.read_bytes() if path.is_file() else None


def _as_bytes(data: bytes | str) -> bytes:
    return data.encode() if isinstance(data, str) else data


def _digest(data: bytes) -> str:
    return hashlib.sha256(data.replace(b"\r\n", b"\n")).hexdigest()[:16]  # Git may change those
