"""The files that a user's code may read unseen, as compiled readers and other programs do.

They are the data files of the study's folders, and whatever a string in the code names. One that
has changed costs a check by computing again, so too many are harmless and too few are not.
"""

import os
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

from factorcount.writing import LIST
from factorcount_experiments.fingerprint import digest, is_users

MOST_FILES = 20_000  # beyond these nothing is known to be unchanged

Stamps = dict[str, str]  # by absolute path

_CODE = (".py", ".r")
# What people edit beside a study all day long. Such a file counts only if it is opened or named.
_NOT_DATA = re.compile(
    r"\.(py|r|ipynb|rmd|qmd|sh|ya?ml|md|html|tex|bib|aux|docx|pdf|png|svg|log|out|err)$", re.I
)
_NOT_THE_STUDYS = {LIST, "run.json", "sweep.json", "pyvenv.cfg"}  # a folder that has one of these
_COMMENT_OR_STRING = re.compile(r"""#.*|"((?:\\.|[^"\\])*)"|'((?:\\.|[^'\\])*)'""")


def strings_in(files: Iterable[str | Path]) -> set[str]:
    """Those of the Python and R files among `files`."""
    paths = (Path(file) for file in files)
    code = (path for path in paths if path.suffix.lower() in _CODE and path.is_file())
    texts = (path.read_text(encoding="utf-8", errors="replace") for path in code)
    return {"".join(match) for text in texts for match in _COMMENT_OR_STRING.findall(text)}


def words_of(strings: Iterable[str]) -> set[str]:
    """Each string and its parts, since a command or a query may have a path within it."""
    words = {word for text in strings for word in (text, *re.split(r"""[\s"'():=]+""", text))}
    return {word for word in words if word.strip("./\\~") and word.isprintable()}


def named(words: Iterable[str], folders: Iterable[Path]) -> set[Path]:
    """The user's files and folders that the words lead to, from these folders or one above."""
    starts = {
        start for folder in folders for start in (folder, folder.parent) if start != start.parent
    }
    paths = (start / os.path.expanduser(word) for start in starts for word in words)  # noqa: PTH111
    there = (os.path.abspath(path) for path in paths if os.path.lexists(path))  # noqa: PTH100
    return {Path(path) for path in there if is_users(path)}


def within(folder: Path) -> Iterator[Path]:
    """Its files at any depth, apart from hidden ones, stored results and installed packages."""
    for place, folders, files in os.walk(folder, followlinks=True):
        if Path(place) != folder and _NOT_THE_STUDYS.intersection(files):
            folders.clear()
            continue
        folders[:] = [name for name in folders if not name.startswith((".", "__pycache__"))]
        yield from (Path(place, name) for name in files if not name.startswith("."))


def stamps(strings: Iterable[str], folders: set[Path]) -> Stamps | None:
    """None if there are too many files to watch."""
    words = words_of(strings)
    paths = named(words, folders) - folders
    trees = folders | {path for path in paths if path.is_dir() and not holds_results(path)}
    files = list(islice((file for tree in trees for file in within(tree)), MOST_FILES + 1))
    if len(files) > MOST_FILES:
        return None
    data = {file for file in files if not _NOT_DATA.search(file.name) or file.name in words}
    watched = data | (trees - folders) | {path for path in paths if path.is_file()}
    return {str(path): stamp(path) for path in watched}


def stamp(path: str | Path) -> str:
    """It changes whenever a file's contents do, or a folder's list of names."""
    try:
        if Path(path).is_dir():
            return digest(sorted(entry.name for entry in Path(path).glob("[!._]*")))
        about = Path(path).stat()
    except OSError:
        return ""
    return f"{about.st_size} {about.st_mtime_ns} {about.st_ctime_ns}"


def holds_results(folder: Path) -> bool:
    return any((folder / name).exists() for name in _NOT_THE_STUDYS)
