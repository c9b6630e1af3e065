"""The one paired difference, behind reports, `compare`, `versus`, leaderboards and trials.

Two estimators that saw the same draws are compared replication by replication. So are two cells
that start from the same random numbers, which is called a stream.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from factorcount.spectrum import Counts, Floats
from factorcount_experiments.scoring.statistics import Statistic, gap_in_distance

_SURE = 3  # standard errors


class Moments(NamedTuple):
    """A sample's size, mean, and sum of squared deviations."""

    n: int
    mean: float
    squares: float

    @classmethod
    def of(cls, values: Floats, times: Floats | None = None) -> Moments:
        times = np.ones(len(values)) if times is None else times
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
class Difference:
    """A difference of means, new minus old; or a weighted sum of such differences.

    `null_error` is its standard deviation if the labels old and new were dealt at random. Testing
    against it, not `error`, keeps small samples and rare events from raising false alarms: two
    misses against two hits have an `error` of zero.

    The three figures are arrays if several pairs of estimators are compared at once.
    """

    value: Any
    error: Any
    null_error: Any
    stream: object = None  # None if it shares its random numbers with no other
    # If it is paired: the replications, and what each adds to the value.
    replications: Counts | None = field(default=None, compare=False, repr=False)
    terms: Floats | None = field(default=None, compare=False, repr=False)
    lean: float = 0.0  # the most that `value` is on average, if the two are equally good

    @classmethod
    def paired(cls, old: Any, new: Any, stream: object = None) -> Difference:
        """Of two Series of scores on the same replications, or of two tables column by column."""
        d = new.to_numpy() - old.to_numpy()
        n = len(d)
        error = d.std(axis=0, ddof=1) / n**0.5 if n > 1 else d[0] * np.nan
        return cls(d.mean(axis=0), error, _length(d) / n, stream, new.index.to_numpy(), d / n)

    @classmethod
    def unpaired(cls, old: Moments, new: Moments, stream: object = None) -> Difference:
        d = new.mean - old.mean
        scale = 1 / old.n + 1 / new.n
        error = np.hypot(old.error, new.error) if min(old.n, new.n) > 1 else np.nan
        together = (old.squares + new.squares + d**2 / scale) / (old.n + new.n - 1)
        return cls(d, error, (together * scale) ** 0.5, stream)

    @classmethod
    def paired_distances(cls, old: pd.Series, new: pd.Series, stream: object = None) -> Difference:
        """The change in the distance of a mean from zero. A coverage comes less its level."""
        each = Moments.of(old.to_numpy()), Moments.of(new.to_numpy())
        return _in_distance(cls.paired(old, new, stream), cls.paired(-old, new, stream), *each)

    @classmethod
    def unpaired_distances(cls, old: Moments, new: Moments, stream: object = None) -> Difference:
        """The two may still come from the same draws, so their sum gets its largest error."""
        together = cls.unpaired(old._replace(mean=-old.mean), new, stream)
        largest = old.error + new.error
        together = replace(together, error=largest, null_error=max(together.null_error, largest))
        return _in_distance(cls.unpaired(old, new, stream), together, old, new)

    @classmethod
    def from_zero(
        cls, statistic: Statistic, stream: object, influence: tuple[Counts, Floats] | None
    ) -> Difference:
        """Any statistic, given its replications and values whose mean moves with it."""
        return cls(*statistic, statistic.mcse, stream, *(influence or ()))

    @classmethod
    def sum_of(cls, parts: Sequence[Difference], weights: Any) -> Difference:
        """Parts of one stream are added replication by replication. Other parts are independent."""
        weighted = [part.times(weight) for part, weight in zip(parts, weights, strict=True)]
        errors, null_errors = zip(*map(_errors_of_sum, by_stream(weighted)), strict=True)
        value = np.dot(weights, [part.value for part in parts])
        lean = sum(part.lean for part in weighted if part.lean and part.lean * value > 0)
        return cls(value, _length(errors), _length(null_errors), lean=lean)

    @classmethod
    def mean_of(cls, parts: Sequence[Difference]) -> Difference:
        return cls.sum_of(parts, np.full(len(parts), 1 / len(parts)))

    @property
    def z(self) -> float:
        """Of the part of the value that its lean cannot explain."""
        explained = np.clip(self.value, min(self.lean, 0), max(self.lean, 0))
        return float((self.value - explained) / self.null_error) if self.null_error else 0.0

    def times(self, weight: float) -> Difference:
        return Difference(
            weight * self.value,
            abs(weight) * self.error,
            abs(weight) * self.null_error,
            self.stream,
            self.replications,
            None if self.terms is None else weight * self.terms,
            weight * self.lean,
        )


def by_stream(parts: Sequence[Difference]) -> list[list[Difference]]:
    """Groups that are independent of each other."""
    groups = defaultdict(list)
    for place, part in enumerate(parts):
        groups[place if part.stream is None else part.stream].append(part)
    return list(groups.values())


def _errors_of_sum(parts: Sequence[Difference]) -> tuple[Any, Any]:
    """A part without its terms is taken to move with all the rest, which is the worst case."""
    if len(parts) == 1:
        return parts[0].error, parts[0].null_error
    length = 1 + max((p.replications.max() for p in parts if p.replications is not None), default=0)
    deviations, terms = np.zeros((2, length, *np.shape(parts[0].value)))
    error = null_error = 0.0
    for part in parts:
        if part.terms is None or np.isnan(part.error).any():
            error += part.error
            null_error += part.null_error
            continue
        deviations[part.replications] += _of_length(
            part.terms - part.terms.mean(axis=0), part.error
        )
        terms[part.replications] += _of_length(part.terms, part.null_error)
    return error + _length(deviations), null_error + _length(terms)


def _length(values: Any) -> Any:
    return np.linalg.norm(values, axis=0)


def _of_length(values: Floats, length: Any) -> Floats:
    return values * (length / np.where(_length(values) > 0, _length(values), np.inf))


def _in_distance(apart: Difference, together: Difference, old: Moments, new: Moments) -> Difference:
    """|new| - |old|, from new - old and new + old."""
    both = apart, together
    gap, error = gap_in_distance(*(Statistic(part.value, part.error) for part in both))
    _, null_error = gap_in_distance(*(Statistic(part.value, part.null_error) for part in both))
    lesser, greater = sorted(both, key=lambda part: abs(part.value))
    signed = lesser.times(np.sign(greater.value))
    return replace(signed, value=gap, error=error, null_error=null_error, lean=_lean(old, new))


def _lean(old: Moments, new: Moments) -> float:
    """Near zero, the noisier of two means lies further out. That would add up over many cells.

    For a mean x with error s, E|x| grows with s at the rate 2 phi(Ex / s).
    """
    if old.error == new.error:
        return 0.0
    at_least = max(0.0, *(abs(sample.mean) - _SURE * sample.error for sample in (old, new)))
    return 2 * NormalDist().pdf(at_least / max(old.error, new.error)) * (new.error - old.error)
