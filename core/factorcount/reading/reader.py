"""`read_panel`: open the file, choose a table in it, and make that a panel."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from factorcount.errors import InputError, unknown
from factorcount.reading.formats import load
from factorcount.reading.grid import Block, find_blocks, to_table
from factorcount.reading.record import Record, listing, shorten
from factorcount.reading.tabular import dates, wide
from factorcount.reading.tabular.convert import RECORD_KEY, as_table, tidy
from factorcount.reading.tabular.frequency import warn_if_mixed
from factorcount.reading.tabular.labels import label
from factorcount.reading.tabular.options import Options
from factorcount.reading.tabular.timeline import find_timeline
from factorcount.reading.text import decode, split_rows

_FRENCH = re.compile(r"Kenneth R\. French|CRSP database|Missing data are indicated by -99")
_FRENCH_GAPS = ("-99.99", "-999")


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
    transform_codes: bool = True,
) -> pd.DataFrame:
    """Read a CSV, TSV, xlsx, Parquet, Stata or .npy file, wide or long.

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
    transform_codes : bool
        Apply the codes of a FRED-MD or FRED-QD file.

    Returns
    -------
    DataFrame
        Floats, periods by series, with NaN for gaps. Its ``attrs`` tell `estimate` how it was read.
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
    cells, options = _open(Path(path).expanduser(), table, encoding, options, record)
    if transpose:
        cells = wide.flipped(cells)
        record.steps.append("Transposed: each row of the file is a series.")
    elif _dates_run_across(cells, options):
        cells = wide.flipped(cells)
        record.warnings.append(
            "The header holds dates, so the file was transposed: each of its rows is a series. "
            "Give --transpose (transpose=True) to confirm it."
        )
    panel = tidy(cells, options, record)
    if panel.empty:
        raise InputError(f"The file holds no series of numbers.{record.summary_of_dropped()}")
    if panel.index.name in ("line", "column"):
        panel = panel.reset_index(drop=True)
    warn_if_mixed(panel, record)
    _warn_of_gap_codes(panel, record)
    dropped = [(label(name), reason) for name, reason in record.dropped.items()]
    panel.attrs = {
        RECORD_KEY: {"steps": record.steps, "dropped": dropped, "warnings": record.warnings}
    }
    return panel


def _words(value: Any) -> tuple[str, ...]:
    if value is None:
        return ()
    many = isinstance(value, Iterable) and not isinstance(value, str)
    return tuple(map(label, value if many else [value]))


def _open(
    path: Path, table: int | str | None, encoding: str | None, options: Options, record: Record
) -> tuple[pd.DataFrame, Options]:
    """The chosen table's cells, and the options that the file itself implies."""
    content = load(path)
    if isinstance(content, pd.DataFrame):
        if table is not None:
            raise InputError("This kind of file holds one table, so there is none to choose.")
        return as_table(content), replace(options, comma_separated=True)
    separator = None
    if isinstance(content, bytes):
        text = decode(content, encoding, record)
        if not text.strip():
            raise InputError("The file is empty.")
        rows, separator = split_rows(text)
        content = {"": rows}
    blocks = [block for name, rows in content.items() for block in find_blocks(rows, name)]
    block = _choose(blocks, table, record)
    notes = " ".join(str(c) for b in blocks for _, cells in b.above + b.skipped for c in cells[:20])
    if _FRENCH.search(notes):
        options = replace(options, na_values=options.na_values + _FRENCH_GAPS)
        record.steps.append("Took -99.99 and -999 as gaps, as in Kenneth French's files.")
    cells = as_table(to_table(block, separator, record))
    return cells, replace(options, comma_separated=separator == ",")


def _choose(blocks: list[Block], table: int | str | None, record: Record) -> Block:
    if not blocks:
        raise InputError("The file has no rows of numbers.")
    blocks = [block for block in blocks if len(block.rows) > 2] or blocks[-1:]
    titles = [f"{i} ({shorten(b.title)})" if b.title else str(i) for i, b in enumerate(blocks, 1)]
    if table is None:
        # The first, unless it is a few notes that happen to contain numbers.
        enough = min(100, max(block.size for block in blocks) / 4)
        matches = [i for i, block in enumerate(blocks) if block.size >= enough][:1]
    else:
        wanted = label(table).casefold()
        names = [block.title.casefold() for block in blocks]
        matches = [i for i, name in enumerate(names) if name == wanted and isinstance(table, str)]
        if not matches and wanted.isdecimal():
            matches = [i for i in range(len(blocks)) if i + 1 == int(wanted)]
        elif not matches:
            matches = [i for i, name in enumerate(names) if wanted in name]
    if len(matches) != 1:
        problem = "Several tables match" if matches else "No table matches"
        raise InputError(f"{problem} {table!r}. The file has: {', '.join(titles[:40])}.")
    if len(blocks) > 1:
        others = "" if table is not None else "; choose another with --table (table=)"
        record.steps.append(f"Read table {titles[matches[0]]} of {len(blocks)}{others}.")
    return blocks[matches[0]]


def _dates_run_across(cells: pd.DataFrame, options: Options) -> bool:
    if dates.is_dated(cells.index) or options.date_column is not None:
        return False
    across = wide.dated_columns(cells.columns)
    if not across.any():
        return False
    return bool(across.all()) or find_timeline(cells.loc[:, ~across], options).kind != "dates"


def _warn_of_gap_codes(panel: pd.DataFrame, record: Record) -> None:
    """A code such as -999 that the file does not declare would pass for a huge value."""
    X = panel.to_numpy()
    for code in (-99.0, -99.9, -99.99, -999.0, -999.9, -999.99, -9999.0, -99999.0):
        coded = code == X
        others = np.fmin.reduce(np.where(coded, np.nan, X), axis=0) if coded.any() else None
        if others is not None and (suspect := coded.any(axis=0) & ~(others < 0.8 * code)).any():
            record.warnings.append(
                f"The value {code:g} in {listing(panel.columns[suspect])} looks like a code for a "
                f"gap. If it is, give --na-value={code:g} (na_values=)."
            )
