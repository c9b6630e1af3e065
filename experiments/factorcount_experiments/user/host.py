"""What runs in the process of a user's Python code."""

import inspect
import os
import random
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import spec_from_file_location
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, NamedTuple

import cloudpickle
import numpy as np

from factorcount.errors import NotApplicableError
from factorcount_experiments.fingerprint import digest, is_users, users_modules
from factorcount_experiments.user.session import Parameters, Reply
from factorcount_experiments.user.watching import Watcher


class Module(NamedTuple):
    """A module's text, as it was when the run began. Workers may not see the same files."""

    path: str
    text: bytes


class Host(MetaPathFinder):
    """Takes over its process, to import the user's modules as they were when the run began."""

    def __init__(self, folder: str, search_path: Sequence[str], modules: dict[str, Module]) -> None:
        self.modules = dict(modules)
        self.watcher = Watcher(folder)
        # What the user's session imported may since have been edited, or be another file's.
        for name in users_modules():
            del sys.modules[name]
        sys.path[:] = search_path
        sys.path_importer_cache.clear()
        sys.dont_write_bytecode = True
        sys.meta_path.insert(sys.meta_path.index(PathFinder), self)

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        known = self.modules.get(name)
        spec = PathFinder.find_spec(name, path)
        if spec is None:
            is_a_folder = any(module.startswith(f"{name}.") for module in self.modules)
            folder = ModuleSpec(name, None, is_package=True) if is_a_folder else None
            return self.spec_of(name, known) if known else folder
        if not spec.origin or not spec.origin.endswith(".py") or not is_users(spec.origin):
            return spec
        if known is None or known.path != spec.origin:
            known = self.modules[name] = Module(spec.origin, Path(spec.origin).read_bytes())
        return self.spec_of(name, known)

    def spec_of(self, name: str, module: Module) -> ModuleSpec | None:
        self.watcher.note(module.path, digest(module.text))
        return spec_from_file_location(name, module.path, loader=_TextLoader(name, module))


class _TextLoader(SourceFileLoader):
    """It ignores bytecode, which Python trusts after an edit of equal length within a second."""

    def __init__(self, name: str, module: Module) -> None:
        super().__init__(name, module.path)
        self._text = module.text

    def get_code(self, name: str) -> CodeType:
        return compile(self._text, self.path, "exec", dont_inherit=True)

    def exec_module(self, module: ModuleType) -> None:
        # An object of one of its classes may be returned, to a process that has no such module.
        cloudpickle.register_pickle_by_value(module)
        super().exec_module(module)


def called(
    function: Callable[..., Any], values: Sequence[Any], arguments: dict[str, Any], folder: str
) -> Reply:
    """The function's value or its error, with the working folder as it was."""
    try:
        with warnings.catch_warnings(record=True) as warned:
            value = function(*values, **arguments)
        return Reply(value, warning=f"Python warned: {warned[0].message}" if warned else "")
    except NotApplicableError as error:
        return Reply(undefined=str(error) or "no reason was given.")
    except (Exception, SystemExit) as error:
        return Reply(error=f"{type(error).__name__}: {error}")
    finally:
        with suppress(OSError):  # a worker on another machine may lack it
            os.chdir(folder)


def seed_global_state(seed: int) -> None:
    """For libraries that draw from it, such as scikit-learn."""
    np.random.seed(seed)  # noqa: NPY002
    random.seed(seed)


@contextmanager
def global_state_kept() -> Iterator[None]:
    """For a call in the user's own session."""
    of_numpy = np.random.get_state()  # noqa: NPY002
    of_python = random.getstate()
    try:
        yield
    finally:
        np.random.set_state(of_numpy)  # noqa: NPY002
        random.setstate(of_python)


def global_state() -> tuple[Any, ...]:
    _, words, place, *_ = np.random.get_state()  # noqa: NPY002
    return np.asarray(words).tobytes(), place, random.getstate()


def parameters_of(function: Callable[..., Any]) -> Parameters:
    every = inspect.signature(function).parameters.values()
    named = [
        parameter
        for parameter in every
        if parameter.kind not in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
    ]
    return Parameters(
        names=tuple(
            parameter.name for parameter in every if parameter.kind is not parameter.VAR_KEYWORD
        ),
        required=frozenset(
            parameter.name for parameter in named if parameter.default is parameter.empty
        ),
        takes_any=any(parameter.kind is parameter.VAR_KEYWORD for parameter in every),
        defaults={
            parameter.name: parameter.default
            for parameter in named
            if type(parameter.default) in (bool, int, float, str)
        },
    )
