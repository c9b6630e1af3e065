"""Ordered categories: names where they label the rows, and their codes where they are data."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from factorcount.reading.cells.labels import label
from factorcount.reading.cells.numbers import is_gap, is_number


class Coded(str):
    """A category that has a number of its own, as Stata's labelled values do."""

    code: float


def with_labels(codes: pd.Series, labels: pd.Series) -> pd.Categorical:
    """Ordered categories that are called by their `labels`, and remember their `codes`."""
    categories = {}
    for code, name in labels.groupby(codes).first().items():
        categories[code] = Coded(label(name))
        categories[code].code = code
    names = pd.Index(list(categories.values()), dtype=object)
    places = pd.Index(list(categories)).get_indexer(codes)
    return pd.Categorical.from_codes(places, names, ordered=True)


def as_codes(column: pd.Series, na_values: Iterable[str] = ()) -> pd.Series:
    """Ordered categories as their own numbers, or else as 1, 2, ... Any other column is kept."""
    if not (isinstance(column.dtype, pd.CategoricalDtype) and column.cat.ordered):
        return column
    categories = list(column.cat.categories)
    if all(is_number(name) and not isinstance(name, Coded) for name in categories):
        return column
    codes = [
        np.nan if is_gap(label(name)) or label(name) in na_values else getattr(name, "code", place)
        for place, name in enumerate(categories, 1)
    ]
    values = np.array([*codes, np.nan], dtype=float)[column.cat.codes]
    return pd.Series(values, column.index, name=column.name)
