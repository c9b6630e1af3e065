"""The CSV tables of a results folder. They read the same after a spreadsheet has saved them."""

import csv
import re
from pathlib import Path

import numpy as np
import pandas as pd
from pandas.api.types import is_numeric_dtype

from factorcount.errors import InputError
from factorcount.reading.formats.text import decode
from factorcount.reading.record import Record
from factorcount.writing import write_atomic
from factorcount_experiments.store.layout import COLUMNS

_TEXT = {"model", "innovation", "estimator", "other", "metric", "status", "message"}
_FLOATS = {"value", "mcse", "milliseconds"}  # also where every one of them is whole
_QUOTED = re.compile(r"'+\s*[=+@-]")


def write_csv(path: Path, table: pd.DataFrame) -> None:
    """Text that a spreadsheet would take for a formula goes behind a quote."""
    texts = [name for name, kind in table.dtypes.items() if not is_numeric_dtype(kind)]
    quoted = {name: table[name].astype(object).map(_quoted) for name in texts}
    table = table.assign(
        **{name: own for name, own in quoted.items() if (own != table[name]).any()}
    )
    write_atomic(path, table.to_csv(index=False, float_format="%.12g", lineterminator="\n"))


def read_table(path: Path) -> pd.DataFrame:
    """One of `layout.TABLES`. A file that is absent gives no rows."""
    columns = COLUMNS[path.name]
    if not path.exists():
        return pd.DataFrame(columns=columns)
    try:
        cells = read_cells(path, "estimator")
        return pd.DataFrame({name: _typed(name, cells[name.lower()]) for name in columns})
    except (ValueError, KeyError, csv.Error) as error:
        raise InputError(f"{path} is not a table of {', '.join(columns)}. {error}") from None


def read_cells(path: Path, heading: str) -> dict[str, list[str]]:
    """The columns by their names in lower case, from the line with `heading` on."""
    lines = decode(path.read_bytes(), None, Record()).splitlines()
    top = next((k for k, line in enumerate(lines) if heading in line.lower()), None)
    if top is None:
        raise ValueError(f"It has no column {heading}.")
    separator = max(",;\t|", key=lines[top].count)
    header, *rows = csv.reader(lines[top:], delimiter=separator, skipinitialspace=True)
    names = [name.strip().lower() for name in header]
    rows = [row + [""] * (len(names) - len(row)) for row in rows]
    rows = [row for row in rows if row[names.index(heading)].strip()]
    return {name: [row[k].strip() for row in rows] for k, name in enumerate(names)}


def _quoted(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and _QUOTED.match(f"'{cell}") else cell


def _typed(name: str, cells: list[str]) -> pd.Series | np.ndarray:
    if name in _TEXT:
        return pd.Series([cell[1:] if _QUOTED.match(cell) else cell for cell in cells], dtype=str)
    numbers = np.array([float(cell.replace(",", ".") or "nan") for cell in cells])
    return numbers if name in _FLOATS or (numbers % 1).any() else numbers.astype(int)
