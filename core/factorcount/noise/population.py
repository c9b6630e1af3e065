"""The population spectrum, in units of the noise variance: spikes above a bulk."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from factorcount.errors import InputError, unknown
from factorcount.spectrum import Floats, Spectrum

Spikes = ArrayLike | Literal["strong", "estimated"] | None

_BISECTIONS = 60
_MOST_REMEMBERED = 64  # spikes: those of one panel, and not of a stack


@dataclass(frozen=True, eq=False)
class PopulationBulk:
    """The values r_i that are not spikes, and their weights w_i."""

    r: Floats
    w: Floats

    @classmethod
    def of(cls, bulk: ArrayLike | None, weights: ArrayLike | None) -> PopulationBulk:
        """Validate a bulk. The default is the single value 1, and equal weights."""
        if bulk is None:
            if weights is not None:
                raise InputError("weights belong to the values of the bulk: give bulk too.")
            return cls(np.ones(1), np.ones(1))
        r = numbers("bulk", bulk)
        if r.size == 0 or (r <= 0).any():
            raise InputError(f"bulk must hold positive values; got {bulk!r}.")
        w = np.full(r.size, 1 / r.size) if weights is None else numbers("weights", weights)
        if w.shape != r.shape or (w < 0).any() or abs(w.sum() - 1) > 1e-6:
            raise InputError(
                f"weights must be {r.size} shares, one per bulk value, that add to 1; "
                f"got {weights!r}."
            )
        return cls(r[w > 0], w[w > 0])

    @property
    def mean(self) -> float:
        """rbar = sum_i w_i r_i."""
        return float(self.w @ self.r)

    def pull(self, alpha: Floats) -> Floats:
        """sum_i alpha r_i w_i / (alpha - r_i). A sample spike exceeds alpha by c times this."""
        return (self.r * self.w / (1 - self.r / alpha[..., None])).sum(axis=-1)


def resolve_spikes(spikes: Spikes, spectrum: Spectrum, M: int, bulk: PopulationBulk) -> Floats:
    """The M spikes alpha_k: as given, estimated, or infinite (``"strong"``, the default)."""
    if spikes is None or isinstance(spikes, str):
        if spikes == "estimated":
            return _estimate_spikes(spectrum, M, bulk)
        if spikes in (None, "strong"):
            return np.full(M, np.inf)
        raise unknown("spikes", spikes, ["strong", "estimated"])
    alpha = numbers("spikes", spikes)
    if alpha.size != M:
        raise InputError(f"spikes must hold one value per factor ({M}); got {alpha.size}.")
    if (alpha <= bulk.r.max()).any():
        raise InputError(
            f"spikes are in units of the noise variance and must exceed the bulk's largest value, "
            f"{bulk.r.max():g}; got {alpha.min():g}."
        )
    return alpha


def _estimate_spikes(spectrum: Spectrum, M: int, bulk: PopulationBulk) -> Floats:
    """Solve l_k / mle = alpha + c pull(alpha) on the branch where that map rises.

    An eigenvalue inside the bulk has no solution, and gets the smallest detectable spike.
    """
    mle = spectrum.residual_mean(M)[..., None] / bulk.mean
    l = spectrum.eigenvalues[..., :M]
    target = np.divide(l, mle, out=np.zeros_like(l), where=mle > 0)
    if target.size > _MOST_REMEMBERED:
        return _bisect(target, spectrum.ratio, bulk)
    key = tuple(target.ravel()), spectrum.ratio, tuple(bulk.r), tuple(bulk.w)
    return np.reshape(_remembered(*key), target.shape)


@lru_cache(maxsize=2048)
def _remembered(
    target: tuple[float, ...], c: float, r: tuple[float, ...], w: tuple[float, ...]
) -> tuple[float, ...]:
    """One panel's spikes are asked for again by each penalty and each cap."""
    return tuple(_bisect(np.array(target), c, PopulationBulk(np.array(r), np.array(w))))


def _bisect(target: Floats, c: float, bulk: PopulationBulk) -> Floats:
    top = bulk.r.max()
    low = np.full_like(target, top)
    high = np.maximum(target, top * (1 + c**0.5))
    for _ in range(_BISECTIONS):
        alpha = (low + high) / 2
        rising = c * (bulk.w * (bulk.r / (alpha[..., None] - bulk.r)) ** 2).sum(axis=-1) < 1
        above = rising & (alpha + c * bulk.pull(alpha) >= target)
        low, high = np.where(above, low, alpha), np.where(above, alpha, high)
    return high


def numbers(name: str, values: ArrayLike) -> Floats:
    """`values` as a vector of finite floats, or an error that names the argument."""
    try:
        array = np.atleast_1d(np.asarray(values, dtype=float))
    except (TypeError, ValueError):
        array = np.array([np.nan])
    if array.ndim != 1 or not np.isfinite(array).all():
        raise InputError(f"{name} must be a list of finite numbers; got {values!r}.")
    return array
