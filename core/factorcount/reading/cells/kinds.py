"""The kind of each cell, which is all that the layout looks at."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np
import pandas as pd

from factorcount.reading.cells.numbers import is_gap, is_number, is_value, with_unit
from factorcount.reading.cells.spellings import spelled

Cell = str | float
Row = tuple[int, list[Cell]]  # the line number, and the cells

EMPTY, GAP, WORD, DATE, QUANTITY, NUMBER = range(6)  # a quantity is a number with its unit


def kind_of(cell: object) -> int:
    if isinstance(cell, str) and not cell:
        return EMPTY
    if is_number(cell):
        return NUMBER
    if isinstance(cell, str):
        return _kind_of_text(cell)
    return GAP if is_gap(cell) else WORD


@lru_cache(maxsize=1 << 16)  # a long table repeats each date and name many times
def _kind_of_text(text: str) -> int:
    if is_gap(text):
        return GAP
    if spelled(text):
        return DATE
    return QUANTITY if with_unit(text) or is_value(text) else WORD


def count_numbers(cells: pd.DataFrame | pd.Series | Iterable[object]) -> int:
    """How many cells hold a number, with a unit or without."""
    if isinstance(cells, pd.DataFrame):
        if all(dtype.kind in "biuf" for dtype in set(cells.dtypes)):
            return int(cells.notna().to_numpy().sum())
        return sum(count_numbers(column) for _, column in cells.items())
    if isinstance(cells, pd.Series):
        if cells.dtype.kind in "biufmM":
            return int(cells.count()) if cells.dtype.kind in "biuf" else 0
        cells = cells.to_numpy(dtype=object)
    return int(np.count_nonzero(np.fromiter(map(kind_of, cells), np.int8) >= QUANTITY))
