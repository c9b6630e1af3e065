"""Finding a user's own function, and what its code is today."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any
from uuid import uuid4

from factorcount.decoding import decoded
from factorcount.errors import InputError, unknown
from factorcount_experiments.fingerprint import digest
from factorcount_experiments.user.host import Module, parameters_of
from factorcount_experiments.user.passed import Passed
from factorcount_experiments.user.python import PythonFile, search_path
from factorcount_experiments.user.r import RFile
from factorcount_experiments.user.session import (
    CallError,
    Files,
    Parameters,
    UserFunction,
    inputs,
    path_from,
)

PASSED_LABEL = "passed from Python"


class UserCode:
    """The user's code as it is now: each file is read once, however many plans name it."""

    def __init__(self, folders: Sequence[Path] = (Path(),), one_job: bool = False) -> None:
        self.folders = list(folders)  # where files are looked for
        self.r_version: str | None = None
        self._folder = str(Path.cwd())
        self._passed = Passed(
            PASSED_LABEL, uuid4().hex, self._folder, search_path(), one_job=one_job
        )
        self._sources: dict[str, PythonFile | RFile] = {}
        self._read_in_loading: dict[str, Files] = {}
        self._functions: dict[str, UserFunction] = {}

    def function(self, use: Callable[..., Any] | str, timeout: float | None = None) -> UserFunction:
        """`use` is the function, FILE.py:FUNCTION, FILE.R:FUNCTION or MODULE:FUNCTION."""
        if callable(use):
            name = self._passed.add(use)
            return UserFunction(self._passed, name, parameters_of(use), name, timeout)
        if use not in self._functions:
            self._functions[use] = self._described(*use.rpartition(":")[::2], timeout)
        return replace(self._functions[use], timeout=timeout)

    def find_file(self, name: str) -> Path:
        for folder in self.folders:
            if (folder / name).is_file():
                return (folder / name).resolve()
        raise InputError(f"No file {name} in {' or '.join(map(str, self.folders))}.")

    def _described(self, where: str, name: str, timeout: float | None) -> UserFunction:
        source = self._source(where)
        try:
            about = source.ask("describe", f"Loading {where}", timeout, name=name).value
        except CallError as error:
            raise InputError(f"Cannot load {where}:{name}: {error}") from None
        if "functions" in about:
            raise unknown(f"function in {where}:", name, about["functions"])
        files = self._read_in_loading.setdefault(source.key, inputs(source.files_read))
        code = sorted(files.values())
        if isinstance(source, RFile):
            parameters = _r_parameters(name, about)
            (self.r_version,) = about["version"]
            code += [source.text, *about["version"]]
        else:
            source.modules.update(about["modules"])
            parameters = about["parameters"]
        return UserFunction(source, name, parameters, digest([name, code]))

    def _source(self, where: str) -> PythonFile | RFile:
        is_file = where.lower().endswith((".py", ".r"))
        file = self.find_file(where) if is_file else None
        label = path_from(self._folder, str(file)) if file else where
        if label not in self._sources:
            common = label, uuid4().hex, self._folder
            if file is None:
                self._sources[label] = PythonFile(*common, search_path(*self.folders))
            elif file.suffix == ".py":
                text = Module(str(file), file.read_bytes())
                self._sources[label] = PythonFile(*common, search_path(file.parent), file=text)
            else:
                lines = decoded(file.read_bytes())[0].splitlines()
                self._sources[label] = RFile(*common, str(file), "\n".join(lines))
        return self._sources[label]


def is_reference(use: Any) -> bool:
    return callable(use) or (isinstance(use, str) and ":" in use)


def name_of(use: Any) -> str:
    if isinstance(use, str):
        return use.rpartition(":")[2]
    while isinstance(use, partial):
        use = use.func
    return getattr(use, "__name__", "custom").strip("<>")


def _r_parameters(name: str, about: dict[str, Any]) -> Parameters:
    if "rng" in about["parameters"]:
        raise InputError(f"{name} needs no `rng`: R's own random numbers are seeded for it.")
    names = tuple(parameter for parameter in about["parameters"] if parameter != "...")
    required = frozenset(about["required"]) - {"..."}
    defaults = {k: v[0] if isinstance(v, list) else v for k, v in dict(about["defaults"]).items()}
    return Parameters(names, required, "..." in about["parameters"], defaults)
