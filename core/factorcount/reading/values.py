"""A table's columns of numbers, as floats."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from factorcount.cells.labels import label
from factorcount.cells.numbers import (
    abbreviated,
    bound_of,
    is_flagged,
    is_gap,
    is_number,
    parse_number,
    sample,
    with_unit,
)
from factorcount.errors import InputError
from factorcount.reading import surveys
from factorcount.reading.grid import GAP, QUANTITY, Role, Table
from factorcount.reading.options import Options
from factorcount.reading.selection import drop_flags
from factorcount.record import Did, Doubt
from factorcount.spectrum import Floats
from factorcount.words import flag, shorten

NOT_NUMBERS = "not numbers"

_LETTER_CODE = re.compile(r"[A-Za-z]{1,2}")  # such as CRSP's B and C
_EITHER_MARK = re.compile(r"[-+(]?[1-9]\d{0,2}[.,]\d{3}[-)]?")


def numeric_part(table: Table, options: Options) -> Table:
    """The columns of numbers, without their units. Columns of text are dropped."""
    record = table.record
    coded = surveys.with_category_codes(table, options.na_values)
    if coded is not table:
        changed = (coded.cells.dtypes != table.cells.dtypes).to_numpy()
        record.step(Did.TOOK_CATEGORY_CODES, names=list(table.names[changed]))
    table = without_units(coded)
    if table is not coded:
        changed = (coded.kinds != table.kinds).any(axis=0)
        record.step(Did.REMOVED_UNITS, names=list(table.names[changed]))
    if table.is_numeric.all():
        return table
    text = table.only(~table.is_numeric)
    record.drop(text.names, NOT_NUMBERS)
    # Few values that recur are codes, whatever they look like.
    text.only((text.cells.nunique() <= len(text) / 2).to_numpy()).mark(Role.LABELS)
    if note := surveys.answers_in_words(text.cells):
        record.warnings.append(note)
    return table.only(table.is_numeric)


def without_units(table: Table) -> Table:
    """The table less the one unit that most cells of a column carry."""
    has_unit = table.kinds == QUANTITY
    plain = {}
    for j in np.flatnonzero(2 * has_unit.sum(axis=0) > (table.kinds > GAP).sum(axis=0)).tolist():
        cells = table.column(j).to_numpy(dtype=object, copy=True)
        numbers, units = zip(*filter(None, map(with_unit, cells[has_unit[:, j]])), strict=True)
        if len(set(units)) == 1:
            cells[has_unit[:, j]] = numbers
            plain[j] = cells
    return table.with_columns(plain)


def to_floats(table: Table, options: Options) -> Floats:
    """The cells of a table that has only columns of numbers, with NaN for gaps."""
    if all(dtype.kind in "biuf" for dtype in set(table.cells.dtypes)):
        values = table.cells.to_numpy(dtype=float, na_value=np.nan)
    else:
        values = _parsed(table, options)
    numbers = [parse_number(code.replace(",", "."), ".") for code in options.na_values]
    codes = [number for number in numbers if number is not None]
    return np.where(np.isin(values, codes), np.nan, values) if codes else values


def _parsed(table: Table, options: Options) -> Floats:
    record = table.record
    decimal = options.decimal or _decimal_mark(table.cells, options)
    if decimal == ",":
        record.step(Did.READ_DECIMAL_COMMA)
    values = np.empty(table.cells.shape, order="F")
    unusual: dict[Did | Doubt, Counter[str]] = defaultdict(Counter)  # cells, by what was done
    for j in range(table.width):
        values[:, j] = _column(table, j, decimal, options, unusual)
    for kind, cells in unusual.items():
        if isinstance(kind, Did):
            record.step(kind, cells=sorted(cells))
        else:
            usual = cells.most_common(1)[0][0]
            record.warn(kind, cells=cells.total(), usual=usual, flags=flag("--na-value", usual))
    return values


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


def _column(
    table: Table, j: int, decimal: str, options: Options, unusual: dict[Did | Doubt, Counter[str]]
) -> Floats:
    column = table.column(j)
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
    for i in np.flatnonzero(table.kinds[:, j] > GAP).tolist():
        cell = cells[i]
        if (value := parse_number(cell, decimal)) is not None:
            values[i] = value
            if is_flagged(cell):
                unusual[Did.REMOVED_FLAGS][""] += 1
            continue
        text = label(cell)
        if is_gap(cell) or text in options.na_values:
            continue
        if (value := parse_number(bound_of(cell), decimal)) is not None:
            values[i] = value
            unusual[Doubt.BOUNDS][text] += 1
        elif (parts := abbreviated(cell)) and (
            value := parse_number(parts[0], decimal)
        ) is not None:
            values[i] = value * parts[1]
            unusual[Did.MULTIPLIED_OUT][""] += 1
        elif _LETTER_CODE.fullmatch(text):
            unusual[Did.TOOK_LETTERS_AS_GAPS][text] += 1
        else:
            raise _not_a_number(table, i, j, decimal)
    return values


def _not_a_number(table: Table, i: int, j: int, decimal: str) -> InputError:
    column = table.column(j)
    text = label(column.iloc[i])
    message = (
        f"{shorten(text)!r} in column {label(column.name)!r}, at {column.index.name or 'row'} "
        f"{column.index[i]}, is not a number with the decimal mark {decimal!r}. Correct it, or "
        "declare it a gap with --na-value (na_values=)."
    )
    if table.width == 1:
        return InputError(message)
    unlike = surveys.unlike_the_items(table.cells)
    dropped = dict.fromkeys([*(unlike.facts["others"] if unlike else []), column.name])
    what = "what is no item" if unlike else "the column"
    return InputError(f"{message} Or leave out {what} with {drop_flags(dropped)} (drop=).")
