"""Published tables in their printed shape, from the `wide` folders of the built-in papers.

A paper's paper.yaml cites their source. To set numbers beside your own, see `agreement`.
"""

from pathlib import Path

import pandas as pd

from factorcount.errors import unknown


def table(name: str) -> pd.DataFrame:
    """One of those files, by its name without the ending."""
    files = {file.stem: file for file in Path(__file__).parent.glob("papers/*/wide/*.csv")}
    if name not in files:
        raise unknown("published table", name, files)
    return pd.read_csv(files[name])
