"""Labelled tables as CSV files that are safe to open in a spreadsheet."""

import csv
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

import pandas as pd

from factorcount.errors import InputError
from factorcount.reading.cells.dates import show
from factorcount.reading.cells.numbers import is_number
from factorcount.writing import OwnFiles

SAVED = ("factors.csv", "loadings.csv", "residuals.csv", "scaling.csv", "rolling.csv")

_STARTS_A_FORMULA = ("=", "+", "-", "@")


def save_tables(folder: Path, tables: Mapping[str, pd.DataFrame], origin: str = "") -> list[Path]:
    """Write all of the files or none, and remove those that we saved there of another panel.

    `origin` stands for the panel. Without one, nothing that is there is known to be of this panel.
    """
    if folder.is_file():
        raise InputError(f"{folder} is a file, not a folder.")
    own = OwnFiles(folder, earlier=_saved_earlier(folder))
    for name in tables:
        if not own.is_free(name):
            raise InputError(
                f"{folder / name} was not written by factorcount, or has been edited since. Move "
                "it, or save to another folder."
            )
    stale = [] if origin and origin == own.origin else [n for n in own.names if n in SAVED]
    own.origin = origin
    own.write({name: _as_csv(table) for name, table in tables.items()}, removing=stale)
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


def _saved_earlier(folder: Path) -> Iterator[str]:
    """Files of a folder that has no list, which are known by how they fit one another."""

    def rows(name: str) -> list[list[str]]:
        with (folder / name).open(encoding="utf-8", newline="") as file:
            return list(csv.reader(file))

    with suppress(OSError, ValueError, IndexError, csv.Error):
        if rows("rolling.csv")[0] == ["end", "count", "least", "greatest"]:
            yield "rolling.csv"
    with suppress(OSError, ValueError, IndexError, csv.Error):
        factors, loadings, residuals = map(rows, SAVED[:3])
        names = factors[0][1:]
        fit = loadings[0][1:] == names and residuals[0][1:] == [row[0] for row in loadings[1:]]
        if fit and all(re.fullmatch(r"F\d+", name) for name in names):
            yield from SAVED[:3]
            header, *scaling = rows("scaling.csv")
            if header[1:] == ["mean", "scale"] and [row[0] for row in scaling] == residuals[0][1:]:
                yield "scaling.csv"
