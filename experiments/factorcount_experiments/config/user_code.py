"""A user's own function: finding it, noticing when it changes, and sending it to workers."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, lru_cache, partial
from importlib import import_module, invalidate_caches
from importlib.util import find_spec
from io import BytesIO
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any
from uuid import uuid4

import cloudpickle

from factorcount.errors import InputError, unknown
from factorcount_experiments.config.used_code import used_code
from factorcount_experiments.fingerprint import (
    OWN_PACKAGES,
    digest,
    is_installed,
    source_files,
)

Function = Callable[..., Any]

_CACHED = type(cache(len))

_imported: set[str] = set()  # users' modules that this module loaded, and so may load afresh


def forget_loaded() -> None:
    """Make the next `load` read users' files again, so that what runs is what is fingerprinted."""
    for name in _imported:
        sys.modules.pop(name, None)
    _imported.clear()
    invalidate_caches()


def load(reference: str, folders: Iterable[Path]) -> tuple[Function, str]:
    """The function that FILE.py:FUNCTION or MODULE:FUNCTION names, and a digest of its code."""
    where, _, name = reference.rpartition(":")
    folders = list(folders)
    if where.endswith(".py"):
        file = find_file(where, folders)
        folders = [file.parent]
        where = _module_name(file)
    else:
        file = None
    sys.path.extend(path for f in folders if (path := str(f.resolve())) not in sys.path)

    before = set(sys.modules)
    try:
        with _without_bytecode():
            module = _execute(where, file) if file else import_module(where)
    except (Exception, SystemExit) as error:
        raise InputError(f"Cannot load {reference}: {type(error).__name__}: {error}") from None
    _imported.update(set(_local_modules(where)) - before)
    if not callable(getattr(module, name, None)):
        functions = (k for k, v in vars(module).items() if getattr(v, "__module__", 0) == where)
        raise unknown(f"function in {reference.rpartition(':')[0]}:", name, functions)
    return getattr(module, name), digest([name, used_code(where, name)])


def find_file(name: str, folders: Sequence[Path]) -> Path:
    for folder in folders:
        if (folder / name).is_file():
            return folder / name
    raise InputError(f"No file {name} in {' or '.join(map(str, folders))}.")


def live_digest(function: Function) -> str:
    """A digest of a function passed from Python: its code, and the values that it refers to."""
    try:
        return digest(pack(function, [function], _PlacelessPickler))
    except InputError:
        return digest(uuid4().bytes)  # it can still run here, but its results are never reused


class _Pickler(cloudpickle.Pickler):
    """It also sends a user's `functools.cache` by value, which a worker could not import."""

    def reducer_override(self, obj: Any) -> Any:
        if isinstance(obj, _CACHED) and _is_users(obj.__module__):
            return _cached, (obj.__wrapped__, obj.cache_parameters())
        return super().reducer_override(obj)


def _cached(function: Function, parameters: dict[str, Any]) -> Function:
    return lru_cache(**parameters)(function)


def _is_users(module: str) -> bool:
    return module == "__main__" or module in cloudpickle.list_registry_pickle_by_value()


class _PlacelessPickler(_Pickler):
    """For digests alone. It leaves out where code stands, which changes when lines are added."""

    def reducer_override(self, obj: Any) -> Any:
        if not isinstance(obj, CodeType):
            return super().reducer_override(obj)
        names = obj.co_names, obj.co_varnames, obj.co_freevars, obj.co_cellvars
        arguments = obj.co_argcount, obj.co_kwonlyargcount, obj.co_flags
        return tuple, ((obj.co_code, obj.co_exceptiontable, obj.co_consts, names, arguments),)


def pack(value: Any, functions: Iterable[Function], pickler: type = _Pickler) -> bytes:
    """Pickle `value` with the code of `functions` inside, as workers may not see the same files."""
    homes = {_home(function) for function in functions}
    names = {name for home in homes for name in _local_modules(home)}
    modules = [sys.modules[name] for name in names if name in sys.modules]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        buffer = BytesIO()
        pickler(buffer).dump(value)
        return buffer.getvalue()
    except Exception as error:
        raise InputError(f"A function cannot be sent to workers ({error}). Use jobs=1.") from None
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


def _home(function: Function) -> str:
    while isinstance(function, partial):
        function = function.func
    return getattr(function, "__module__", None) or "__main__"


def _local_modules(module: str) -> list[str]:
    return [
        name
        for name, path in source_files(module).items()
        if name.partition(".")[0] not in OWN_PACKAGES and not is_installed(path)
    ]


def _module_name(file: Path) -> str:
    """The name that `import` would know the file by, unless another module has it."""
    name = file.stem
    path = str(file.resolve())
    if name in sys.modules:
        is_ours = name in _imported and getattr(sys.modules[name], "__file__", None) == path
    elif name.isidentifier():
        spec = find_spec(name)
        is_ours = spec is None or spec.origin in (None, path)
    else:
        is_ours = False
    return name if is_ours else f"user_{digest(path)}"


def _execute(name: str, file: Path) -> ModuleType:
    if name not in sys.modules:
        _imported.add(name)
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = str(file.resolve())
        exec(compile(file.read_bytes(), module.__file__, "exec"), vars(module))
    return sys.modules[name]


@contextmanager
def _without_bytecode() -> Iterator[None]:
    """Python trusts cached bytecode after an edit of equal length within one second."""
    before = sys.dont_write_bytecode
    sys.dont_write_bytecode = True
    try:
        yield
    finally:
        sys.dont_write_bytecode = before
