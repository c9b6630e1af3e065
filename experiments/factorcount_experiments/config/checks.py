"""Checks on single config values."""

import re
from numbers import Integral
from typing import Any

import numpy as np

from factorcount.errors import InputError

# Far beyond any study, and still within the memory that it takes to plan one.
MOST_POINTS = 10_000  # of a sweep; also the estimators under one `over:`
MOST_CELLS = 100_000
MOST_CHUNKS = 1_000_000


def at_most(limit: int, number: int, what: str) -> int:
    if number > limit:
        raise InputError(f"That would be {number:,} {what}, and at most {limit:,} can be run.")
    return number


def whole(name: str, value: Any, least: int) -> int:
    """`value` as an integer of at least `least`. 1e4 is welcome."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number, {least} or more; got {value!r}.")
    return int(value)


def one_of(name: str, value: Any, *choices: Any) -> None:
    if not any(value == choice and type(value) is type(choice) for choice in choices):
        allowed = ", ".join(str(choice).lower() for choice in choices)
        raise InputError(f"{name} must be one of {allowed}; got {value!r}.")


def listed(value: Any) -> list[Any]:
    """One value or several as a list."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if value is None:
        return []
    if isinstance(value, range):
        at_most(MOST_CELLS, len(value), "values")
    return list(value) if isinstance(value, list | tuple | range) else [value]


def label(what: str, name: Any) -> str:
    """A name that is safe in a path, and that no spreadsheet takes for a formula."""
    if not re.fullmatch(r"\w[\w .+-]{0,79}", str(name)):
        raise InputError(
            f"{name!r} cannot name {what}: start with a letter or digit, and go on with those, "
            "spaces or _ . + -"
        )
    return str(name)


def canonical(value: Any, digits: int = 17) -> Any:
    """One spelling for equal values: 2 for 2.0, lists for tuples, and keys in order."""
    if isinstance(value, dict):
        return {key: canonical(value[key], digits) for key in sorted(value, key=str)}
    if isinstance(value, list | tuple):
        return [canonical(item, digits) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        value = float(f"{value:.{digits}g}")
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return int(value)
    return value


def without_numpy(value: Any) -> Any:
    """NumPy's numbers as Python's, also within a list."""
    if isinstance(value, list | tuple):
        return type(value)(map(without_numpy, value))
    if isinstance(value, np.floating):
        return float(str(value))  # 0.1 also in single precision
    return value.tolist() if isinstance(value, np.generic) else value
