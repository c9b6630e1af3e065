"""How far a mean loss moved between two runs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from factorcount.spectrum import Floats


class Moments(NamedTuple):
    """A sample's size, mean, and sum of squared deviations."""

    n: int
    mean: float
    squares: float

    @classmethod
    def of(cls, values: Floats, times: Floats) -> Moments:
        mean = float(np.average(values, weights=times))
        return cls(int(times.sum()), mean, float(times @ (values - mean) ** 2))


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

    @classmethod
    def paired(cls, old: Floats, new: Floats) -> Shift:
        d, n = new - old, len(old)
        error = d.std(ddof=1) / n**0.5 if n > 1 else np.nan
        return cls(float(d.mean()), float(error), float(d @ d) ** 0.5 / n)

    @classmethod
    def unpaired(cls, old: Moments, new: Moments) -> Shift:
        d, scale = new.mean - old.mean, 1 / old.n + 1 / new.n
        variance = sum(s.squares / (s.n * (s.n - 1)) if s.n > 1 else np.nan for s in (old, new))
        together = (old.squares + new.squares + d**2 / scale) / (old.n + new.n - 1)
        return cls(d, variance**0.5, (together * scale) ** 0.5)

    @classmethod
    def mean_of(cls, shifts: Sequence[Shift]) -> Shift:
        """The mean over independent cells."""
        d, error, null = np.array([(s.difference, s.error, s.null_error) for s in shifts]).T
        return cls(d.mean(), (error @ error) ** 0.5 / len(d), (null @ null) ** 0.5 / len(d))

    @property
    def z(self) -> float:
        return self.difference / self.null_error if self.null_error else 0.0

    def over(self, unit: float) -> Shift:
        return Shift(self.difference / unit, self.error / unit, self.null_error / unit)
