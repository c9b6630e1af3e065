"""The runs of data rows in a sheet, each with the text above it and the notes within it."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from factorcount.reading.cells import axes
from factorcount.reading.cells.kinds import DATE, EMPTY, GAP, NUMBER, QUANTITY, WORD, Cell, kind_of
from factorcount.reading.cells.labels import label
from factorcount.reading.cells.numbered_dates import from_numbers
from factorcount.reading.cells.numbers import as_floats
from factorcount.reading.cells.spellings import spelled
from factorcount.reading.formats.sheet import Sheet
from factorcount.reading.size import require_cells
from factorcount.spectrum import Floats

Kinds = NDArray[np.int8]

# A row is data, or text above the values' columns, or vacant: it has nothing in those columns.
_DATA, _TEXT, _VACANT = range(3)


@dataclass(frozen=True, eq=False)
class Line:
    """A row that is not empty, and the kind of each of its cells."""

    number: int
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


@dataclass(eq=False)
class Block:
    """One table. Every line of a sheet belongs to exactly one block, in one of these lists."""

    sheet: Sheet
    above: list[Line]
    rows: list[Line] = field(default_factory=list)
    notes: list[Line] = field(default_factory=list)

    @property
    def lines(self) -> list[Line]:
        return sorted((*self.above, *self.rows, *self.notes), key=lambda line: line.number)

    @property
    def numbers(self) -> int:
        return sum(line.numbers for line in self.lines)

    @property
    def title(self) -> str:
        lines = [line.cells for line in self.above if line.filled == 1]
        return self.sheet.name or (label("".join(map(str, lines[-1]))) if lines else "")


def classify(sheet: Sheet) -> Kinds:
    """The kind of every cell, rows by columns."""
    width = max((len(cells) for _, cells in sheet.rows), default=0)
    require_cells(width * len(sheet.rows))
    kinds = np.full((len(sheet.rows), width), EMPTY, dtype=np.int8)
    for row, (_, cells) in zip(kinds, sheet.rows, strict=True):
        row[: len(cells)] = list(map(kind_of, cells))
    return kinds


def filled_lines(sheet: Sheet, kinds: Kinds) -> list[Line]:
    return [Line(*sheet.rows[i], kinds[i]) for i in np.flatnonzero(kinds.any(axis=1))]


def find_blocks(sheet: Sheet, kinds: Kinds) -> list[Block]:
    """Only a new header ends a table: a blank line, a remark or an empty series does not."""
    lines = filled_lines(sheet, kinds)
    roles, labels = _roles(lines, kinds[kinds.any(axis=1)])
    blocks: list[Block] = []
    waiting: list[tuple[Line, int]] = []
    for line, role in zip(lines, roles, strict=True):
        if role != _DATA:
            waiting.append((line, role))
            continue
        if waiting or not blocks:
            text = [other for other, its_role in waiting if its_role == _TEXT]
            if not blocks or not _continues(blocks[-1], text, line):
                blocks.append(Block(sheet, []))
            _place(waiting, blocks[-1], labels)
            waiting = []
        blocks[-1].rows.append(line)
    if blocks:
        # What follows a blank line at the end is a footer, however well it fills the labels.
        after = blocks[-1].rows[-1].number + 1
        joined = sum(line.number == after + i for i, (line, _) in enumerate(waiting))
        _place(waiting[:joined], blocks[-1], labels)
        blocks[-1].notes += [line for line, _ in waiting[joined:]]
    return _with_numeric_headings(blocks)


def _with_numeric_headings(blocks: list[Block]) -> list[Block]:
    """A row or two of numbers that touch the header below them are part of it: codes, or years."""
    joined: list[Block] = []
    for block in blocks:
        if joined and len(joined[-1].rows) <= 2 and _touch(joined[-1], block):
            upper = joined.pop()
            block.above = upper.lines + block.above
        joined.append(block)
    return joined


def _touch(upper: Block, lower: Block) -> bool:
    return lower.lines[0].number == upper.lines[-1].number + 1


def _roles(lines: list[Line], kinds: Kinds) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
    """Each row's role, and the columns that label the rows."""
    # What each column holds, in the rows that have any number.
    counted = kinds[(kinds >= QUANTITY).any(axis=1)]
    words, dates, quantities, numbers = (
        (counted == kind).sum(axis=0) for kind in (WORD, DATE, QUANTITY, NUMBER)
    )
    holds_values = numbers + quantities > words + dates
    holds_labels = ~holds_values & (words + dates > len(counted) / 2)
    holds_dates = dates > numbers + quantities + words
    holds_units = quantities > numbers

    # What each row has in the columns of values. "3 Mo" above a column of plain numbers is its
    # name, and among its like a value.
    of_values = kinds[:, holds_values]
    is_value = (of_values == NUMBER) | ((of_values == QUANTITY) & holds_units[holds_values])
    values = is_value.sum(axis=1)
    filled = (of_values > GAP).sum(axis=1)
    roles = np.where(2 * values >= filled, _DATA, _TEXT)
    roles[filled == 0] = _VACANT
    has_only_gaps = (
        (filled == 0) & (of_values == GAP).any(axis=1) & (kinds[:, 1:] <= GAP).all(axis=1)
    )
    roles[has_only_gaps] = _DATA

    if holds_dates.any():
        column = int(holds_dates.argmax())
        end_of_values = len(np.trim_zeros(values, "b"))
        roles[kinds[:, column] == DATE] = _DATA
        roles[_dated_remarks(lines, column, end_of_values)] = _TEXT
    for i, line in enumerate(lines):
        is_comment = str(line.cells[0]).startswith("# ")
        if is_comment or (roles[i] == _DATA and _is_calendar(line)):
            roles[i] = _TEXT
    return roles, holds_labels


def _dated_remarks(lines: list[Line], column: int, end: int) -> list[int]:
    """Lines from `end` on like "Last update, 2021-03-09": a series has more dates than one."""

    def words(line: Line) -> tuple[Cell, ...]:
        return tuple(line.cells[j] for j in np.flatnonzero(line.kinds[:column] == WORD))

    last = [i for i in range(end, len(lines)) if lines[i].kinds[column] == DATE and words(lines[i])]
    if not last:
        return []
    dates = defaultdict(set)
    for line in lines:
        dates[words(line)].update(line.cells[column : column + 1])
    return [i for i in last if len(dates[words(lines[i])]) == 1]


def _is_calendar(line: Line) -> bool:
    """Whether a row's numbers are periods that follow one another, and so head the columns."""
    if len(line.cells) < 5 or len(label(line.cells[line.reach - 1])) < 4:
        return False
    columns = np.flatnonzero(line.kinds == NUMBER)
    if len(columns) < 4:
        return False
    # The last two are a quick look, which spares most rows the rest.
    last = as_floats(np.array([line.cells[j] for j in columns[-2:]], dtype=object))
    if (last != last.round()).any() or not last.min() > 0.99 * last.max() > 1000:
        return False
    steps = set(np.diff(line.values)) - {0}  # a year may stand above each of its months
    if steps in ({1}, {-1}) and axes.are_years(line.values):
        return True
    is_spelled = all(value > 10_000 and spelled(label(value)) for value in line.values)  # 201501
    runs = is_spelled and axes.is_strictly_monotonic(line.values)
    return runs and from_numbers(line.values, named=False) is not None


def _continues(block: Block, text: list[Line], following: Line) -> bool:
    if not text:
        return True
    repeated = len(text) == 1 and any(text[0].cells == line.cells for line in block.above)
    headers = [line for line in text if could_be_header(line.cells, following.numbers)]
    headers = [line for line in headers if len(set(line.cells)) > 2]
    calendar = any(map(_is_calendar, text))  # the same years above other rows: another variable
    return (repeated and not calendar) or (not headers and len(block.rows) > 2)


def could_be_header(cells: list[Cell] | list[str], width: int) -> bool:
    return len(cells) - cells.count("") >= max(2, width / 2)


def _place(waiting: list[tuple[Line, int]], block: Block, labels: NDArray[np.bool_]) -> None:
    """File the lines between data rows. One with labels in full is a series without values."""
    last_text = max((i for i, (_, role) in enumerate(waiting) if role == _TEXT), default=-1)
    for i, (line, role) in enumerate(waiting):
        labelled = labels.sum() > 1 and (line.kinds[labels] > GAP).mean() > 0.5
        under_header = bool(block.rows) or 0 <= last_text < i
        if role == _VACANT and under_header and (labelled or (line.kinds == GAP).sum() > 1):
            block.rows.append(line)
        else:
            (block.notes if block.rows else block.above).append(line)
