"""The CSV tables of a results folder. They read the same after a spreadsheet has saved them."""

import csv
import gzip
import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from pandas.api.types import is_numeric_dtype

from factorcount.decoding import decoded
from factorcount.errors import InputError
from factorcount.writing import OwnFiles
from factorcount_experiments.store.files import write_under_its_name
from factorcount_experiments.store.layout import COLUMNS, compressed

_TEXT = {"model", "innovation", "estimator", "other", "metric", "status", "message"}
_FLOATS = {"value", "mcse", "milliseconds"}  # also where every one of them is whole
_QUOTED = re.compile(r"'+\s*[=+@-]")


def write_csv(path: Path, table: pd.DataFrame, digits: int = 12) -> None:
    write_under_its_name(path, as_csv(table, digits))


def adopt(folder: Path, tables: Mapping[str, pd.DataFrame]) -> None:
    """Enter in the list of our files those that hold exactly these tables."""
    ours = OwnFiles(folder)
    texts = {name: as_csv(table) for name, table in tables.items()}
    if same := {name: text for name, text in texts.items() if ours.holds(name, text)}:
        ours.write(same)


def as_csv(table: pd.DataFrame, digits: int = 12) -> str:
    """Text that a spreadsheet would take for a formula goes behind a quote."""
    texts = [name for name, kind in table.dtypes.items() if not is_numeric_dtype(kind)]
    quoted = {name: table[name].astype(object).map(_quoted) for name in texts}
    table = table.assign(
        **{name: column for name, column in quoted.items() if (column != table[name]).any()}
    )
    return table.to_csv(index=False, float_format=f"%.{digits}g", lineterminator="\n")


def read_table(path: Path) -> pd.DataFrame:
    """One of `layout.TABLES`. A file that is absent gives no rows."""
    columns = COLUMNS[path.name]
    path = path if path.exists() else compressed(path)
    if not path.exists():
        return pd.DataFrame(columns=columns)
    try:
        cells = read_cells(path, "estimator")
        return pd.DataFrame({name: _typed(name, cells[name.lower()]) for name in columns})
    except (ValueError, KeyError, csv.Error) as error:
        raise InputError(f"{path} is not a table of {', '.join(columns)}. {error}") from None


def read_cells(path: Path, heading: str) -> dict[str, list[str]]:
    """The columns by their names in lower case, from the line with `heading` on."""
    data = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    lines = decoded(data)[0].splitlines()
    below = iter(lines)
    for line in below:
        separator = max(",;\t|", key=line.count)
        names = [name.strip(" \"'\xa0").lower() for name in line.split(separator)]
        if heading in names:
            break
    else:
        raise ValueError(f"It has no column {heading}.")
    below = (line for line in below if not line.startswith("#"))
    rows = list(csv.reader(below, delimiter=separator, skipinitialspace=True))
    rows = [row + [""] * (len(names) - len(row)) for row in rows]
    rows = [row for row in rows if row[names.index(heading)].strip()]
    for row in (row for row in rows if any(cell.strip() for cell in row[len(names) :])):
        raise ValueError(f"A row has more cells than the header: {separator.join(row)}")
    return {name: [row[k].strip() for row in rows] for k, name in enumerate(names) if name}


def _quoted(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and _QUOTED.match(f"'{cell}") else cell


def _typed(name: str, cells: list[str]) -> pd.Series | np.ndarray:
    if name in _TEXT:
        return pd.Series([cell[1:] if _QUOTED.match(cell) else cell for cell in cells], dtype=str)
    numbers = np.array([float(cell.replace(",", ".") or "nan") for cell in cells])
    return numbers if name in _FLOATS or (numbers % 1).any() else numbers.astype(int)
