"""Which of the user's files go into a package: those that it needs, if they may be given away."""

import logging
import os
import re
import tempfile
from collections.abc import Iterable
from pathlib import Path

from factorcount.errors import InputError
from factorcount.words import listing
from factorcount_experiments.studies.packaging.rehearsal import RehearsalError, rehearse
from factorcount_experiments.studies.packaging.steps import Steps, absolute
from factorcount_experiments.user import data_files

_OF_A_HOME = re.compile(rb"(?<![\w.])(/home/|/Users/|/root/|[A-Za-z]:[\\/]+Users[\\/])")

_log = logging.getLogger(__name__)


class Choice:
    """The files that the study opened, and of those that its code names, the ones that it needs."""

    def __init__(self, folder: Path, steps: Steps, include: Iterable[str | Path]) -> None:
        self._folder = folder
        self._steps = steps
        self._included = {file for path in include for file in _files(absolute(path), given=True)}
        named = {path: _files(path) - steps.files - self._included for path in steps.named}
        wanted = steps.files.union(*named.values())
        self._withheld = {file for file in wanted if not self._may_be_given(file)}
        self._certain = (steps.files - self._withheld) | self._included
        # Folders come first, so that a file is taken by itself where that is enough.
        by_kind = sorted(named, key=lambda path: (path.is_file(), path))
        self._doubtful = [part for path in by_kind if (part := named[path] - self._withheld)]
        self._root = _root(steps.base, self._certain.union(*self._doubtful))
        self.working = (Path("code") / steps.base.relative_to(self._root)).as_posix()

    def shown_to_work(self) -> tuple[dict[str, bytes], dict[str, bytes]]:
        """The files by their names in the package, and what they make."""
        try:
            files, made = self._fewest()
        except RehearsalError as error:
            raise InputError(self._refusal(error)) from None
        for file in sorted(self._withheld & self._steps.files):
            _log.warning("%s is left out, as it is hidden or outside the study's folder.", file)
        contents = self._contents(files)
        for name, data in contents.items():
            if _OF_A_HOME.search(data) or os.fsencode(self._steps.base) in data:
                _log.warning("%s has a path of this machine in it. Make that a relative one.", name)
        return contents, made

    def _fewest(self) -> tuple[set[Path], dict[str, bytes]]:
        try:
            return self._rehearsed([])
        except RehearsalError:
            if not self._doubtful:
                raise
        kept = self._doubtful
        best = self._rehearsed(kept)
        for part in self._doubtful:
            if fewer := [other for other in kept if other is not part]:
                try:
                    best = self._rehearsed(fewer)
                except RehearsalError:
                    continue
                kept = fewer
        return best

    def _rehearsed(self, parts: list[set[Path]]) -> tuple[set[Path], dict[str, bytes]]:
        files = self._certain.union(*parts)
        has_all = len(parts) == len(self._doubtful) and not self._withheld
        contents = {name: self._cut_off(name, data) for name, data in self._contents(files).items()}
        is_complete = has_all and self._steps.is_unchanged
        return files, rehearse(self._folder, self._steps, contents, self.working, is_complete)

    def _contents(self, files: set[Path]) -> dict[str, bytes]:
        places = {f"code/{file.relative_to(self._root).as_posix()}": file for file in sorted(files)}
        written = {
            f"{self.working}/{name}": text.encode() for name, text in self._steps.written.items()
        }
        return {name: file.read_bytes() for name, file in places.items()} | written

    def _cut_off(self, name: str, data: bytes) -> bytes:
        """The code as it would fare elsewhere, where this machine's paths lead nowhere."""
        for path in self._absolute_paths() if name.lower().endswith((".py", ".r")) else ():
            data = re.sub(rb"(?<![\w./])" + re.escape(os.fsencode(path)), rb"/absent/\g<0>", data)
        return data

    def _absolute_paths(self) -> list[str]:
        """Those in the code that lead to something here, other than a program or the scratch."""
        words = data_files.words_of(data_files.strings_in(self._certain))
        paths = {word: Path(os.path.expanduser(word)) for word in words}  # noqa: PTH111
        return sorted(
            word
            for word, path in paths.items()
            if path in self._steps.named or path in self._steps.folders
            if path != Path(tempfile.gettempdir()) and not path.is_relative_to("/usr")
        )

    def _may_be_given(self, file: Path) -> bool:
        """A link is judged by where it leads as well."""
        if {file, file.resolve()} & self._included:
            return True
        return all(
            any(_is_plainly_within(path, folder) for folder in self._steps.folders)
            for path in (file, file.resolve())
        )

    def _refusal(self, error: RehearsalError) -> str:
        text = f"Apart from the study's folder, the package does not give the results: {error}."
        if paths := self._absolute_paths():
            return f"{text} The code has the path {paths[0]}. Make it a relative one."
        if self._withheld:
            names = listing(os.path.relpath(file) for file in sorted(self._withheld))
            return (
                f"{text} These are left out, as they are hidden or outside that folder: {names}. "
                "If one is needed, and holds no secret, name it with --include (include=)."
            )
        return f"{text} If it lacks a file, name that with --include (include=)."


def _is_plainly_within(path: Path, folder: Path) -> bool:
    if not path.is_relative_to(folder):
        return False
    return not any(part.startswith(".") for part in path.relative_to(folder).parts)


def _files(path: Path, given: bool = False) -> set[Path]:
    if given and not path.exists():
        raise InputError(f"There is no {path} to include.")
    return set(data_files.within(path)) if path.is_dir() else {path}


def _root(base: Path, files: set[Path]) -> Path:
    """The folder that holds the working one, and all the files."""
    if missing := [file for file in files if not file.is_file()]:
        raise InputError(f"The study needs {missing[0]}, which is not there.")
    root = Path(os.path.commonpath([base, *(file.parent for file in files)]))
    if root != base and (Path.home().is_relative_to(root) or len(root.parts) < 3):
        far = next(file for file in files if not file.is_relative_to(base))
        raise InputError(
            f"{far} lies far outside the study's folder. Move it there, and run again."
        )
    return root
