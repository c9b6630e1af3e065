"""How far a mean loss moved between two runs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from factorcount.spectrum import Floats
from factorcount_experiments.scoring.statistics import error_of_sum


class Moments(NamedTuple):
    """A sample's size, mean, and sum of squared deviations."""

    n: int
    mean: float
    squares: float

    @classmethod
    def of(cls, values: Floats, times: Floats) -> Moments:
        mean = float(np.average(values, weights=times))
        return cls(int(times.sum()), mean, float(times @ (values - mean) ** 2))

    @classmethod
    def behind(cls, value: float, mcse: float, n: int) -> Moments:
        """Those of a sample whose mean has this Monte Carlo error."""
        return cls(n, value, float(np.nan_to_num(mcse)) ** 2 * n * (n - 1))


@dataclass(frozen=True)
class Shift:
    """New minus old. Positive is worse.

    `null_error` is the standard deviation of that difference if the labels old and new were dealt
    at random. Testing against it, not `error`, keeps small samples and rare events from raising
    false alarms: two misses against two hits have an `error` of zero.
    """

    difference: float
    error: float
    null_error: float
    # Shifts of one stream come from the same random numbers. A paired one keeps its differences,
    # by replication, for the error of a mean over such shifts.
    stream: object = None
    differences: pd.Series | None = field(default=None, compare=False, repr=False)

    @classmethod
    def paired(cls, old: pd.Series, new: pd.Series, stream: object = None) -> Shift:
        return cls.of_differences(pd.Series(new - old), stream)

    @classmethod
    def of_differences(cls, differences: pd.Series, stream: object) -> Shift:
        d = differences.to_numpy()
        n = len(d)
        error = d.std(ddof=1) / n**0.5 if n > 1 else np.nan
        return cls(float(d.mean()), float(error), float(d @ d) ** 0.5 / n, stream, differences)

    @classmethod
    def unpaired(cls, old: Moments, new: Moments, stream: object = None) -> Shift:
        d = new.mean - old.mean
        scale = 1 / old.n + 1 / new.n
        variance = sum(s.squares / (s.n * (s.n - 1)) if s.n > 1 else np.nan for s in (old, new))
        together = (old.squares + new.squares + d**2 / scale) / (old.n + new.n - 1)
        return cls(d, variance**0.5, (together * scale) ** 0.5, stream)

    @classmethod
    def mean_of(cls, shifts: Sequence[Shift]) -> Shift:
        """The mean over cells. Those of one stream are paired, replication by replication."""
        errors, null_errors = np.array([_errors_of_sum(own) for own in by_stream(shifts)]).T
        m = len(shifts)
        mean = float(np.mean([shift.difference for shift in shifts]))
        return cls(mean, float(np.linalg.norm(errors)) / m, float(np.linalg.norm(null_errors)) / m)

    @property
    def z(self) -> float:
        return self.difference / self.null_error if self.null_error else 0.0

    def towards(self, aim: float, old: float, new: float) -> Shift:
        """As the change in the distance from `aim`, whose error is no larger."""
        gap = abs(new - aim) - abs(old - aim)
        side = -1 if old + new < 2 * aim else 1
        differences = None if self.differences is None else side * self.differences
        return replace(self, difference=gap if self.difference else 0.0, differences=differences)

    def over(self, unit: float) -> Shift:
        return replace(
            self,
            difference=self.difference / unit,
            error=self.error / unit,
            null_error=self.null_error / unit,
            differences=None if self.differences is None else self.differences / unit,
        )


def by_stream(shifts: Sequence[Shift]) -> list[list[Shift]]:
    """Groups of shifts that are independent of each other."""
    groups = defaultdict(list)
    for place, shift in enumerate(shifts):
        groups[place if shift.stream is None else shift.stream].append(shift)
    return list(groups.values())


def _errors_of_sum(shifts: Sequence[Shift]) -> tuple[float, float]:
    """Without their differences, shifts are taken to move as one, which is the worst case."""
    kept = [shift.differences for shift in shifts if shift.differences is not None]
    if len(shifts) == 1 or len(kept) < len(shifts):
        return sum(shift.error for shift in shifts), sum(shift.null_error for shift in shifts)
    influences = [(d.index.to_numpy(), d.to_numpy()) for d in kept]
    by_replication = pd.concat([d / len(d) for d in kept], axis=1).sum(axis=1)
    error = error_of_sum([shift.error for shift in shifts], influences)
    return error, float(np.linalg.norm(by_replication))
