"""Each cell's kind, which is found once; and its role, which accounts for the file's numbers."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from factorcount.cells import axes
from factorcount.cells.labels import key, label, labels_of
from factorcount.cells.numbers import abbreviated, as_floats, bound_of, is_gap, is_number, with_unit
from factorcount.cells.spellings import spelled
from factorcount.errors import unknown
from factorcount.reading.size import require_cells
from factorcount.record import Record
from factorcount.spectrum import Floats

Cell = str | float
Row = tuple[int, list[Cell]]  # the line number, and the cells
Kinds = NDArray[np.int8]

# A quantity is a number with its unit. A rough number is abbreviated, or only a bound.
EMPTY, GAP, WORD, DATE, QUANTITY, ROUGH, NUMBER = range(7)


class Role(IntEnum):
    """A cell is left over until it is given a role, so none can be lost unnoticed."""

    PANEL = 0
    LABELS = 1
    TOTALS = 2
    CODES = 3
    GAP_CODES = 4
    REPEATS = 5
    OTHER_TABLES = 6
    NOT_CHOSEN = 7
    LEFT_OVER = 8


@dataclass(frozen=True, eq=False)
class Sheet:
    """Rows of cells, as a format hands them on."""

    name: str
    rows: list[Row]
    separator: str | None = None  # of a text file


@dataclass(frozen=True, eq=False)
class Typed:
    """A table from a format that states its own columns and their types."""

    name: str
    cells: pd.DataFrame
    loose: int = 0  # numbers that the file has beside its tables, as vectors


def kind_of(cell: object) -> int:
    if isinstance(cell, str) and not cell:
        return EMPTY
    if is_number(cell):
        return NUMBER
    return _kind_of_text(cell if isinstance(cell, str) else label(cell))


@lru_cache(maxsize=1 << 16)  # a long table repeats each date and name many times
def _kind_of_text(text: str) -> int:
    if is_gap(text):
        return GAP
    if spelled(text):
        return DATE
    if abbreviated(text) or bound_of(text):
        return ROUGH
    return QUANTITY if with_unit(text) else WORD


def classify(cells: pd.DataFrame) -> Kinds:
    kinds = np.where(cells.isna().to_numpy(dtype=bool), np.int8(GAP), np.int8(NUMBER))
    for j, dtype in enumerate(cells.dtypes):
        if dtype.kind == "M" or isinstance(dtype, pd.PeriodDtype):
            kinds[kinds[:, j] == NUMBER, j] = DATE
        elif dtype.kind not in "biuf":
            kinds[:, j] = list(map(kind_of, cells.iloc[:, j].to_numpy(dtype=object)))
    return kinds


@dataclass(frozen=True, eq=False)
class Line:
    """A row of a sheet that is not empty. `kinds` is as wide as the sheet."""

    number: int
    place: int  # among the sheet's rows
    cells: list[Cell]
    kinds: Kinds

    @property
    def filled(self) -> int:
        return int(np.count_nonzero(self.kinds))

    @property
    def reach(self) -> int:
        return int(np.flatnonzero(self.kinds)[-1]) + 1

    @property
    def numbers(self) -> int:
        return int(np.count_nonzero(self.kinds >= QUANTITY))

    @cached_property
    def values(self) -> Floats:
        """Its plain numbers."""
        cells = [self.cells[j] for j in np.flatnonzero(self.kinds == NUMBER)]
        return as_floats(np.array(cells, dtype=object))

    @property
    def is_like_data(self) -> bool:
        """Whether it is mostly numbers, which do not run in order as a header's do."""
        return self.numbers > self.filled / 2 and not axes.numbers_run(self.values)


def classify_sheet(sheet: Sheet) -> Kinds:
    width = max((len(cells) for _, cells in sheet.rows), default=0)
    require_cells(width * len(sheet.rows))
    kinds = np.full((len(sheet.rows), width), EMPTY, dtype=np.int8)
    for row, (_, cells) in zip(kinds, sheet.rows, strict=True):
        row[: len(cells)] = list(map(kind_of, cells))
    return kinds


def new_roles(kinds: Kinds, role: Role) -> NDArray[np.int8]:
    """A role for each cell. The spare last row and column take those of cells that we add."""
    return np.full(np.add(kinds.shape, 1), role, dtype=np.int8)


@dataclass(frozen=True, eq=False)
class Table:
    """Some of a sheet's cells, under their names. `rows` and `columns` place them in `roles`."""

    cells: pd.DataFrame
    kinds: Kinds
    rows: NDArray[np.intp]
    columns: NDArray[np.intp]
    roles: NDArray[np.int8]
    record: Record
    is_turned: bool = False
    _texts: dict[int, np.ndarray] = field(default_factory=dict, init=False)

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def width(self) -> int:
        return len(self.columns)

    @property
    def names(self) -> pd.Index:
        return self.cells.columns

    @cached_property
    def is_numeric(self) -> NDArray[np.bool_]:
        """Which columns are of numbers, allowing for gaps and a few faulty cells."""
        filled = (self.kinds > GAP).sum(axis=0)
        return (2 * (self.kinds >= ROUGH).sum(axis=0) > filled) | (filled == 0)

    def column(self, j: int) -> pd.Series:
        return self.cells.iloc[:, j]

    def texts(self, j: int) -> np.ndarray:
        if j not in self._texts:
            self._texts[j] = labels_of(self.column(j))
        return self._texts[j]

    def numbers(self, j: int) -> Floats:
        """A column's finite numbers."""
        values = as_floats(self.column(j).to_numpy())
        return values[np.isfinite(values)]

    def find(self, name: str) -> int:
        """The column that the user means by `name`."""
        for same in (label, key):
            for j, column in enumerate(self.names):
                if same(column) == same(name):
                    return j
        raise unknown("column", name, map(label, self.names[:30]))

    def mark(self, role: Role | np.ndarray) -> None:
        self.roles[np.ix_(self.rows, self.columns)] = role

    def where(self, rows: NDArray[np.bool_]) -> "Table":
        if rows.all():
            return self
        return replace(self, cells=self.cells[rows], kinds=self.kinds[rows], rows=self.rows[rows])

    def only(self, columns: Any) -> "Table":
        """`columns` are positions, or a mask."""
        kept = np.arange(self.width)[columns]
        if len(kept) == self.width:
            return self
        cells = self.cells.iloc[:, kept]
        return replace(self, cells=cells, kinds=self.kinds[:, kept], columns=self.columns[kept])

    def without(self, columns: Any, role: Role | None = None) -> "Table":
        """The other columns. Those that go are given the `role`."""
        if role is not None:
            self.only(columns).mark(role)
        return self.only(np.delete(np.arange(self.width), columns))

    def named(self, names: Iterable[Hashable]) -> "Table":
        return replace(
            self, cells=self.cells.set_axis(pd.Index(names, tupleize_cols=False), axis=1)
        )

    def with_columns(self, columns: dict[int, Any]) -> "Table":
        """The table with other cells in these columns."""
        if not columns:
            return self
        cells = self.cells.copy(deep=False)
        for j, values in columns.items():
            cells.isetitem(j, np.asarray(values))
        kinds = self.kinds.copy()
        kinds[:, list(columns)] = classify(cells.iloc[:, list(columns)])
        return replace(self, cells=cells, kinds=kinds)


def whole_table(cells: pd.DataFrame, record: Record) -> Table:
    kinds = classify(cells)
    rows, columns = map(np.arange, kinds.shape)
    return Table(cells, kinds, rows, columns, new_roles(kinds, Role.LEFT_OVER), record)
