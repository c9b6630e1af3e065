"""Reading a stored CSV table, also after a spreadsheet has saved it again."""

from pathlib import Path

import pandas as pd

from factorcount.errors import InputError

_TEXT = {"model", "innovation", "estimator", "metric", "status", "message"}


def read_table(path: Path, columns: list[str]) -> pd.DataFrame:
    """The named columns of a table. A file that is absent gives no rows."""
    if not path.exists():
        return pd.DataFrame(columns=columns)
    try:
        table = pd.read_csv(path, dtype=str, keep_default_na=False)[columns]
        for name in set(columns) - _TEXT:
            table[name] = pd.to_numeric(table[name])
    except (ValueError, KeyError) as error:
        raise InputError(f"{path} is not a table of {', '.join(columns)}: {error}") from None
    return table
