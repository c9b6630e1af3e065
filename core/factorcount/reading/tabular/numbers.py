"""Numbers as people write them: 1,234.5 or 1.234,5 or (12.5), and the many marks for a gap."""

import re
import unicodedata
from collections import Counter
from collections.abc import Hashable, Iterable
from contextlib import suppress
from functools import cache
from numbers import Number
from typing import Any

import numpy as np
import pandas as pd

from factorcount.errors import InputError
from factorcount.reading.record import Record, shorten
from factorcount.reading.tabular.labels import label
from factorcount.reading.tabular.options import Options
from factorcount.spectrum import Floats

NOT_NUMBERS = "not numbers"

_GAP = re.compile(
    r"|[-.:?*x\u2013\u2014\u2026]+|n[./]?[ad]\.?|[-+]?nan|nat|null|none|missing|<na>|\.[a-z]|\\n"
    r"|#[\w/ .]+[!?]?",  # a spreadsheet's errors, such as #N/A and #DIV/0!
    re.IGNORECASE,
)
_DECORATION = re.compile(r"^[$\u20ac\u00a3\u00a5] ?| ?[$\u20ac\u00a3\u00a5]$")
_EITHER_MARK = re.compile(r"[-+(]?[1-9]\d{0,2}[.,]\d{3}[-)]?")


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
        text = unicodedata.normalize("NFKC", label(text))
        text = text.replace("\u2212", "-").replace("\u221e", "inf")
    scale = 1.0
    text = _DECORATION.sub("", text)
    if text[:1] == "(" and text[-1:] == ")":
        text, scale = text[1:-1], -1.0
    elif text[:1] in ("-", "+"):
        text, scale = text[1:], -1.0 if text[0] == "-" else 1.0
    elif text[-1:] == "-":
        text, scale = text[:-1], -1.0
    if text[-1:] == "%":
        text, scale = text[:-1], scale / 100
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
        return parse_number(cell, ",") is not None or parse_number(cell, ".") is not None
    return value == value


def sample(cells: Any, size: int) -> Any:
    """At most about `size` of the cells, evenly spread."""
    return cells[:: len(cells) // size + 1]


def holds_numbers(column: pd.Series, na_values: Iterable[str] = ()) -> bool:
    """Whether a column is of numbers, allowing for gaps and a few faulty cells."""
    if column.dtype.kind in "biufmM":
        return column.dtype.kind in "biuf"
    cells = column.to_numpy(dtype=object)
    for some in (sample(cells, 30), sample(cells, 5000)):
        filled = [c for c in some if not is_gap(c) and c not in na_values]
        if 2 * sum(map(is_number, filled)) > len(filled):
            return True
    return not filled


def _evidence(cells: Iterable[Any]) -> Counter[str]:
    """How many cells can be read with one decimal mark only."""
    votes: Counter[str] = Counter()
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell):
            marks = [mark for mark in ".," if parse_number(cell, mark) is not None]
            if len(marks) == 1:
                votes[marks[0]] += 1
    return votes


def _decimal_mark(table: pd.DataFrame, options: Options) -> str:
    """The mark that most of the table uses."""
    text = table.select_dtypes(exclude=["number", "bool"]).to_numpy(dtype=object)
    cells = [c.strip() for c in sample(text.ravel(order="F"), 5000) if isinstance(c, str)]
    if votes := _evidence(cells):
        return votes.most_common(1)[0][0]
    unclear = [c for c in cells if _EITHER_MARK.fullmatch(c)]
    if not unclear or options.comma_separated:
        return "."
    marks = {"," if "," in c else "." for c in unclear}
    if len(marks) == 1 and len(unclear) == sum(map(is_number, cells)):
        return marks.pop()  # the other reading would only multiply every value by 1,000
    raise InputError(
        f"In numbers such as {unclear[0]!r} the mark could be a decimal mark or separate "
        "thousands. Name the decimal mark with --decimal . or --decimal , (decimal=)."
    )


def _convert(column: pd.Series, decimal: str, options: Options) -> Floats:
    if column.dtype.kind in "biuf":
        return column.to_numpy(dtype=float, na_value=np.nan)
    cells = column.to_numpy(dtype=object)
    with suppress(TypeError, ValueError):  # plain numbers, which are the usual case
        if decimal == ".":
            return np.where(cells == "", np.nan, cells).astype(float)
        if "." not in "".join(cells):
            return np.array([float(cell.replace(",", ".") or "nan") for cell in cells])
    if not options.decimal and len(votes := _evidence(sample(cells, 30))) == 1:
        decimal = next(iter(votes))  # columns pasted from different sources can differ
    values = np.full(len(cells), np.nan)
    for i, cell in enumerate(cells):
        if (value := parse_number(cell, decimal)) is not None:
            values[i] = value
        elif not is_gap(cell) and label(cell) not in options.na_values:
            raise InputError(
                f"{shorten(label(cell))!r} in column {label(column.name)!r}, at "
                f"{column.index.name or 'row'} {column.index[i]}, is not a number with the decimal "
                f"mark {decimal!r}. Correct it, or declare it a gap with --na-value (na_values=)."
            )
    return values


def to_numbers(table: pd.DataFrame, options: Options, record: Record) -> pd.DataFrame:
    """The table's columns of numbers, as floats. Columns of text are dropped."""
    if all(dtype.kind in "biuf" for dtype in set(table.dtypes)):
        values = table.to_numpy(dtype=float, na_value=np.nan)
    else:
        text: list[Hashable] = [
            n for n, c in table.items() if not holds_numbers(c, options.na_values)
        ]
        record.drop(text, NOT_NUMBERS)
        table = table.drop(columns=text)
        decimal = options.decimal or _decimal_mark(table, options)
        if decimal == ",":
            record.steps.append("Read numbers with a decimal comma.")
        values = np.empty(table.shape, order="F")
        for j, (_, column) in enumerate(table.items()):
            values[:, j] = _convert(column, decimal, options)
    codes = [parse_number(code.replace(",", "."), ".") for code in options.na_values]
    if any(code is not None for code in codes):
        values = np.where(np.isin(values, [c for c in codes if c is not None]), np.nan, values)
    return pd.DataFrame(values, table.index, table.columns, copy=False)
