"""Signs in a finished panel that the file was misread, whatever rule read it."""

import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from factorcount.reading.cells import axes
from factorcount.reading.cells.dates import is_dated, show
from factorcount.reading.cells.labels import label
from factorcount.reading.options import Options
from factorcount.reading.panel import items, selection
from factorcount.spectrum import Floats
from factorcount.words import listing

_FEWEST = 8  # values, for their order to mean anything
_OUT_OF_SCALE = 1000  # times the size of the other series of the same name
_REPEAT_NUMBER = re.compile(r" \(\d+\)$")


def warnings(panel: pd.DataFrame, options: Options) -> Iterator[str]:
    X = panel.to_numpy()
    if options.label_columns is None and (counters := _counters(X)).any():
        yield (
            f"The series {listing(panel.columns[counters])} may count or name the rows. "
            "If so, give "
            f"{selection.advice(panel.columns[counters])}, or say how many columns are labels with "
            "--label-columns N (label_columns=)."
        )
    if options.header_rows is None and (row := _header_row(X)) is not None:
        yield (
            f"The values at {show(panel.index[row])} run in order, as a header's do. If they are "
            "one, say how many rows the header has with --header-rows N (header_rows=)."
        )
    if not (options.keep or is_dated(panel.index)) and (others := items.about_others(panel)):
        yield others
    if names := _out_of_scale(panel):
        yield (
            f"{listing(names)} is far larger than the other series of that name, and may be "
            "another measure. If a further row of the header says so, give --header-rows N "
            "(header_rows=)."
        )


def _counters(X: Floats) -> np.ndarray:
    """Series that step evenly; and a first one that alone holds distinct whole numbers."""
    is_counter = np.zeros(X.shape[1], dtype=bool)
    if len(X) < _FEWEST:
        return is_counter
    with np.errstate(invalid="ignore", over="ignore"):
        begins_evenly = np.isclose(X[2] - X[1], X[1] - X[0], rtol=1e-9, atol=0)
    for j in np.flatnonzero(begins_evenly):
        is_counter[j] = np.isfinite(X[:, j]).all() and axes.is_evenly_spaced(X[:, j])
    is_whole = (X[:100] == X[:100].round()).all(axis=0)
    if is_whole[0] and is_whole.sum() == 1 and X.shape[1] > 2:
        is_counter[0] |= len(set(X[:, 0])) == len(X)
    return is_counter


def _header_row(X: Floats) -> int | None:
    """A row that runs in order across the series, where no more than one other does."""
    if X.shape[1] < _FEWEST or len(X) < _FEWEST:
        return None
    rising = (X[:, 1:] >= X[:, :-1]).all(axis=1)
    falling = (X[:, 1:] <= X[:, :-1]).all(axis=1)
    in_order = np.flatnonzero((rising | falling) & (X[:, 0] != X[:, -1]))
    if len(in_order) > 2:
        return None
    rows = (i for i in in_order if axes.numbers_run(X[i]) or axes.are_years(X[i]))
    return next((int(i) for i in rows if i < 3 or axes.is_evenly_spaced(np.unique(X[i]))), None)


def _out_of_scale(panel: pd.DataFrame) -> list[str]:
    namesakes = defaultdict(list)
    for j, name in enumerate(panel.columns):
        namesakes[_REPEAT_NUMBER.sub("", label(name))].append(j)
    sentences = []
    for columns in namesakes.values():
        if len(columns) > 1:
            sizes = panel.iloc[:, columns].abs().median().sort_values().dropna()
            if len(sizes) > 1 and sizes.iloc[-1] / _OUT_OF_SCALE > sizes.iloc[-2] > 0:
                sentences.append(label(sizes.index[-1]))
    return sentences
