"""How far a mean loss moved between two runs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
import pandas as pd

from factorcount.spectrum import Floats
from factorcount_experiments.scoring.statistics import Statistic, error_of_sum, gap_in_distance

_SURE = 3  # standard errors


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

    @property
    def error(self) -> float:
        return (self.squares / (self.n * (self.n - 1))) ** 0.5 if self.n > 1 else 0.0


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
    lean: float = 0.0  # the most that `difference` is on average, if the two are equally good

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
    def paired_distances(cls, old: pd.Series, new: pd.Series, stream: object = None) -> Shift:
        """The change in the distance of a mean from zero. A coverage comes less its level."""
        each = (Moments.of(own.to_numpy(), np.ones(len(own))) for own in (old, new))
        return _in_distance(cls.paired(old, new, stream), cls.paired(-old, new, stream), *each)

    @classmethod
    def unpaired_distances(cls, old: Moments, new: Moments, stream: object = None) -> Shift:
        """The two may still come from the same draws, so their sum gets its largest error."""
        together = cls.unpaired(old._replace(mean=-old.mean), new, stream)
        largest = old.error + new.error
        together = replace(together, error=largest, null_error=max(together.null_error, largest))
        return _in_distance(cls.unpaired(old, new, stream), together, old, new)

    @classmethod
    def mean_of(cls, shifts: Sequence[Shift]) -> Shift:
        """The mean over cells. Those of one stream are paired, replication by replication."""
        errors, null_errors = np.array([_errors_of_sum(own) for own in by_stream(shifts)]).T
        m = len(shifts)
        mean = float(np.mean([shift.difference for shift in shifts]))
        lean = sum(shift.lean for shift in shifts if shift.lean * mean > 0) / m
        error = float(np.linalg.norm(errors)) / m
        return cls(mean, error, float(np.linalg.norm(null_errors)) / m, lean=lean)

    @property
    def z(self) -> float:
        """Of the part of the difference that its lean cannot explain."""
        explained = np.clip(self.difference, min(self.lean, 0), max(self.lean, 0))
        return float(self.difference - explained) / self.null_error if self.null_error else 0.0

    def over(self, unit: float) -> Shift:
        return replace(
            self,
            difference=self.difference / unit,
            error=self.error / unit,
            null_error=self.null_error / unit,
            lean=self.lean / unit,
            differences=None if self.differences is None else self.differences / unit,
        )


def _in_distance(apart: Shift, together: Shift, old: Moments, new: Moments) -> Shift:
    """|new| - |old|, from new - old and new + old."""
    both = apart, together
    gap, error = gap_in_distance(*(Statistic(own.difference, own.error) for own in both))
    _, null_error = gap_in_distance(*(Statistic(own.difference, own.null_error) for own in both))
    lesser, greater = sorted(both, key=lambda own: abs(own.difference))
    differences = None
    if lesser.differences is not None:
        scale = null_error / lesser.null_error if lesser.null_error else 0.0
        differences = np.sign(greater.difference) * scale * lesser.differences
    return Shift(gap, error, null_error, apart.stream, differences, _lean(old, new))


def _lean(old: Moments, new: Moments) -> float:
    """Near zero, the noisier of two means lies further out. That would add up over many cells.

    For a mean x with error s, E|x| grows with s at the rate 2 phi(Ex / s).
    """
    if old.error == new.error:
        return 0.0
    at_least = max(0.0, *(abs(own.mean) - _SURE * own.error for own in (old, new)))
    return 2 * NormalDist().pdf(at_least / max(old.error, new.error)) * (new.error - old.error)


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
