"""The files of a results folder that are ours to replace."""

import json
import logging
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path
from urllib.parse import unquote

from factorcount.errors import InputError
from factorcount.presentation.render import TITLE
from factorcount.writing import OwnFiles

_log = logging.getLogger(__name__)


def report_files(folder: Path) -> OwnFiles:
    return OwnFiles(folder, earlier=_of_an_earlier_report(folder))


def write_for_report(
    folder: Path, stem: str, by_ending: Mapping[str, bytes | str], otherwise: str = ""
) -> str:
    """Write STEM.ENDING for each, or under the first stem that leaves the user's files alone."""
    own = report_files(folder)
    for free in _stems(stem, otherwise):
        if all(own.is_free(f"{free}.{ending}") for ending in by_ending):
            break
    if free != stem:
        _log.info("A file %s.* is yours, so the report's is %s.*", folder / stem, folder / free)
    own.write({f"{free}.{ending}": data for ending, data in by_ending.items()})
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


def _of_an_earlier_report(folder: Path) -> Iterator[str]:
    """A report from before there was a list of our files names or holds all that belongs to it."""
    for document in ("README.md", "report.md"):
        text = _text(folder / document)
        is_ours = text.startswith(f"# {TITLE}") and "\n## How this was made\n" in text
        if not is_ours and "`factorcount reproduce` writes this page" not in text:
            continue
        yield document
        if f"<title>{text[2 : 2 + len(TITLE)]}" in _text(folder / "report.html"):
            yield "report.html"
        linked = map(unquote, re.findall(r"\]\(((?:figures|tables)/[^)]+)\.\w+\)", text))
        tables = (*folder.glob("tables/*.md"), *folder.glob("table_*.md"))
        held = (path for path in tables if _text(path).strip() and _text(path) in text)
        for stem in (*linked, *(path.relative_to(folder).as_posix()[:-3] for path in held)):
            endings = ("png", "pdf") if stem.startswith("figures/") else ("md", "tex")
            yield from (f"{stem}.{ending}" for ending in endings)


def _text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""
