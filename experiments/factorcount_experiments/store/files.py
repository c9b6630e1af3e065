"""The files of a results folder that are ours to replace."""

import json
import logging
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

from factorcount.errors import InputError
from factorcount.writing import OwnFiles, move

_log = logging.getLogger(__name__)


def write_under_its_name(path: Path, text: str) -> None:
    """Write a table that can have no other name. A file of the user's is moved out of the way."""
    ours = OwnFiles(path.parent)
    if not ours.is_free(path.name, text):
        _set_aside(path)
    ours.write({path.name: text})


def discard(path: Path) -> None:
    """Remove a table that no longer holds, or keep it under another name if it is the user's."""
    ours = OwnFiles(path.parent)
    if ours.is_ours(path.name):
        ours.write({}, removing=[path.name])
    elif path.exists():
        _set_aside(path)


def _set_aside(path: Path) -> None:
    kept = (path.with_stem(stem) for stem in _stems(f"{path.stem}-kept", ""))
    free = next(candidate for candidate in kept if not candidate.exists())
    _log.warning("%s is not as we wrote it, so it is kept as %s.", path, free.name)
    move(path, free)


def write_for_report(
    folder: Path, stem: str, by_ending: Mapping[str, bytes | str], otherwise: str = ""
) -> str:
    """Write STEM.ENDING for each, or under the first stem that leaves the user's files alone."""
    ours = OwnFiles(folder)
    for free in _stems(stem, otherwise):
        if all(ours.is_free(f"{free}.{ending}", data) for ending, data in by_ending.items()):
            break
    if free != stem:
        _log.info("A file %s.* is yours, so the report's is %s.*", folder / stem, folder / free)
    ours.write({f"{free}.{ending}": data for ending, data in by_ending.items()})
    return free


def require_ours(folder: Path, record: str, key: str, others: Iterable[str]) -> None:
    """Refuse a folder that has any of these files, unless its `record` is ours, and has `key`."""
    if folder.is_file():
        raise InputError(f"{folder} is a file, not a folder.")
    with suppress(OSError, ValueError, TypeError):
        if key in json.loads((folder / record).read_bytes()):
            return
    for name in (record, *others):
        if (folder / name).exists():
            raise InputError(f"{folder} holds other results, in {name}. Choose another --out.")


def _stems(stem: str, otherwise: str) -> Iterator[str]:
    yield stem
    yield otherwise or stem
    yield from (f"{otherwise or stem}-{number}" for number in count(2))
