"""The table that is to be read, out of all that a file holds."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from factorcount.cells.dates import is_dated
from factorcount.cells.labels import distinct, is_summary, is_time_name
from factorcount.cells.numbers import parse_number
from factorcount.errors import InputError
from factorcount.reading import header
from factorcount.reading.grid import (
    DATE,
    GAP,
    QUANTITY,
    WORD,
    Kinds,
    Line,
    Role,
    Sheet,
    Table,
    Typed,
    classify,
    classify_sheet,
    new_roles,
    whole_table,
)
from factorcount.reading.options import Options
from factorcount.reading.regions import Region, choose, find_regions, with_stated_header
from factorcount.reading.size import as_table
from factorcount.record import Did, Doubt, Record

WAY_OUT = (
    "The layout can be stated with --header-rows, --label-columns, and --transpose or "
    "--no-transpose (header_rows=, label_columns=, transpose=)."
)


@dataclass(frozen=True, eq=False)
class Source:
    """A table, and what the account needs to know of the file around it."""

    table: Table
    kinds: Kinds  # of its whole sheet
    lines: pd.Index  # what the sheet's rows are called
    elsewhere: int  # how many numbers the other sheets have
    region: str
    remarks: str = ""
    separator: str | None = ","


def from_frame(frame: pd.DataFrame, record: Record, name: str = "", elsewhere: int = 0) -> Source:
    table = whole_table(as_table(frame), record)
    index = table.cells.index
    levels = [index.get_level_values(i) for i in range(index.nlevels)]
    timed = [level for level in levels if is_dated(level) or is_time_name(level.name)]
    recurs = bool(timed) and timed[0].nunique() <= 0.75 * len(table)
    if recurs and (len(levels) > 1 or not table.is_numeric.all()):
        # A long table that is indexed by date, or by series and date.
        cells = table.cells.reset_index(allow_duplicates=True)
        table = whole_table(cells.set_axis(distinct(cells.columns), axis=1), record)
    region = f"all of {name or 'the table'}: {len(table):,} x {table.width:,} cells"
    return Source(table, table.kinds, table.cells.index, elsewhere, region)


def from_typed(tables: Sequence[Typed], options: Options, record: Record) -> Source:
    if options.table is not None and not tables[0].name:
        raise InputError("This kind of file holds one table, so there is none to choose.")
    if options.header_rows not in (None, 0, 1):
        raise InputError("This kind of file names its own columns. Leave out --header-rows.")
    sizes = [table.cells.size for table in tables]
    chosen = tables[choose([table.name for table in tables], sizes, options.table, record)]
    elsewhere = sum(_numbers(classify(other.cells)) for other in tables if other is not chosen)
    return from_frame(chosen.cells, record, chosen.name, elsewhere + chosen.loose)


def from_sheets(sheets: Sequence[Sheet], options: Options, record: Record) -> Source:
    kinds = {sheet: classify_sheet(sheet) for sheet in sheets}
    is_stated = options.header_rows is not None
    regions = [each for sheet in sheets for each in find_regions(sheet, kinds[sheet], is_stated)]
    if not regions:
        raise InputError(f"The file has no rows of numbers. {WAY_OUT}")
    offered = [region for region in regions if region.is_table] or regions[-1:]
    sizes = [sum(line.numbers for line in region.lines) for region in offered]
    chosen = offered[choose([region.title for region in offered], sizes, options.table, record)]

    sheet = chosen.sheet
    roles = new_roles(kinds[sheet], Role.LEFT_OVER)
    for region in offered:
        if region.sheet is sheet and region is not chosen:
            roles[_places(region.lines)] = Role.OTHER_TABLES
    table = _to_table(chosen, roles, options, record)
    lines = table.cells.index
    place = f"lines {lines[0]:,} to {lines[-1]:,}, {table.width:,} columns"
    remarks = (line.cells[:20] for region in regions for line in region.above + region.notes)
    return Source(
        table,
        kinds[sheet],
        lines=pd.Index([number for number, _ in sheet.rows], name="line"),
        elsewhere=sum(_numbers(kinds[other]) for other in sheets if other is not sheet),
        region=place + (f", of sheet {sheet.name!r}" if sheet.name else ""),
        remarks=" ".join(str(cell) for cells in remarks for cell in cells),
        separator=sheet.separator,
    )


def _to_table(region: Region, roles: np.ndarray, options: Options, record: Record) -> Table:
    """The region's cells under their names, indexed by line number."""
    if options.header_rows is not None:
        region, stated = with_stated_header(region, options.header_rows)
    rows, totals = _without_totals(region.rows)
    if options.header_rows is None:
        names, top = header.find_header(region.above, rows)
    else:
        names = header.joined([header.names_in(line) for line in stated]) if stated else None
        top = 0
    heading = region.above + rows[:top]
    rows = rows[top:]
    repeated = [line for line in region.notes if any(line.cells == h.cells for h in heading)]
    roles[_places(heading + repeated)] = Role.LABELS
    roles[_places(totals)] = Role.TOTALS
    if skipped := sorted(line.number for line in region.notes + totals):
        record.step(Did.SKIPPED_LINES, lines=skipped)

    kinds = np.array([line.kinds for line in rows])
    if region.sheet.separator is not None:
        usual = Counter(len(line.cells) for line in rows).most_common(1)[0][0]
        if names is not None and len(names) == usual - 1 and kinds[:, usual - 1].mean() > GAP:
            names = ["", *names]  # R leaves the column of row names out of the header
        _check_lengths(rows, max(usual, len(names or [])), usual, region.sheet.separator, record)
    cells = np.full(kinds.shape, "", dtype=object)
    for row, line in zip(cells, rows, strict=True):
        row[: len(line.cells)] = line.cells
    for word in options.na_values:
        kinds[(kinds == WORD) & (cells == word)] = GAP

    if names is None:
        record.step(Did.FOUND_NO_HEADER)
        used = np.flatnonzero(kinds.any(axis=0))
        columns: list = list(range(len(used)))
    else:
        names = names + [""] * (kinds.shape[1] - len(names))
        used = _columns_in_use(np.array(names) != "", kinds, record)
        columns = distinct(names[j] or ("" if j == used[0] else f"column {j + 1}") for j in used)
    index = pd.Index([line.number for line in rows], name="line")
    frame = as_table(pd.DataFrame(cells[:, used], index, columns, dtype=object, copy=False))
    return Table(frame, kinds[:, used], np.array(_places(rows)), used, roles, record)


def _columns_in_use(is_named: np.ndarray, kinds: Kinds, record: Record) -> np.ndarray:
    """Of the columns without a name, flags and spacers are left out."""
    numbers = (kinds >= QUANTITY).sum(axis=0)
    is_flag = np.append(False, ((numbers > 0) & is_named)[:-1]) & ~is_named & (numbers == 0)
    is_flag &= is_flag.sum() >= 3
    if kinds[:, is_flag].any():
        record.step(Did.SKIPPED_FLAGS)
    is_filled = kinds.any(axis=0)
    is_spacer = ~is_named & (numbers > 0) & (numbers <= min(2, len(kinds) / 10))
    is_spacer &= is_named.sum() > (is_named | is_filled).sum() / 2
    is_spacer[: is_named.argmax()] = False  # a year that is written once stands there
    return np.flatnonzero((is_filled | is_named) & ~is_flag & ~is_spacer)


def _without_totals(rows: list[Line]) -> tuple[list[Line], list[Line]]:
    """The rows, and apart from them any last ones that are called totals or are their sum."""
    stop = len(rows)
    while stop > 1 and DATE not in (last := rows[stop - 1]).kinds:
        first = next(cell for cell in last.cells if cell != "")
        if not (is_summary(first) or _is_sum(last, rows[: stop - 1])):
            break
        stop -= 1
    return rows[:stop], rows[stop:]


def _is_sum(last: Line, rows: list[Line]) -> bool:
    columns = [j for j, cell in enumerate(last.cells) if parse_number(cell, ".")][:8]
    for j in columns:
        total = sum(parse_number(row.cells[j], ".") or 0 for row in rows if j < len(row.cells))
        if not np.isclose(total, parse_number(last.cells[j], ".") or 0, rtol=1e-4, atol=0):
            return False
    return len(columns) > 2 and len(rows) > 3


def _check_lengths(rows: list[Line], most: int, usual: int, separator: str, record: Record) -> None:
    """A cell too many or too few would move every later value to the wrong series."""
    short = [r.number for r in rows if len(r.cells) < usual and r.filled > 2 and r.numbers]
    for line in rows:
        too_long = len(line.cells) > most and line.reach > most
        if too_long or (separator == " " and short[:1] == [line.number]):
            raise InputError(
                f"Line {line.number} has {len(line.cells)} cells where the others have {usual}. "
                f"Look for a missing value or an unquoted {separator!r} there."
            )
    if short:
        record.warn(Doubt.SHORT_LINES, lines=short)


def _places(lines: list[Line]) -> list[int]:
    return [line.place for line in lines]


def _numbers(kinds: Kinds) -> int:
    return int(np.count_nonzero(kinds >= QUANTITY))
