"""Numbers as people write them: 1,234.5 or 1.234,5 or (12.5), and the many marks for a gap."""

import re
import unicodedata
from functools import cache, lru_cache
from numbers import Number
from typing import Any

import numpy as np
import pandas as pd

from factorcount.cells.labels import label
from factorcount.spectrum import Floats

_GAP = re.compile(
    r"|'?[-.:?*x\u2013\u2014\u2026]+|n[./]?[ad]\.?|[-+]?nan|nat|null|none|missing|<na>|\.[a-z]|\\n"
    r"|: ?[a-z]{1,3}|[(\[][a-z]{1,2}[)\]]"  # with a reason: Eurostat's ": c", the BEA's "(D)"
    r"|#[\w/ .]+[!?]?",  # a spreadsheet's errors, such as #N/A and #DIV/0!
    re.IGNORECASE,
)
_DECORATION = re.compile(r"^[$\u20ac\u00a3\u00a5] ?| ?[$\u20ac\u00a3\u00a5]$")
# Eurostat's letters, and marks of footnotes. Other letters after a number are taken for its unit.
_FLAG = re.compile(
    r"(?<=\d)(?: [bcdefimnprsuz]{1,3}| ?\*+| ?[(\[][a-z]{1,2}[)\]]| ?[\u2020\u2021]|[epr]"
    r"| ?[\u00b9\u00b2\u00b3\u2070\u2074-\u2079]+\)?)$"
)
_QUANTITY = re.compile(r"([-+(\u2212]?[\d.,' ]*\d\)?) ?([^\W\d_][^\d]{0,11}[23]?|\u00b0[CF]?)")
_BOUND = re.compile(r"(?:[<>]=?|[\u2264\u2265]) ?(.+)")
_SUFFIXES = {"k": 1e3, "K": 1e3, "M": 1e6, "mn": 1e6, "B": 1e9, "bn": 1e9, "T": 1e12, "tn": 1e12}
_ABBREVIATED = re.compile(rf"(.*\d)({'|'.join(_SUFFIXES)})")


class Coded(str):
    """A category that has a number of its own, as Stata's labelled values do."""

    code: float


@cache
def _pattern(decimal: str) -> re.Pattern[str]:
    point, group = (r"\.", "[, ']") if decimal == "." else (",", "[. ']")
    whole = rf"[1-9]\d{{0,2}}(?:{group}\d{{2,3}})*{group}\d{{3}}|\d+"
    return re.compile(rf"(?:(?:{whole})(?:{point}\d*)?|{point}\d+)(?:[ed][-+]?\d+)?|inf|infinity")


def is_gap(cell: object) -> bool:
    if isinstance(cell, str):
        return not cell[-1:].isdigit() and _GAP.fullmatch(cell.strip()) is not None
    return pd.isna(cell) is True


def parse_number(cell: Any, decimal: str) -> float | None:
    """The cell's value, or None if it is not a number written with this decimal mark."""
    if not isinstance(cell, str):
        real = isinstance(cell, Number | np.bool_) and not isinstance(
            cell, complex | np.timedelta64
        )
        return float(cell) if real else None
    text = cell.strip().lower()
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFKC", _FLAG.sub("", label(text)))
        text = text.replace("\u2212", "-").replace("\u221e", "inf")
    scale = 1.0
    text = _DECORATION.sub("", _FLAG.sub("", text))
    if text[:1] == "(" and text[-1:] == ")":
        text = text[1:-1]
        scale = -1.0
    elif text[:1] in ("-", "+"):
        scale = -1.0 if text[0] == "-" else 1.0
        text = text[1:]
    elif text[-1:] == "-":
        text = text[:-1]
        scale = -1.0
    if text[-1:] == "%":
        text = text[:-1]
        scale = scale / 100
    text = _DECORATION.sub("", text.strip())
    if not _pattern(decimal).fullmatch(text):
        return None
    text = re.sub("[, ']" if decimal == "." else "[. ']", "", text)
    return scale * float(text.replace(",", ".").replace("d", "e"))


def is_number(cell: Any) -> bool:
    """Whether the cell is a number, with either decimal mark."""
    try:
        value = float(cell.replace(",", ".") if isinstance(cell, str) else cell)
    except (TypeError, ValueError, OverflowError):
        return _is_written_number(cell) if isinstance(cell, str) else False
    return value == value


@lru_cache(maxsize=1 << 16)
def _is_written_number(text: str) -> bool:
    return parse_number(text, ",") is not None or parse_number(text, ".") is not None


def bound_of(cell: object) -> str | None:
    """The number in a cell such as "<1", which says only on what side of it the value lies."""
    match = _BOUND.fullmatch(cell.strip()) if isinstance(cell, str) else None
    return match[1] if match and is_number(match[1]) else None


def abbreviated(cell: object) -> tuple[str, float] | None:
    """The number and the multiple in a cell such as "1.2k"."""
    match = _ABBREVIATED.fullmatch(cell.strip()) if isinstance(cell, str) else None
    return (match[1], _SUFFIXES[match[2]]) if match and is_number(match[1]) else None


def with_unit(cell: object) -> tuple[str, str] | None:
    """The two parts of a cell such as "273.01 kg", or None if it is not of that form."""
    match = _QUANTITY.fullmatch(label(cell)) if isinstance(cell, str) else None
    return (match[1], match[2].strip()) if match and is_number(match[1]) else None


def as_floats(cells: np.ndarray) -> Floats:
    """The cells as floats, with NaN for all that are not numbers. A comma is a decimal mark."""
    if cells.dtype.kind in "iuf":
        return cells.astype(float)
    codes, unique = pd.factorize(cells)
    values = [parse_number(c.replace(",", ".") if isinstance(c, str) else c, ".") for c in unique]
    return np.array([*values, None], dtype=float)[codes]


def is_flagged(cell: object) -> bool:
    return isinstance(cell, str) and _FLAG.search(cell.strip().lower()) is not None


def sample(cells: Any, size: int) -> Any:
    """At most about `size` of the cells, evenly spread."""
    return cells[:: len(cells) // size + 1]
