"""`read_panel`, and the description of what it did."""

import os
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from factorcount.cells import dates
from factorcount.cells.labels import label
from factorcount.criteria.options import check_whole
from factorcount.errors import InputError, PanelWarning, unknown
from factorcount.presentation.notes import worded
from factorcount.presentation.reading import described, reading_in_words
from factorcount.reading.options import Options, Transpose
from factorcount.reading.reader import read_file
from factorcount.reading.tables import WAY_OUT
from factorcount.record import RECORD_KEY, reading_of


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
    options = Options(
        table=table,
        transpose=transpose,
        header_rows=header_rows,
        label_columns=label_columns,
        date_columns=_words(date_column),
        series_columns=_words(series_column),
        value_column=value_column,
        where={name: _words(values) for name, values in (where or {}).items()},
        frequency=frequency,
        dayfirst=dayfirst,
        decimal=decimal,
        encoding=encoding,
        na_values=_words(na_values),
        transform_codes=transform_codes,
        keep=_words(keep),
        drop=_words(drop),
        gap_codes="take" if na_values is None else "warn",
    )
    _check(options)
    panel, account = read_file(Path(path).expanduser(), options)
    if panel.empty:
        record = account.record
        advice = " ".join([*map(worded, record.warnings), WAY_OUT])
        raise InputError(
            f"The file holds no series of numbers.{record.summary_of_dropped()} {advice}"
        )
    reading = reading_in_words(account)
    panel.attrs = {RECORD_KEY: reading}
    for warning in reading.warnings:
        warnings.warn(warning, PanelWarning, stacklevel=2)
    return panel


def describe_reading(panel: pd.DataFrame) -> str:
    """How `read_panel` read this panel: the region, the orientation, and what was left out.

    Returns
    -------
    str
        Text to print, which accounts for every number in the file.

    Examples
    --------
    >>> import pathlib, factorcount
    >>> _ = pathlib.Path("mine.csv").write_text("year,a,b\\n2001,1.5,2\\n2002,3,4.5\\n2003,2,1")
    >>> print(describe_reading(factorcount.read_panel("mine.csv")))  # doctest: +ELLIPSIS
    Region       lines 2 to 4, 3 columns
    Orientation  a column for each series
    ...
    """
    if (reading := reading_of(panel)) is None or not reading.numbers:
        raise InputError("describe_reading needs a panel as read_panel returned it.")
    return described(panel, reading)


def _check(options: Options) -> None:
    if (transpose := options.transpose) not in (True, False, None, "never"):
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
