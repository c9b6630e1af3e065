"""A year in one column and its months or quarters in the next: a short cycle under a count."""

import re
from collections.abc import Hashable
from typing import NamedTuple

import numpy as np
import pandas as pd

from factorcount.reading.cells import axes
from factorcount.reading.cells.labels import TIME_NAME, key, labels_of
from factorcount.reading.cells.numbers import as_floats, holds_numbers
from factorcount.reading.cells.spellings import spelled

TOTAL = "total"  # stands for the label of a row that sums up its year

_WIDEST = 4  # columns among which the year is looked for


class Cycle(NamedTuple):
    """`is_guess` if the second column could as well name the series of a long table."""

    year: Hashable
    part: Hashable
    is_guess: bool


def find_cycle(table: pd.DataFrame) -> Cycle | None:
    for j in range(min(_WIDEST, table.shape[1] - 2)):
        years = as_floats(table.iloc[:50_000, j].to_numpy())
        years = years[np.isfinite(years)]
        if len(set(years)) > len(years) / 2 or not axes.are_years(years):
            continue
        year, part = table.columns[j : j + 2]
        words = list(labels_of(table[part]))
        distinct = list(dict.fromkeys(words))
        if _is_spelled_out(distinct):
            return Cycle(year, part, is_guess=False)
        if len(distinct) not in axes.PARTS_OF_A_YEAR or not axes.is_cycle(words):
            continue
        if _is_unnamed(part) or TIME_NAME.fullmatch(key(part)):
            return Cycle(year, part, is_guess=False)
        # Names in alphabetical order, or beside one or two measures, are those of series.
        is_listed = distinct == sorted(distinct) and not any(map(str.isdigit, "".join(distinct)))
        measures = sum(holds_numbers(column) for _, column in table.iloc[:, j + 2 : j + 9].items())
        if not is_listed and measures > 2:
            return Cycle(year, part, is_guess=True)
    return None


def joined(years: pd.Series, parts: pd.Series) -> pd.Series:
    """Each row's year and part as one label, which is a date wherever the part can be read."""
    words = pd.Series(labels_of(parts), parts.index)
    text = pd.Series(labels_of(years), years.index, name=years.name) + " " + words
    distinct = [word for word in words.unique() if word]
    if _is_spelled_out(distinct):
        whole_years = [word for word in distinct if not _is_part(word)]
        return text.mask(words.isin(whole_years), TOTAL)
    return text


def turns(words: np.ndarray) -> np.ndarray | None:
    """For months or quarters that run on, how many new years have begun by each."""
    if len(set(words)) not in axes.PARTS_OF_A_YEAR or not axes.is_cycle(list(words)):
        return None
    places = {word: _place_in_year(word) for word in set(words)}
    steps = np.diff([places[word] for word in words])
    if len(set(places.values())) < len(places) or np.median(steps) < 0:
        return None
    return np.append(0, np.cumsum(steps < 0))


def _place_in_year(word: str) -> int:
    if _is_part(word) and (date := spelled(f"2000 {word}")):
        return date.month
    return int(re.sub(r"\D", "", word) or 0)


def _is_spelled_out(words: list[str]) -> bool:
    """Whether the words are months or quarters, but for one or two such as "Year" or "M13"."""
    known = sum(map(_is_part, words[:40]))
    return known >= 4 and len(words) <= known + 2


def _is_part(word: str) -> bool:
    return not word.isdecimal() and bool(word) and spelled(f"2000 {word}") is not None


def _is_unnamed(name: Hashable) -> bool:
    return isinstance(name, int) or key(name).rstrip("0123456789") in ("", "column", "unnamed")
