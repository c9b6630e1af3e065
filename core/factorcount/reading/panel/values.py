"""A table's columns of numbers, as floats."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from factorcount.errors import InputError
from factorcount.reading.cells.categories import as_codes
from factorcount.reading.cells.kinds import QUANTITY, count_numbers, kind_of
from factorcount.reading.cells.labels import label
from factorcount.reading.cells.numbers import (
    abbreviated,
    bound_of,
    holds_numbers,
    is_flagged,
    is_gap,
    is_number,
    parse_number,
    sample,
    with_unit,
)
from factorcount.reading.ledger import GAP_CODES, LABELS
from factorcount.reading.options import Options
from factorcount.reading.panel import items
from factorcount.reading.record import Record
from factorcount.spectrum import Floats
from factorcount.words import flag, listing, plural, shorten

NOT_NUMBERS = "not numbers"

_LETTER_CODE = re.compile(r"[A-Za-z]{1,2}")  # such as CRSP's B and C
_EITHER_MARK = re.compile(r"[-+(]?[1-9]\d{0,2}[.,]\d{3}[-)]?")


class NotANumberError(InputError):
    """A cell that cannot be read, in a `column` of numbers."""

    def __init__(self, message: str, column: Hashable = None) -> None:
        super().__init__(message)
        self.column = column


@dataclass
class _Liberties:
    """The cells that were not plain numbers, by what was done with them."""

    flagged: int = 0
    abbreviated: int = 0
    bounds: Counter[str] = field(default_factory=Counter)
    letter_codes: set[str] = field(default_factory=set)
    declared_gaps: int = 0  # that would otherwise have been values

    def note(self, record: Record) -> None:
        record.ledger.book(GAP_CODES, self.declared_gaps)
        if self.flagged:
            record.steps.append("Removed the flags that follow some numbers.")
        if self.abbreviated:
            record.steps.append("Multiplied out the numbers that end in k, M, B or the like.")
        if self.letter_codes:
            letters = listing(sorted(self.letter_codes))
            record.steps.append(f"Took these letter codes as gaps: {letters}.")
        if self.bounds:
            usual = self.bounds.most_common(1)[0][0]
            record.warnings.append(
                f"{plural(self.bounds.total(), 'cell')} such as {usual!r} gave only a bound, which "
                f"was taken as the value. For gaps instead, give {flag('--na-value', usual)} "
                "(na_values=)."
            )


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


def _convert(column: pd.Series, decimal: str, options: Options, taken: _Liberties) -> Floats:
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
            taken.flagged += is_flagged(cell)
        elif is_gap(cell):
            continue
        elif label(cell) in options.na_values:
            taken.declared_gaps += count_numbers([cell])
        elif (value := _approximate(cell, decimal, taken)) is not None:
            values[i] = value
        elif _LETTER_CODE.fullmatch(label(cell)):
            taken.letter_codes.add(label(cell))
        else:
            raise NotANumberError(
                f"{shorten(label(cell))!r} in column {label(column.name)!r}, at "
                f"{column.index.name or 'row'} {column.index[i]}, is not a number with the decimal "
                f"mark {decimal!r}. Correct it, or declare it a gap with --na-value (na_values=).",
                column.name,
            )
    return values


def _approximate(cell: Any, decimal: str, taken: _Liberties) -> float | None:
    """The value of a cell such as "1.2k" or "<1"."""
    if (bound := bound_of(cell)) is not None:
        taken.bounds[label(cell)] += 1
        return parse_number(bound, decimal)
    if (parts := abbreviated(cell)) is None:
        return None
    number = parse_number(parts[0], decimal)
    multiple = parts[1]
    taken.abbreviated += 1
    return None if number is None else number * multiple


def without_unit(column: pd.Series) -> tuple[pd.Series, str]:
    """The column less the one unit that most of its cells carry, and that unit, if there is one."""
    if column.dtype.kind != "O" or QUANTITY not in map(kind_of, sample(column.to_numpy(), 30)):
        return column, ""
    parts = [_number_and_unit(cell) for cell in column]
    units = Counter(part[1] for part in parts if part)
    if len(units) > 1 or 2 * units.total() <= sum(not is_gap(cell) for cell in column):
        return column, ""
    cells = [part[0] if part else cell for part, cell in zip(parts, column, strict=True)]
    return pd.Series(cells, column.index, name=column.name, dtype=object), next(iter(units))


def _number_and_unit(cell: object) -> tuple[str, str] | None:
    return with_unit(cell) if kind_of(cell) == QUANTITY and not abbreviated(cell) else None


def _numeric_columns(table: pd.DataFrame, options: Options, record: Record) -> pd.DataFrame:
    kept = {}
    units = []
    coded = []
    for name, cells in table.items():
        column, unit = without_unit(as_codes(cells, options.na_values))
        if column.dtype != cells.dtype and not unit:
            record.ledger.found += count_numbers(column) - count_numbers(cells)
            coded.append(name)
        if holds_numbers(column, options.na_values):
            kept[name] = column
            if unit:
                units.append(f"{label(name)} ({unit})")
            continue
        record.drop([name], NOT_NUMBERS)
        if column.nunique() > 0.5 * len(column):
            record.ledger.leave(f"column {label(name)!r}", count_numbers(column))
        else:  # few values that recur are codes, whatever they look like
            record.ledger.book(LABELS, count_numbers(column))
    if units:
        record.steps.append(f"Removed the units from the cells of {listing(units)}.")
    if coded:
        record.steps.append(f"Took the ordered categories of {listing(coded)} as their codes.")
    if len(kept) < table.shape[1] and (words := items.about_words(table.drop(columns=list(kept)))):
        record.warnings.append(words)
    table = table[list(kept)]
    return pd.DataFrame(kept).set_axis(table.columns, axis=1) if units or coded else table


def to_numbers(table: pd.DataFrame, options: Options, record: Record) -> pd.DataFrame:
    """The table's columns of numbers, as floats. Columns of text are dropped."""
    if all(dtype.kind in "biuf" for dtype in set(table.dtypes)):
        values = table.to_numpy(dtype=float, na_value=np.nan)
    else:
        table = _numeric_columns(table, options, record)
        decimal = options.decimal or _decimal_mark(table, options)
        if decimal == ",":
            record.steps.append("Read numbers with a decimal comma.")
        values = np.empty(table.shape, order="F")
        taken = _Liberties()
        for j, (_, column) in enumerate(table.items()):
            values[:, j] = _convert(column, decimal, options, taken)
        taken.note(record)
    codes = [parse_number(code.replace(",", "."), ".") for code in options.na_values]
    if any(code is not None for code in codes):
        coded = np.isin(values, [code for code in codes if code is not None])
        record.ledger.book(GAP_CODES, coded.sum())
        values = np.where(coded, np.nan, values)
    return pd.DataFrame(values, table.index, table.columns, copy=False)
