"""`read_panel`: the stages of reading, in order."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, cast

import numpy as np
import pandas as pd

from factorcount.criteria.options import check_whole
from factorcount.errors import InputError, PanelWarning, unknown
from factorcount.reading import account, formats
from factorcount.reading.cells import dates
from factorcount.reading.cells.kinds import QUANTITY, count_numbers
from factorcount.reading.cells.labels import label
from factorcount.reading.formats.sheet import Sheet, Typed
from factorcount.reading.layout.blocks import Block, classify, filled_lines, find_blocks
from factorcount.reading.layout.choice import choose
from factorcount.reading.layout.stated import stated_block
from factorcount.reading.layout.table import to_table
from factorcount.reading.ledger import OTHER_TABLES
from factorcount.reading.options import Options
from factorcount.reading.panel import convert, long, plausibility, selection, stubs
from factorcount.reading.panel.frequency import warn_if_mixed
from factorcount.reading.panel.gap_codes import without_gap_codes
from factorcount.reading.panel.side import Transpose, with_time_down
from factorcount.reading.publishers import french
from factorcount.reading.record import RECORD_KEY, Reading, Record
from factorcount.reading.tables import as_table


def read_panel(
    path: str | os.PathLike[str],
    *,
    table: int | str | None = None,
    transpose: Transpose = False,
    header_rows: int | None = None,
    label_columns: int | None = None,
    date_column: str | Iterable[str] | None = None,
    series_column: str | Iterable[str] | None = None,
    value_column: str | None = None,
    where: Mapping[str, Any] | None = None,
    frequency: str | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    na_values: str | float | Iterable[str | float] | None = None,
    transform_codes: bool | Literal["levels"] = True,
    keep: str | Iterable[str] | None = None,
    drop: str | Iterable[str] | None = None,
) -> pd.DataFrame:
    """Read a wide or long table from text, a workbook, Parquet, Stata, MATLAB, R or NumPy.

    The layout is found from the file's structure. Where that leaves a guess, a `PanelWarning` or
    an `InputError` names the option that settles it.

    Parameters
    ----------
    table : int or str, optional
        Among several tables or sheets: its number, from 1, or part of its title.
    transpose : bool or "never"
        True if the file has a row for each series, and "never" if it has a column for each. By
        default it is transposed if its header holds dates.
    header_rows : int, optional
        How many rows name the columns. Their names are joined.
    label_columns : int, optional
        How many columns at the left label the rows. Every other column holds values.
    date_column, series_column, value_column : str, optional
        The columns of a long table. Several series columns give a series for each combination.
        Several date columns, such as a year and a week, are joined.
    where : mapping, optional
        Keep the rows in which each named column has this value, or one of these values.
    frequency : {"daily", "weekly", "monthly", "quarterly", "annual"}, optional
        What to keep of a table that mixes frequencies.
    dayfirst : bool, optional
        Whether 01/02/2020 is in February.
    decimal : {".", ","}, optional
    encoding : str, optional
    na_values : optional
        Further words or numbers that mark a gap.
    transform_codes : bool or "levels"
        Apply the codes of a FRED-MD or FRED-QD file. "levels" takes one difference fewer, for
        `estimate_trends`.
    keep, drop : str or list of str, optional
        The series to read, or to leave out: names, or patterns such as "Q*". `drop` also takes
        any other column of the file. What is not chosen is never parsed.

    Returns
    -------
    DataFrame
        Floats, periods by series, with NaN for gaps. `describe_reading` says how it was read.

    Examples
    --------
    >>> path = Path("prices.csv")
    >>> lines = ["date;oil;gas", "2020-01;63,7;2,02", "2020-02;55,7;1,91", "2020-03;32;1,79"]
    >>> _ = path.write_text("\\n".join(lines))
    >>> read_panel(path)  # doctest: +NORMALIZE_WHITESPACE
              oil   gas
    date
    2020-01  63.7  2.02
    2020-02  55.7  1.91
    2020-03  32.0  1.79
    """
    date_columns = _words(date_column)
    options = Options(
        date_column=date_columns[0] if date_columns else None,
        series_columns=_words(series_column),
        value_column=value_column,
        where={name: _words(values) for name, values in (where or {}).items()},
        frequency=frequency,
        dayfirst=dayfirst,
        decimal=decimal,
        na_values=_words(na_values),
        transform_codes=transform_codes,
        header_rows=header_rows,
        label_columns=label_columns,
        keep=_words(keep),
        drop=_words(drop),
    )
    _check(options, transpose)
    record = Record()
    content = formats.load(Path(path).expanduser(), encoding, record)
    if content and isinstance(content[0], Typed):
        cells, region = _from_typed(cast(Sequence[Typed], content), table, record)
        if header_rows not in (None, 0, 1):
            raise InputError("This kind of file names its own columns. Leave out --header-rows.")
        options = replace(options, comma_separated=True)
    else:
        cells, region, options = _from_sheets(
            cast(Sequence[Sheet], content), table, options, record
        )
    cells = long.select(cells, options, record)
    if len(date_columns) > 1:
        cells = stubs.with_one_date_column(cells, date_columns, record)
    cells, options = selection.without_dropped(cells, options, record)
    cells = stubs.without_marks(cells, record)
    cells, options = with_time_down(cells, transpose, options, record)
    panel, codes = convert.to_panel(cells, options, record)
    if panel.empty:
        advice = " ".join([*map(str, record.warnings), account.WAY_OUT])
        raise InputError(
            f"The file holds no series of numbers.{record.summary_of_dropped()} {advice}"
        )
    panel = without_gap_codes(panel, na_values is not None, record)
    numbers = account.close(record, count_numbers(panel))
    record.warnings += plausibility.warnings(panel, options)

    panel = convert.coded(panel, codes, options, record)
    if panel.index.name in ("line", "column"):
        panel = panel.reset_index(drop=True)
    warn_if_mixed(panel, record)
    reading = Reading(
        steps=list(map(str, record.steps)),
        dropped=[(label(name), reason) for name, reason in record.dropped.items()],
        warnings=list(map(str, record.warnings)),
        differenced=record.differenced,
        region=region,
        orientation=record.orientation,
        numbers=numbers,
    )
    panel.attrs = {RECORD_KEY: reading}
    for warning in reading.warnings:
        warnings.warn(warning, PanelWarning, stacklevel=2)
    return panel


def _check(options: Options, transpose: Transpose) -> None:
    if transpose not in (True, False, None, "never"):
        raise InputError(f'transpose must be True, False or "never"; got {transpose!r}.')
    for name in ("header_rows", "label_columns"):
        if getattr(options, name) is not None:
            check_whole(name, getattr(options, name), least=0)
    if options.frequency is not None and options.frequency not in dates.FREQUENCIES:
        raise unknown("frequency", options.frequency, dates.FREQUENCIES)
    if options.decimal not in (None, ".", ","):
        raise InputError(f"decimal must be '.' or ','; got {options.decimal!r}.")


def _words(value: Any) -> tuple[str, ...]:
    if value is None:
        return ()
    many = isinstance(value, Iterable) and not isinstance(value, str)
    return tuple(map(label, value if many else [value]))


def _from_typed(
    tables: Sequence[Typed], table: int | str | None, record: Record
) -> tuple[pd.DataFrame, str]:
    if table is not None and not tables[0].name:
        raise InputError("This kind of file holds one table, so there is none to choose.")
    chosen = tables[choose([t.name for t in tables], [t.cells.size for t in tables], table, record)]
    cells = convert.index_as_columns(as_table(chosen.cells))
    others = sum(count_numbers(other.cells) for other in tables if other is not chosen)
    record.ledger.found = count_numbers(cells) + others
    record.ledger.book(OTHER_TABLES, others)
    return cells, f"all of {chosen.name or 'the table'}: {len(cells):,} x {cells.shape[1]:,} cells"


def _from_sheets(
    sheets: Sequence[Sheet], table: int | str | None, options: Options, record: Record
) -> tuple[pd.DataFrame, str, Options]:
    """The chosen table's cells, where they lie, and the options that the file itself implies."""
    blocks: list[Block] = []
    for sheet in sheets:
        kinds = classify(sheet)
        numbers = int(np.count_nonzero(kinds >= QUANTITY))
        record.ledger.found += numbers
        of_sheet = find_blocks(sheet, kinds)
        if options.header_rows is not None and numbers and sum(map(_is_table, of_sheet)) < 2:
            of_sheet = [Block(sheet, [], filled_lines(sheet, kinds))]
        if not of_sheet:
            record.ledger.book(OTHER_TABLES, numbers)
        blocks += of_sheet
    chosen = _chosen_block(blocks, table, record)

    notes = " ".join(str(c) for b in blocks for line in b.above + b.notes for c in line.cells[:20])
    options = french.with_gap_codes(options, notes, record)
    header = None
    if options.header_rows is not None:
        chosen, header = stated_block(chosen.sheet, chosen.lines, options.header_rows)
    cells = as_table(to_table(chosen, record, header))
    region = f"lines {cells.index[0]:,} to {cells.index[-1]:,}, {cells.shape[1]:,} columns"
    if chosen.sheet.name:
        region += f", of sheet {chosen.sheet.name!r}"
    return cells, region, replace(options, comma_separated=chosen.sheet.separator == ",")


def _chosen_block(blocks: list[Block], table: int | str | None, record: Record) -> Block:
    if not blocks:
        raise InputError(f"The file has no rows of numbers. {account.WAY_OUT}")
    tables = list(filter(_is_table, blocks)) or blocks[-1:]
    sizes = [block.numbers for block in tables]
    chosen = tables[choose([block.title for block in tables], sizes, table, record)]
    for block in blocks:
        if block is chosen:
            continue
        if block in tables or block.sheet is not chosen.sheet:
            record.ledger.book(OTHER_TABLES, block.numbers)
        else:
            record.ledger.leave(f"line {block.rows[0].number}", block.numbers)
    return chosen


def _is_table(block: Block) -> bool:
    """Whether it is long enough to be offered as one."""
    return len(block.rows) > 2
