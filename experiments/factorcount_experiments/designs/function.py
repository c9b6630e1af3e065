"""A user's own generator: f(rng, N, T, **options) -> (T x N panel, true count)."""

import pickle
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from numbers import Real
from typing import Any

import numpy as np
from numpy.random import Generator

from factorcount.errors import InputError
from factorcount.spectrum import as_floating
from factorcount_experiments.designs.base import Draw, Model
from factorcount_experiments.designs.innovations import Innovation


@dataclass(frozen=True)
class FunctionModel(Model):
    """`call` is the function with its options given, or that as a pickle. No innovation is used."""

    name: str
    reference: str | None  # FILE.py:FUNCTION, unless the function was passed from Python
    options: Mapping[str, Any] = field(hash=False, compare=False)
    options_digest: str
    code: str
    call: Callable[..., Any] | bytes = field(compare=False)

    @property
    def n_factors(self) -> int:
        raise TypeError("A generator gives the true count with each draw.")

    def identity(self) -> list[Any]:
        return ["FunctionModel", self.name, self.options_digest]

    def draw(self, rng: Generator, N: int, T: int, innovation: Innovation) -> Draw:
        who = f"The generator {self.name}, at N={N} and T={T},"
        try:
            result = (_unpacked(self.call) if isinstance(self.call, bytes) else self.call)(
                rng, N, T
            )
        except (Exception, SystemExit) as error:
            raise InputError(f"{who} raised {type(error).__name__}: {error}") from error
        if not isinstance(result, tuple | list) or len(result) != 2:
            raise InputError(f"{who} must return (panel, true count); got {type(result).__name__}.")
        try:
            X, count = np.array(as_floating(result[0]), order="C"), result[1]
        except (TypeError, ValueError):
            raise InputError(f"{who} returned a panel that is not an array of numbers.") from None
        if X.shape != (T, N):
            hint = " Transpose it." * (X.shape == (N, T))
            raise InputError(f"{who} returned the shape {X.shape}, not (T, N) = {T, N}.{hint}")
        if not np.isfinite(X).all():
            raise InputError(f"{who} returned a panel with NaN or infinite values.")
        if isinstance(count, bool) or not isinstance(count, Real) or count < 0 or count % 1:
            raise InputError(f"{who} returned {count!r} as the true count: give a whole number.")
        return Draw(X, count=int(float(count)))


@lru_cache(maxsize=16)
def _unpacked(call: bytes) -> Callable[..., Any]:
    return pickle.loads(call)
