"""The designs by which other papers judge a criterion, as those papers state them."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.random import Generator

from factorcount.criteria.options import check_whole
from factorcount.errors import InputError, unknown
from factorcount.spectrum import Floats
from factorcount_experiments.designs.base import Draw, Model, factor_truths
from factorcount_experiments.designs.innovations import Innovation

Variance = Literal["constant", "alternating", "with_factors"]
Mixing = Literal["none", "scaled_projection", "unit_columns", "orthonormal"]

_BURN_IN = 100  # periods


@dataclass(frozen=True, kw_only=True)
class BandedModel(Model):
    """X = F L' + sqrt(theta) e, in the form of Bai and Ng (2002), with banded noise:

        e(i, t) = rho e(i, t - 1) + v(i, t) + beta (sum of v(j, t) over 0 < |i - j| <= J).

    The band is cut at the first and the last series. The factors are N(0, 1), and the loadings
    N(`loading_mean`, 1).
    """

    factors: int
    theta: float = 1.0
    theta_per_factor: bool = False  # if so, theta is multiplied by the number of factors
    rho: float = 0.0
    beta: float = 0.0
    neighbours: int | None = None  # J; by default max(N / 20, 10)
    # Inferred from Bai and Ng's tables: J is min(N / 20, 10), and only 2 J + 1 series are banded.
    first_band_only: bool = False
    rescaled: bool = False  # whether e is given the variance 1, away from the edges
    loading_mean: float = 0.0
    last_variance: float = 1.0  # of the last factor
    scale_spread: float = 0.0  # each series' noise is multiplied by U(1 - this, 1 + this)
    # "alternating" doubles the noise's variance in even periods. "with_factors" multiplies each
    # period's noise by the length of its factors.
    variance: Variance = "constant"

    def __post_init__(self) -> None:
        check_whole("factors", self.factors, least=0)
        if self.neighbours is not None:
            check_whole("neighbours", self.neighbours, least=0)
        if not (self.theta > 0 and self.last_variance > 0 and np.isfinite(self.theta + self.beta)):
            raise InputError("theta and last_variance must be positive, and beta a number.")
        if not (abs(self.rho) < 1 and 0 <= self.scale_spread <= 1):
            raise InputError("rho must lie between -1 and 1, and scale_spread between 0 and 1.")
        if self.variance not in get_args(Variance):
            raise unknown("variance", self.variance, get_args(Variance))

    @property
    def n_factors(self) -> int:
        return self.factors

    def check(self, N: int, T: int) -> None:
        require_room(self.factors, N, T)

    def draw(self, rng: Generator, N: int, T: int, innovation: Innovation) -> Draw:
        F = rng.standard_normal((T, self.factors))
        F[:, -1:] *= self.last_variance**0.5
        loadings = rng.normal(self.loading_mean, size=(self.factors, N))
        noise = self._banded(innovation(rng, (T, N)))
        if self.variance == "alternating":
            noise[1::2] *= 2**0.5
        elif self.variance == "with_factors":
            noise *= np.linalg.norm(F, axis=1, keepdims=True)
        theta = self.theta * (self.factors if self.theta_per_factor else 1)
        noise *= theta**0.5 * rng.uniform(1 - self.scale_spread, 1 + self.scale_spread, N)
        noise += F @ loadings
        return Draw(noise, truths=factor_truths(F, loadings))

    def _banded(self, v: Floats) -> Floats:
        N = v.shape[1]
        usual = min(N // 20, 10) if self.first_band_only else max(N // 20, 10)
        J = usual if self.neighbours is None else self.neighbours
        if self.beta:
            sums = np.cumsum(np.pad(v, [(0, 0), (J + 1, J)]), axis=1)
            in_the_band = sums[:, 2 * J + 1 :] - sums[:, :N]
            is_banded = np.arange(N) <= 2 * J if self.first_band_only else 1
            v = v + self.beta * is_banded * (in_the_band - v)
        e = stationary_ar(v, self.rho)
        if self.rescaled:
            e *= ((1 - self.rho**2) / (1 + 2 * J * self.beta**2)) ** 0.5
        return e


@dataclass(frozen=True, kw_only=True)
class PrimitiveShocksModel(Model):
    """The designs of Bai and Ng (2007), and of Amengual and Watson (2007).

    Each of some series f has its AR(1) root and its MA(1) coefficient, and the panel has N(0, 1)
    loadings on them at lags 0 to `lags`. Their innovations are `shocks` N(0, 1) shocks v, mixed so:

    - ``none``: each has its own;
    - ``scaled_projection``: G S G' v, where G is an orthonormal basis of a U(0, 1) matrix, and S is
      diagonal with `shocks` entries from U(0.8, 1.2) and else zeros;
    - ``unit_columns``: G v, where G has random columns of length 1;
    - ``orthonormal``: the same with orthonormal columns.

    The noise is white in time, and two series' has the correlation rho^|i - j|.
    """

    shocks: int
    roots: tuple[float, ...]
    moving_average: tuple[float, ...] = ()
    lags: int = 0
    mixing: Mixing = "none"
    rho: float = 0.0

    def __post_init__(self) -> None:
        check_whole("shocks", self.shocks, least=1)
        check_whole("lags", self.lags, least=0)
        if self.mixing not in get_args(Mixing):
            raise unknown("mixing", self.mixing, get_args(Mixing))
        if max(map(abs, (*self.roots, self.rho))) >= 1:
            raise InputError("roots and rho must lie between -1 and 1.")
        n = len(self.roots)
        if n < self.shocks or (n > self.shocks and self.mixing == "none"):
            raise InputError("Give one of the roots for each shock, or with `mixing` at least one.")
        if len(self.moving_average) not in (0, n):
            raise InputError("moving_average must have as many entries as roots.")

    @property
    def n_factors(self) -> int:
        return len(self.roots) * (self.lags + 1)

    @property
    def n_shocks(self) -> int:
        return self.shocks

    def check(self, N: int, T: int) -> None:
        require_room(self.n_factors, N, T)

    def draw(self, rng: Generator, N: int, T: int, innovation: Innovation) -> Draw:
        u = rng.standard_normal((_BURN_IN + self.lags + T, self.shocks)) @ self._mixture(rng).T
        if self.moving_average:
            u[1:] += u[:-1] * self.moving_average
        f = np.empty_like(u)
        f[0] = u[0]
        for t in range(1, len(f)):
            f[t] = f[t - 1] * self.roots + u[t]
        F = np.hstack([f[len(f) - T - lag : len(f) - lag] for lag in range(self.lags + 1)])
        loadings = rng.standard_normal((self.n_factors, N))
        noise = stationary_ar(innovation(rng, (N, T)), self.rho).T * (1 - self.rho**2) ** 0.5
        return Draw(F @ loadings + noise, truths=factor_truths(F, loadings))

    def _mixture(self, rng: Generator) -> Floats:
        """The matrix that takes the shocks to the innovations."""
        n, q = len(self.roots), self.shocks
        if self.mixing == "none":
            return np.eye(q)
        if self.mixing == "scaled_projection":  # G' v is as white as v
            return np.linalg.qr(rng.uniform(size=(n, n)))[0][:, :q] * rng.uniform(0.8, 1.2, q)
        G = rng.standard_normal((n, q))
        return np.linalg.qr(G)[0] if self.mixing == "orthonormal" else G / np.linalg.norm(G, axis=0)


def stationary_ar(v: Floats, rho: float) -> Floats:
    """e(t) = rho e(t - 1) + v(t) down the rows, from its stationary variance. It overwrites v."""
    if rho:
        v[0] /= (1 - rho**2) ** 0.5
        for t in range(1, len(v)):
            v[t] += rho * v[t - 1]
    return v


def require_room(factors: int, N: int, T: int) -> None:
    if factors >= min(N, T):
        raise InputError(f"it has {factors} factors, so N and T must be larger than that.")
