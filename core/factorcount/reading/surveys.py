"""Questionnaires: a block of items, beside columns that say who answered, and when."""

from collections import Counter
from collections.abc import Hashable

import numpy as np
import pandas as pd

from factorcount.cells import dates
from factorcount.cells.labels import label, labels_of
from factorcount.cells.numbers import Coded, as_floats, is_gap, is_number, sample
from factorcount.reading.grid import Table
from factorcount.reading.selection import drop_flags
from factorcount.record import Doubt, Note

_FEWEST_ITEMS = 5
_FEWEST_ROWS = 30  # in fewer, any whole numbers take few values
_MOST_ANSWERS = 11  # a scale from 0 to 10
_ENOUGH_ROWS = 2000


def with_category_codes(table: Table, na_values: tuple[str, ...] = ()) -> Table:
    """Ordered categories as their own numbers, or else as 1, 2, ..."""
    coded = {}
    for j, dtype in enumerate(table.cells.dtypes):
        if not (isinstance(dtype, pd.CategoricalDtype) and dtype.ordered):
            continue
        if all(is_number(name) and not isinstance(name, Coded) for name in dtype.categories):
            continue
        codes = [
            np.nan if is_gap(label(name)) or label(name) in na_values else getattr(name, "code", k)
            for k, name in enumerate(dtype.categories, 1)
        ]
        coded[j] = np.array([*codes, np.nan], dtype=float)[table.column(j).cat.codes]
    return table.with_columns(coded)


def numeric_cells(table: Table) -> pd.DataFrame:
    table = with_category_codes(table)
    return table.only(table.is_numeric).cells


def has_items(table: Table) -> bool:
    return _scale(_answers(numeric_cells(table))) is not None


def is_steady(periods: pd.Index) -> bool:
    """Whether the rows come one by one at a steady pace, as periods do and people do not."""
    if periods.nunique() <= 0.75 * len(periods):
        return False
    if not dates.is_dated(periods):
        return periods.dtype.kind not in "iuf" or periods.is_monotonic_increasing
    steps = np.diff(np.unique(dates.days(periods)))
    pace = steps / np.median(steps) if len(steps) else steps
    return bool(np.sum((pace > 0.5) & (pace < 5)) >= 0.9 * len(steps))  # a long weekend is 4


def unlike_the_items(table: pd.DataFrame) -> Note | None:
    """The columns of numbers that are plainly unlike the items, if there are any."""
    answers = _answers(table)
    if (scale := _scale(answers)) is None:
        return None
    low, high = scale
    on_scale = {name: values for name, values in answers.items() if _is_on_scale(values, low, high)}
    # A few columns of two values, such as a sex or a consent, are no items of a longer scale.
    binary = [name for name, values in on_scale.items() if len(values) <= 2]
    odd = binary if len(binary) < min(_FEWEST_ITEMS, len(on_scale) / 2) and high - low > 2 else []
    others = [name for name in answers if name not in on_scale or name in odd]
    if not others:
        return None
    return Note(
        Doubt.UNLIKE_THE_ITEMS,
        items=len(answers) - len(others),
        low=low,
        high=high,
        others=others,
        flags=drop_flags(others),
    )


def answers_in_words(table: pd.DataFrame) -> Note | None:
    """The columns of text that share a few answers, as items that are not coded do."""
    if len(table) < _FEWEST_ROWS:
        return None
    answers = {
        name: frozenset(word for word in labels_of(column) if not is_gap(word))
        for name, column in table.items()
    }
    shared = Counter(words for words in answers.values() if 2 <= len(words) <= _MOST_ANSWERS)
    items = [name for name, words in answers.items() if shared[words] >= 3]
    if not items:
        return None
    return Note(Doubt.ANSWERS_IN_WORDS, names=items, words=sorted(answers[items[0]]))


def _answers(table: pd.DataFrame) -> dict[Hashable, np.ndarray]:
    """The distinct values in each column of numbers. Addresses such as 192.0.2.1 give NaN."""
    if len(table) < _FEWEST_ROWS or _is_plainly_continuous(table):
        return {}
    answers = {}
    for name, column in sample(table, _ENOUGH_ROWS).items():
        distinct = [cell for cell in column.unique() if not is_gap(cell)]
        values = np.unique(as_floats(np.array(distinct, dtype=object)))
        answers[name] = values[np.isfinite(values)] if np.isfinite(values).any() else values
    return {name: values for name, values in answers.items() if len(values)}


def _is_plainly_continuous(table: pd.DataFrame) -> bool:
    """A quick look, which spares most panels the search."""
    some = table.iloc[: 5 * _MOST_ANSWERS, :: table.shape[1] // 100 + 1]
    return bool((some.nunique() > _MOST_ANSWERS + 1).mean() > 0.75)


def _scale(answers: dict[Hashable, np.ndarray]) -> tuple[float, float] | None:
    """The least and the greatest answer of the items, if most of the columns are on one scale."""
    coarse = [values for values in answers.values() if len(values) > 1 and _is_coarse(values)]
    if len(coarse) < max(_FEWEST_ITEMS, len(answers) / 3):
        return None
    ends = Counter((float(values[0]), float(values[-1])) for values in coarse)
    # A questionnaire may have several scales, and an item need not reach the ends of its own.
    usual = [pair for pair, count in ends.items() if count >= 3]
    if not usual:
        return None
    return min(low for low, _ in usual), max(high for _, high in usual)


def _is_coarse(values: np.ndarray) -> bool:
    return len(values) <= _MOST_ANSWERS and bool((values == values.round()).all())


def _is_on_scale(values: np.ndarray, low: float, high: float) -> bool:
    """Gaps may have been filled with a mean, so the values need not all be whole."""
    return len(values) <= 2 * _MOST_ANSWERS and bool(low <= values[0] and values[-1] <= high)
