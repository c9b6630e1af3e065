"""A user's generator as a model."""

import inspect
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import joblib

from factorcount.errors import InputError, unknown
from factorcount_experiments.config import user_code
from factorcount_experiments.designs.function import FunctionModel
from factorcount_experiments.fingerprint import digest

PASSED: dict[str, Any] = {}  # the functions passed from Python in this process, by their code


def is_generator(use: Any) -> bool:
    return callable(use) or (isinstance(use, str) and ":" in use)


def name_of(use: Any) -> str:
    if isinstance(use, str):
        return use.rpartition(":")[2]
    while isinstance(use, partial):
        use = use.func
    return getattr(use, "__name__", "custom").strip("<>")


def make_generator(use: Any, options: Mapping[str, Any], folders: list[Path]) -> FunctionModel:
    """`use` is the function, or FILE.py:FUNCTION with the file in one of `folders`."""
    if callable(use):
        function = use
        code = user_code.live_digest(use)
        reference = None
        PASSED[code] = use
    else:
        function, code = user_code.load(use, folders)
        where = use.rpartition(":")[0]
        file = next((f / where for f in folders if (f / where).is_file()), None)
        reference = f"{file.resolve()}:{name_of(use)}" if file else use
    _check_arguments(name_of(use), function, options)
    call: Any = partial(function, **options)
    with suppress(InputError):  # it can still run with jobs=1
        call = user_code.pack(call, [function])
    # 2 and 2.0 are one design.
    plain = {key: float(value) if type(value) is int else value for key, value in options.items()}
    try:
        stated = digest(plain)
    except TypeError:
        stated = joblib.hash(plain)
    return FunctionModel(name_of(use), reference, dict(options), stated, code, call)


def _check_arguments(name: str, function: Any, options: Mapping[str, Any]) -> None:
    signature = inspect.signature(function)
    own = list(signature.parameters.values())[3:]
    if not any(parameter.kind is parameter.VAR_KEYWORD for parameter in own):
        for option in options.keys() - {parameter.name for parameter in own}:
            raise unknown(f"option of the generator {name}:", option, (p.name for p in own))
    try:
        signature.bind(None, 0, 0, **options)
    except TypeError as error:
        raise InputError(
            f"The generator {name} must take (rng, N, T, **options), and its options are given as "
            f"model.KEY=VALUE: {error}."
        ) from None
