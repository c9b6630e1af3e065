"""The tables in a sheet: runs of data rows, each with the text above it and the notes within it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import takewhile

import numpy as np
from numpy.typing import NDArray

from factorcount.cells import axes
from factorcount.cells.labels import label
from factorcount.cells.numbers import as_floats
from factorcount.errors import InputError
from factorcount.reading.grid import DATE, GAP, NUMBER, QUANTITY, WORD, Kinds, Line, Sheet
from factorcount.reading.header import could_be_header
from factorcount.record import Did, Record
from factorcount.words import shorten

# A row is data, or text above the values' columns, or vacant: it has nothing in those columns.
_DATA, _TEXT, _VACANT = range(3)


@dataclass(eq=False)
class Region:
    """Every line of a sheet belongs to one region, in one of these lists."""

    sheet: Sheet
    above: list[Line] = field(default_factory=list)
    rows: list[Line] = field(default_factory=list)
    notes: list[Line] = field(default_factory=list)

    @property
    def lines(self) -> list[Line]:
        return sorted((*self.above, *self.rows, *self.notes), key=lambda line: line.number)

    @property
    def title(self) -> str:
        lines = [line.cells for line in self.above if line.filled == 1]
        return self.sheet.name or (label("".join(map(str, lines[-1]))) if lines else "")

    @property
    def is_table(self) -> bool:
        """Whether it is long enough to be offered as one."""
        return len(self.rows) > 2


def find_regions(sheet: Sheet, kinds: Kinds, has_stated_header: bool) -> list[Region]:
    """Only a new header ends a table: a blank line, a remark or an empty series does not."""
    places = np.flatnonzero(kinds.any(axis=1)).tolist()
    lines = [Line(sheet.rows[i][0], i, sheet.rows[i][1], kinds[i]) for i in places]
    sorts, labels = _sorts_of_row(lines, kinds[places])
    regions: list[Region] = []
    waiting: list[tuple[Line, int]] = []
    for line, sort in zip(lines, sorts, strict=True):
        if sort != _DATA:
            waiting.append((line, sort))
            continue
        text = [other for other, its_sort in waiting if its_sort == _TEXT]
        if not regions or not _continues(regions[-1], text, line):
            regions.append(Region(sheet))
            if _is_heading_of_numbers(regions[:-1], waiting):
                regions[-1].above = regions.pop(-2).lines
        _place(waiting, regions[-1], labels)
        waiting = []
        regions[-1].rows.append(line)
    if regions:
        # What follows a blank line at the end is a footer, however well it fills the labels.
        after = regions[-1].rows[-1].number + 1
        joined = sum(line.number == after + i for i, (line, _) in enumerate(waiting))
        _place(waiting[:joined], regions[-1], labels)
        regions[-1].notes += [line for line, _ in waiting[joined:]]
    if has_stated_header and sum(region.is_table for region in regions) < 2:
        return [Region(sheet, rows=lines)] if (kinds >= QUANTITY).any() else regions
    return regions


def _is_heading_of_numbers(before: list[Region], waiting: list[tuple[Line, int]]) -> bool:
    """A row or two of numbers that touch the header below them are part of it: codes, or years."""
    if not before or before[-1].is_table:
        return False
    return waiting[0][0].number == before[-1].lines[-1].number + 1


def _sorts_of_row(lines: list[Line], kinds: Kinds) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
    """Each row's sort, and the columns that label the rows."""
    # What each column holds, in the rows that have any number.
    counted = kinds[(kinds >= QUANTITY).any(axis=1)]
    words, dates, numbers = ((counted == kind).sum(axis=0) for kind in (WORD, DATE, NUMBER))
    quantities = (counted >= QUANTITY).sum(axis=0) - numbers
    holds_values = numbers + quantities > words + dates
    holds_labels = ~holds_values & (words + dates > len(counted) / 2)
    holds_dates = dates > numbers + quantities + words

    # What each row has in the columns of values. "3 Mo" above a column of plain numbers is its
    # name, and among its like a value.
    of_values = kinds[:, holds_values]
    least = np.where(quantities > numbers, QUANTITY, NUMBER)[holds_values]
    values = (of_values >= least).sum(axis=1)
    filled = (of_values > GAP).sum(axis=1)
    sorts = np.where(2 * values >= filled, _DATA, _TEXT)
    sorts[filled == 0] = _VACANT
    has_only_gaps = (of_values == GAP).any(axis=1) & (kinds[:, 1:] <= GAP).all(axis=1)
    sorts[(filled == 0) & has_only_gaps] = _DATA

    if holds_dates.any():
        column = int(holds_dates.argmax())
        sorts[kinds[:, column] == DATE] = _DATA
        # Below the last value, "Last update, 2021-03-09" is a remark: a series has more dates.
        for i in range(len(np.trim_zeros(values, "b")), len(lines)):
            if WORD in kinds[i, :column] and _stands_alone(lines[i], lines, column):
                sorts[i] = _TEXT if kinds[i, column] == DATE else sorts[i]
    for i, line in enumerate(lines):
        if str(line.cells[0]).startswith("# ") or (sorts[i] == _DATA and _is_calendar(line)):
            sorts[i] = _TEXT
    return sorts, holds_labels


def _stands_alone(line: Line, lines: list[Line], column: int) -> bool:
    """Whether no line has the same words before another date."""
    words = np.flatnonzero(line.kinds[:column] == WORD)
    dated = (other for other in reversed(lines) if other.kinds[column] == DATE)
    return not any(
        other.cells[column : column + 1] != line.cells[column : column + 1]
        and all(other.cells[j] == line.cells[j] for j in words)
        for other in dated
    )


def _is_calendar(line: Line) -> bool:
    """Whether a row's numbers are years or months that follow one another, as over a table."""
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
    return 1e5 < last[0] < 1e8 and bool(axes.periods_among(line.values).all())  # 201501


def _continues(region: Region, text: list[Line], following: Line) -> bool:
    if not text:
        return True
    repeated = len(text) == 1 and any(text[0].cells == line.cells for line in region.above)
    headers = [line for line in text if could_be_header(line.cells, following.numbers)]
    headers = [line for line in headers if len(set(line.cells)) > 2]
    calendar = any(map(_is_calendar, text))  # the same years above other rows: another variable
    return (repeated and not calendar) or (not headers and region.is_table)


def _place(waiting: list[tuple[Line, int]], region: Region, labels: NDArray[np.bool_]) -> None:
    """File the lines between data rows. One with labels in full is a series without values."""
    last_text = max((i for i, (_, sort) in enumerate(waiting) if sort == _TEXT), default=-1)
    for i, (line, sort) in enumerate(waiting):
        labelled = labels.sum() > 1 and (line.kinds[labels] > GAP).mean() > 0.5
        under_header = bool(region.rows) or 0 <= last_text < i
        if sort == _VACANT and under_header and (labelled or (line.kinds == GAP).sum() > 1):
            region.rows.append(line)
        else:
            (region.notes if region.rows else region.above).append(line)


def with_stated_header(region: Region, header_rows: int) -> tuple[Region, list[Line]]:
    """The region with nothing about its rows guessed, and the lines that name its columns.

    A line of text with only its first cell is a title or a note. The user may have counted the
    titles among the header's rows, or not.
    """
    lines = region.lines
    titles = list(takewhile(_is_remark, lines))
    start = len(titles) + header_rows
    if 0 < len(titles) < header_rows < len(lines):
        data_begin_there = (
            lines[header_rows].is_like_data and not lines[header_rows - 1].is_like_data
        )
        start = header_rows if data_begin_there else start
    rows = [line for line in lines[start:] if not _is_remark(line)]
    if not rows:
        raise InputError(f"No row is left below --header-rows {header_rows} (header_rows=).")
    notes = [line for line in lines[start:] if _is_remark(line)]
    return Region(region.sheet, lines[:start], rows, notes), lines[len(titles) : start]


def _is_remark(line: Line) -> bool:
    return line.reach == 1 and not line.numbers


def choose(
    titles: Sequence[str], sizes: Sequence[int], table: int | str | None, record: Record
) -> int:
    """The position of the table that `table` names, or else of the first of some size."""
    shown = [f"{i} ({shorten(title)})" if title else str(i) for i, title in enumerate(titles, 1)]
    if table is None:
        # Notes and lists of contents happen to contain numbers too.
        enough = min(max(100, max(sizes) / 50), max(sizes) / 4)
        matches = [i for i, size in enumerate(sizes) if size >= enough][:1]
    else:
        wanted = label(table).casefold()
        names = [title.casefold() for title in titles]
        matches = [i for i, name in enumerate(names) if name == wanted and isinstance(table, str)]
        if not matches and wanted.isdecimal():
            matches = [i for i in range(len(titles)) if i + 1 == int(wanted)]
        elif not matches:
            matches = [i for i, name in enumerate(names) if wanted in name]
    if len(matches) != 1:
        problem = "Several tables match" if matches else "No table matches"
        raise InputError(f"{problem} {table!r}. The file has: {', '.join(shown[:40])}.")
    if len(titles) > 1:
        record.step(Did.READ_TABLE, table=shown[matches[0]], tables=len(titles))
    return matches[0]
