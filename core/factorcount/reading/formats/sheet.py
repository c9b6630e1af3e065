"""What every format hands on."""

from dataclasses import dataclass

import pandas as pd

from factorcount.reading.cells.kinds import Row


@dataclass(frozen=True, eq=False)
class Sheet:
    """Rows of cells whose layout is still to be found."""

    name: str
    rows: list[Row]
    separator: str | None = None  # of a text file


@dataclass(frozen=True, eq=False)
class Typed:
    """A table from a format that states its own columns and their types."""

    name: str
    cells: pd.DataFrame
