"""`read_panel`: the stages of reading, in order."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, cast

import numpy as np
import pandas as pd

from factorcount.errors import InputError, unknown
from factorcount.reading import account, formats
from factorcount.reading.cells import dates
from factorcount.reading.cells.kinds import QUANTITY, count_numbers
from factorcount.reading.cells.labels import label
from factorcount.reading.formats.sheet import Sheet, Typed
from factorcount.reading.layout.blocks import classify, find_blocks
from factorcount.reading.layout.choice import choose
from factorcount.reading.layout.orientation import dated_columns, flipped
from factorcount.reading.layout.table import to_table
from factorcount.reading.ledger import OTHER_TABLES
from factorcount.reading.options import Options
from factorcount.reading.panel import convert, long
from factorcount.reading.panel.frequency import warn_if_mixed
from factorcount.reading.panel.gap_codes import without_gap_codes
from factorcount.reading.panel.timeline import find_timeline
from factorcount.reading.publishers import french
from factorcount.reading.record import RECORD_KEY, Record
from factorcount.reading.tables import as_table


def read_panel(
    path: str | os.PathLike[str],
    *,
    table: int | str | None = None,
    transpose: bool = False,
    date_column: str | None = None,
    series_column: str | Iterable[str] | None = None,
    value_column: str | None = None,
    where: Mapping[str, Any] | None = None,
    frequency: str | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    na_values: str | float | Iterable[str | float] | None = None,
    transform_codes: bool | Literal["levels"] = True,
) -> pd.DataFrame:
    """Read a wide or long table from text, a workbook, or a Parquet, Stata, MATLAB, R or .npy file.

    The layout is found from the file. Where it is ambiguous, an `InputError` names the option
    that settles it.

    Parameters
    ----------
    table : int or str, optional
        Among several tables or sheets: its number, from 1, or part of its title.
    transpose : bool
        The file has a row for each series. Not needed if its header holds dates.
    date_column, series_column, value_column : str, optional
        The columns of a long table. Several series columns give a series for each combination.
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

    Returns
    -------
    DataFrame
        Floats, periods by series, with NaN for gaps. `describe_reading` says how it was read.
    """
    if frequency is not None and frequency not in dates.FREQUENCIES:
        raise unknown("frequency", frequency, dates.FREQUENCIES)
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal must be '.' or ','; got {decimal!r}.")
    options = Options(
        date_column=date_column,
        series_columns=_words(series_column),
        value_column=value_column,
        where={name: _words(values) for name, values in (where or {}).items()},
        frequency=frequency,
        dayfirst=dayfirst,
        decimal=decimal,
        na_values=_words(na_values),
        transform_codes=transform_codes,
    )
    record = Record()
    content = formats.load(Path(path).expanduser(), encoding, record)
    if content and isinstance(content[0], Typed):
        cells, region = _from_typed(cast(Sequence[Typed], content), table, record)
        options = replace(options, comma_separated=True)
    else:
        cells, region, options = _from_sheets(
            cast(Sequence[Sheet], content), table, options, record
        )
    cells = _oriented(long.select(cells, options, record), transpose, options, record)
    panel, codes = convert.to_panel(cells, options, record)
    if panel.empty:
        raise InputError(f"The file holds no series of numbers.{record.summary_of_dropped()}")
    panel = without_gap_codes(panel, na_values is not None, record)
    numbers = account.close(record, count_numbers(panel))

    panel = convert.coded(panel, codes, options, record)
    if panel.index.name in ("line", "column"):
        panel = panel.reset_index(drop=True)
    warn_if_mixed(panel, record)
    panel.attrs = {
        RECORD_KEY: {
            "steps": record.steps,
            "dropped": [(label(name), reason) for name, reason in record.dropped.items()],
            "warnings": record.warnings,
            "region": region,
            "orientation": record.orientation,
            "numbers": numbers,
        }
    }
    return panel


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
    blocks = []
    for sheet in sheets:
        kinds = classify(sheet)
        record.ledger.found += (numbers := int(np.count_nonzero(kinds >= QUANTITY)))
        blocks += (own := find_blocks(sheet, kinds))
        record.ledger.book(OTHER_TABLES, 0 if own else numbers)
    if not blocks:
        raise InputError("The file has no rows of numbers.")
    tables = [block for block in blocks if len(block.rows) > 2] or blocks[-1:]
    sizes = [block.numbers for block in tables]
    chosen = tables[choose([block.title for block in tables], sizes, table, record)]
    for block in blocks:
        if block is not chosen and (block in tables or block.sheet is not chosen.sheet):
            record.ledger.book(OTHER_TABLES, block.numbers)
        elif block is not chosen:  # too short to be offered as a table
            record.ledger.leave(f"line {block.rows[0].number}", block.numbers)

    notes = " ".join(str(c) for b in blocks for line in b.above + b.notes for c in line.cells[:20])
    options = french.with_gap_codes(options, notes, record)
    cells = as_table(to_table(chosen, record))
    region = f"lines {cells.index[0]:,} to {cells.index[-1]:,}, {cells.shape[1]:,} columns"
    region += f", of sheet {chosen.sheet.name!r}" * bool(chosen.sheet.name)
    return cells, region, replace(options, comma_separated=chosen.sheet.separator == ",")


def _oriented(
    cells: pd.DataFrame, transpose: bool, options: Options, record: Record
) -> pd.DataFrame:
    if transpose:
        record.steps.append("Transposed: each row of the file is a series.")
    elif _dates_run_across(cells, options):
        record.warnings.append(
            "The header holds dates, so the file was transposed: each of its rows is a series. "
            "Give --transpose (transpose=True) to confirm it."
        )
    else:
        return cells
    record.orientation = "a row for each series"
    return flipped(cells, record)


def _dates_run_across(cells: pd.DataFrame, options: Options) -> bool:
    if dates.is_dated(cells.index) or options.date_column is not None:
        return False
    across = dated_columns(cells.columns)
    if not across.any():
        return False
    return bool(across.all()) or find_timeline(cells.loc[:, ~across], options).kind != "dates"
