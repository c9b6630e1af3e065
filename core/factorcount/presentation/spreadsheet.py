"""A labelled table as a CSV file that is safe to open in a spreadsheet."""

from pathlib import Path

import pandas as pd

from factorcount.reading.cells.dates import show
from factorcount.reading.cells.numbers import is_number

_STARTS_A_FORMULA = ("=", "+", "-", "@")


def save_csv(table: pd.DataFrame, path: Path) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    table = table.rename(index=_as_text, columns=_as_text)
    table.to_csv(path, index_label=_as_text(table.index.name), lineterminator="\n")
    return path


def no_formula(text: str) -> str:
    """The text, behind a quote if a spreadsheet would take it for a formula."""
    return f"'{text}" if text.lstrip().startswith(_STARTS_A_FORMULA) else text


def _as_text(name: object) -> str:
    text = show(name)
    return text if is_number(text) else no_formula(text)
