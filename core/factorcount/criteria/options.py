"""Checks on the constants that criteria take as options."""

from math import inf
from numbers import Integral, Real

import numpy as np

from factorcount.errors import InputError

Seed = np.random.Generator | int


def check_number(name: str, value: float, *, below: float = inf, zero: bool = False) -> None:
    """Require 0 < value < `below`, or 0 <= value if `zero`."""
    given = value if isinstance(value, Real) and not isinstance(value, bool) else -1.0
    if not (0 < given < below or (zero and given == 0)):
        allowed = "0 or more" if zero else "above 0"
        if below < inf:
            allowed += f" and below {below:g}"
        raise InputError(f"{name} must be a number, {allowed}; got {value!r}.")


def check_whole(name: str, value: object, *, least: int) -> None:
    """Require a whole number, `least` or more."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number, {least} or more; got {value!r}.")


def check_ordered(ordered: object) -> None:
    if not isinstance(ordered, bool | None):
        raise InputError(f"ordered must be True, False or None; got {ordered!r}.")


def generator(rng: Seed) -> np.random.Generator:
    """The generator itself, or a new one from a seed."""
    if not isinstance(rng, np.random.Generator):
        check_whole("rng, if not a numpy Generator,", rng, least=0)
    return np.random.default_rng(rng)
