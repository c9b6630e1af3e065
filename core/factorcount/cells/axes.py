"""Labels that run in order. They are an axis of the table, whatever their language.

Labels run in order if they share one pattern whose numbers count ("gdp1981", "H27.1.1", "wave 3"),
or if a short cycle of words turns under one number that counts ("2015 tammi", "2015 helmi").
"""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from factorcount.cells.dates import from_numbers
from factorcount.cells.labels import label
from factorcount.cells.numbers import as_floats
from factorcount.cells.spellings import spelled
from factorcount.spectrum import Floats

PARTS_OF_A_YEAR = {4: "quarter", 12: "month"}

_DIGITS = re.compile(r"\d{1,15}")
_FEWEST = 4  # labels: fewer are in order by chance too often
_FEWEST_UNEVEN = 8  # numbers that only rise, by any steps
_ANY_ERA = (1300, 2700)  # holds the present years of the Persian and the Buddhist calendars
GREGORIAN = (1700, 2200)


class Axis(NamedTuple):
    """The numbers that vary from label to label, as columns, with the slowest first."""

    numbers: np.ndarray
    is_reversed: bool
    cycle: int = 0  # how many words turn under the number, if any do

    @property
    def is_calendar(self) -> bool:
        """Whether it counts years, or has a cycle of four or twelve under its count."""
        cycle = self.cycle
        if self.numbers.shape[1] > 1:
            cycle = len(set(self.numbers[:, 1]))
        has_year_parts = cycle in PARTS_OF_A_YEAR and len(self.numbers) >= 2 * cycle
        return has_year_parts or are_years(self.numbers[:, 0])


def find_axis(texts: Sequence[str]) -> Axis | None:
    """The axis that these labels make, or None if they do not run in order."""
    if len(texts) < _FEWEST or len(set(texts)) < len(texts):
        return None
    numbers = _varying_numbers(texts)
    if numbers is None:
        return None
    patterns = [pattern_of(text) for text in texts]
    rows = [tuple(row) for row in numbers.tolist()]
    if rows not in (sorted(rows), sorted(rows, reverse=True)):
        return None
    is_reversed = rows[0] > rows[-1]
    if len(set(patterns)) == 1:
        return Axis(numbers, is_reversed)
    if numbers.shape[1] == 1 and is_cycle(patterns):
        return Axis(numbers, is_reversed, cycle=len(set(patterns)))
    return None


def pattern_of(text: str) -> str:
    return _DIGITS.sub("#", text)


def is_calendar(texts: Sequence[str]) -> bool:
    axis = find_axis(texts)
    return axis is not None and axis.is_calendar


def is_cycle(words: Sequence[str]) -> bool:
    """Whether the words come round again, and each is always followed by the same one."""
    length = len(set(words))
    return 2 <= length < len(words) and len(set(pairwise(words))) == length


def are_years(values: Floats) -> bool:
    """Whether these numbers step as years do: one by one, or by fives or tens as censuses do."""
    years = np.unique(values)
    if len(years) < 2 or (years != years.round()).any():
        return False
    step = np.median(np.diff(years))
    if step == 1:
        return _lie_in(years, _ANY_ERA)
    return step in (5, 10) and _lie_in(years, (1800, 2100))


def are_fiscal_years(texts: Sequence[str]) -> bool:
    """Labels such as 2000-01 and 2001-02, which one at a time would pass for months."""
    axis = find_axis(texts)
    if axis is None or axis.numbers.shape[1] != 2:
        return False
    first, second = axis.numbers.T
    return bool((abs(second % 100 - first % 100) % 98 == 1).all())


def respelled(texts: Sequence[str]) -> list[str] | None:
    """Labels of one pattern as ISO dates, if they count our years, quarters, months or days."""
    axis = find_axis(texts)
    if axis is None or axis.cycle or not axis.is_calendar:
        return None
    rows = axis.numbers.tolist()
    years, *parts = axis.numbers.T
    if not _lie_in(years, GREGORIAN):
        return None
    if not parts:
        return [str(year) for year in years]
    cycle = set(parts[0].tolist())
    if len(parts) == 1 and cycle == set(range(1, 5)):
        return ["{}Q{}".format(*row) for row in rows]
    if len(parts) <= 2 and cycle == set(range(1, 13)):
        return ["-".join(f"{number:02}" for number in row) for row in rows]
    return None


def periods_among(names: Collection[object]) -> np.ndarray:
    """Which names are periods, if most are and they follow one another. Otherwise none."""
    texts = np.array([label(name) for name in names], dtype=object)
    for find in (_spelled_dates, _numbered_dates, _calendar_labels):
        is_dated = find(texts)
        if is_dated.sum() >= max(_FEWEST, len(names) / 2):
            return is_dated
    return np.zeros(len(names), dtype=bool)


def _spelled_dates(texts: np.ndarray) -> np.ndarray:
    if not any(map(spelled, [*texts[-3:], texts[len(texts) // 2]])):
        return np.zeros(len(texts), dtype=bool)  # spares a look at every name of a wide panel
    parts = [spelled(text) for text in texts]
    is_date = np.array([part is not None for part in parts])
    dated = [part for part in parts if part]
    alike = _commonest_pattern(texts)
    if are_fiscal_years(list(texts[alike])):
        return alike
    # Tickers and codes can look like dates, such as 2011 or MAR10, but not like a calendar.
    years = np.array([part.year for part in dated])
    steps = (np.diff(years) + 50) % 100 - 50
    in_order = (steps >= 0).all() or (steps <= 0).all()
    if all(part.unit == "Y" for part in dated):
        return is_date & (in_order and len(set(years)) == len(years) and are_years(years))
    return is_date & (in_order and len(steps) > 0 and np.median(abs(steps)) == 0)


def _numbered_dates(texts: np.ndarray) -> np.ndarray:
    values = as_floats(texts)
    is_finite = np.isfinite(values)
    values = values[is_finite]
    in_order = len(values) >= _FEWEST and is_strictly_monotonic(values)
    return is_finite & (in_order and from_numbers(values, named=False) is not None)


def _calendar_labels(texts: np.ndarray) -> np.ndarray:
    """Labels of one pattern, or else all that have a number, if they run as a calendar does."""
    numbered = np.array([re.search(r"\d", text) is not None for text in texts])
    for is_label in (numbered, _commonest_pattern(texts)):
        # Without a column that names the rows, they are more likely people than series.
        if not is_label.all() and is_calendar(list(texts[is_label])):
            return is_label
    return np.zeros(len(texts), dtype=bool)


def _commonest_pattern(texts: np.ndarray) -> np.ndarray:
    patterns = [pattern_of(text) for text in texts]
    return np.array(patterns) == Counter(patterns).most_common(1)[0][0]


def numbers_run(values: Floats) -> bool:
    """Whether numbers only rise or only fall, and too regularly or for too long to be chance."""
    if len(values) < _FEWEST or not np.isfinite(values).all():
        return False
    if not is_strictly_monotonic(values):
        return False
    return len(values) >= _FEWEST_UNEVEN or is_evenly_spaced(values)


def is_strictly_monotonic(values: Floats) -> bool:
    return bool((values[1:] > values[:-1]).all() or (values[1:] < values[:-1]).all())


def is_evenly_spaced(values: Floats) -> bool:
    steps = np.diff(values / 4)  # in quarters, so that no difference overflows
    return len(steps) > 1 and steps[0] != 0 and np.allclose(steps, steps[0], rtol=1e-9, atol=0)


def _varying_numbers(texts: Sequence[str]) -> np.ndarray | None:
    rows = [[int(digits) for digits in _DIGITS.findall(text)] for text in texts]
    if len({len(row) for row in rows}) > 1 or not rows[0]:
        return None
    numbers = np.array(rows)
    changes = (numbers[1:] != numbers[:-1]).sum(axis=0)
    slowest_first = [j for j in np.argsort(changes, stable=True) if changes[j]]
    return numbers[:, slowest_first] if slowest_first else None


def _lie_in(values: Floats, limits: tuple[int, int]) -> bool:
    return bool(limits[0] <= values.min() and values.max() <= limits[1])
