"""Pickles of functions in memory: to send them to workers, and to notice when they change."""

import ast
import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, lru_cache
from io import BytesIO
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle
import psutil

from factorcount.errors import InputError
from factorcount_experiments.fingerprint import digest, users_modules

_CACHED = type(cache(len))

_log = logging.getLogger(__name__)


def pack(value: Any) -> bytes:
    """Pickle `value` with the user's code inside, as workers may not see the same files."""
    with suppress(Exception), _by_value():
        return _Pickler().pickled(value)
    try:
        return _Pickler().pickled(value)  # workers may yet import a module that cannot be sent
    except Exception as error:
        raise InputError(f"A function cannot be sent to workers ({error}). Use jobs=1.") from None


def live_digest(function: Callable[..., Any]) -> str | None:
    """A digest of a function, and of all of the user's that it refers to, as they are in memory.

    None if it cannot be pickled. Each module that has been edited since its import gets a warning.
    """
    pickler = _DigestPickler()
    try:
        with _by_value():
            data = pickler.pickled(function)
            # An import inside a function gives the module that this session has already.
            modules = users_modules()
            imported = sorted(pickler.texts & modules.keys() - pickler.modules)
            data += pickler.pickled([modules[name] for name in imported]) if imported else b""
    except Exception:
        return None
    for name in sorted(pickler.modules & modules.keys()):
        if _is_stale(sys.modules[name]):
            _log.warning(
                "%s has been edited since it was imported, and this run uses the old code. Reload "
                "the module, or restart Python, to run the new.",
                sys.modules[name].__file__,
            )
    return digest(data)


def strings_of(value: Any) -> set[str]:
    """Those in a function's code, and in all of the user's that it refers to."""
    pickler = _DigestPickler()
    with suppress(Exception), _by_value():
        pickler.dump(value)
    return pickler.texts | pickler.paths


@contextmanager
def _by_value() -> Iterator[None]:
    registered = cloudpickle.list_registry_pickle_by_value()
    modules = [module for name, module in users_modules().items() if name not in registered]
    modules = [module for module in modules if sys.modules.get(module.__name__) is module]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in set(modules):
            cloudpickle.unregister_pickle_by_value(module)


def _travels(module: str) -> bool:
    """Whether a module's contents are pickled, and not only named."""
    by_value = cloudpickle.list_registry_pickle_by_value()
    return module == "__main__" or module in by_value or module not in sys.modules


class _Pickler(cloudpickle.Pickler):
    """It also sends a user's `functools.cache` by value, which a worker could not import."""

    def __init__(self) -> None:
        self._buffer = BytesIO()
        super().__init__(self._buffer)

    def pickled(self, value: Any) -> bytes:
        self.dump(value)
        return self._buffer.getvalue()

    def reducer_override(self, obj: Any) -> Any:
        if isinstance(obj, _CACHED) and _travels(obj.__module__):
            return _cached, (obj.__wrapped__, obj.cache_parameters())
        return super().reducer_override(obj)


def _cached(function: Callable[..., Any], parameters: dict[str, Any]) -> Callable[..., Any]:
    return lru_cache(**parameters)(function)


class _DigestPickler(_Pickler):
    """It leaves out what differs between two sessions: places, orders of sets, and identities."""

    def __init__(self) -> None:
        super().__init__()
        self.modules: set[str] = set()  # those that the value refers to
        self.texts: set[str] = set()  # its names and strings
        self.paths: set[str] = set()

    def persistent_id(self, obj: Any) -> bytes | None:
        if isinstance(obj, set | frozenset):
            return ascii(sorted(map(repr, obj))).encode()
        if not isinstance(obj, str):
            return None
        self.texts.add(obj)
        return ascii(obj).encode()

    def reducer_override(self, obj: Any) -> Any:
        if isinstance(obj, CodeType):
            return tuple, (_shape(obj),)
        if isinstance(obj, FunctionType):
            self.modules.add(obj.__module__)
        if isinstance(obj, Path):
            self.paths.add(str(obj))
        is_module = isinstance(obj, ModuleType)
        if (is_module or isinstance(obj, type)) and _travels(
            home := obj.__name__ if is_module else obj.__module__
        ):
            self.modules.add(home)
            contents = {k: v for k, v in vars(obj).items() if _is_content(k, v)}
            return str, (obj.__name__,), (contents, getattr(obj, "__bases__", ()))
        return super().reducer_override(obj)


def _is_content(name: str, value: Any) -> bool:
    """Of a module or a class: not what Python keeps there for itself."""
    return isinstance(value, FunctionType) or not name.startswith(("__", "_abc_"))


def _shape(code: CodeType) -> tuple[Any, ...]:
    """Compiled code without its place, which changes when lines are added."""
    constants = tuple(
        _shape(constant) if isinstance(constant, CodeType) else constant
        for constant in code.co_consts
    )
    names = code.co_names, code.co_varnames, code.co_freevars, code.co_cellvars
    arguments = code.co_argcount, code.co_kwonlyargcount
    return code.co_code, code.co_exceptiontable, constants, names, arguments


def _is_stale(module: ModuleType) -> bool:
    """Whether a function or a constant is not what the module's file, edited since, would give."""
    try:
        file = Path(module.__file__ or "")
        if file.stat().st_mtime < psutil.Process().create_time():
            return False
        tree = ast.parse(file.read_bytes())
    except (OSError, SyntaxError):
        return False
    compiled = compile(tree, file, "exec", dont_inherit=True).co_consts
    shapes = [_shape(code) for code in compiled if isinstance(code, CodeType)]
    for value in vars(module).values():
        is_own = isinstance(value, FunctionType) and value.__globals__ is vars(module)
        if (
            is_own
            and "." not in value.__code__.co_qualname
            and _shape(value.__code__) not in shapes
        ):
            return True
    constants = {}
    for statement in tree.body:
        match statement:
            case ast.Assign([ast.Name(name)], ast.Constant(constant)):
                constants[name] = constant
    return any(
        repr(vars(module).get(name)) != repr(constant) for name, constant in constants.items()
    )
