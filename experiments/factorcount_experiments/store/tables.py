"""Reading a stored CSV table, also after a spreadsheet has saved it again."""

from io import StringIO
from pathlib import Path

import pandas as pd

from factorcount.errors import InputError
from factorcount.reading.formats.text import decode
from factorcount.reading.record import Record

_TEXT = {"model", "innovation", "estimator", "other", "metric", "status", "message"}
_FLOATS = {"value", "mcse"}  # also where every one of them is whole


def read_table(path: Path, columns: list[str]) -> pd.DataFrame:
    """The named columns of a table. A file that is absent gives no rows."""
    if not path.exists():
        return pd.DataFrame(columns=columns)
    try:
        lines = decode(path.read_bytes(), None, Record()).splitlines()
        top = next(k for k, line in enumerate(lines) if "estimator" in line.lower())
        separator = max(",;\t|", key=lines[top].count)
        text = StringIO("\n".join(lines[top:]))
        table = pd.read_csv(text, sep=separator, dtype=str, na_filter=False, skipinitialspace=True)
        spelling = {name.lower(): name for name in columns}
        table.columns = [spelling.get(name.strip().lower(), name) for name in table]
        table = table[columns].apply(lambda cells: cells.str.strip())
        table = table[table["estimator"] != ""].reset_index(drop=True)
        for name in set(columns) - _TEXT:
            numbers = pd.to_numeric(table[name].str.replace(",", "."))
            table[name] = numbers.astype(float) if name in _FLOATS else numbers
    except (ValueError, KeyError, StopIteration) as error:
        raise InputError(f"{path} is not a table of {', '.join(columns)}. {error}") from None
    return table
