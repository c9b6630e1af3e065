"""Labelled tables as CSV files that are safe to open in a spreadsheet."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from factorcount.cells.dates import show
from factorcount.cells.numbers import is_number
from factorcount.errors import InputError
from factorcount.writing import OwnFiles

SAVED = ("factors.csv", "loadings.csv", "residuals.csv", "scaling.csv", "rolling.csv")

_STARTS_A_FORMULA = ("=", "+", "-", "@")


def save_tables(folder: Path, tables: Mapping[str, pd.DataFrame], origin: str = "") -> list[Path]:
    """Write all of the files or none, and remove those that we saved there of another panel.

    `origin` stands for the panel. Without one, nothing that is there is known to be of this panel.
    """
    if folder.is_file():
        raise InputError(f"{folder} is a file, not a folder.")
    ours = OwnFiles(folder)
    texts = {name: _as_csv(table) for name, table in tables.items()}
    for name, text in texts.items():
        if not ours.is_free(name, text):
            raise InputError(
                f"{folder / name} was not written by factorcount, or has been edited since. Move "
                "it, or save to another folder."
            )
    stale = [] if origin and origin == ours.origin else [n for n in ours.names if n in SAVED]
    ours.origin = origin
    ours.write(texts, removing=stale)
    return [folder / name for name in tables]


def no_formula(text: str) -> str:
    """The text, behind a quote if a spreadsheet would take it for a formula."""
    return f"'{text}" if text.lstrip().startswith(_STARTS_A_FORMULA) else text


def _as_csv(table: pd.DataFrame) -> str:
    table = table.rename(index=_as_text, columns=_as_text)
    return table.to_csv(index_label=_as_text(table.index.name), lineterminator="\n")


def _as_text(name: object) -> str:
    text = show(name)
    return text if is_number(text) else no_formula(text)
