"""Shocks that act with lags, and common trends. The noise is that of `GeneralModel`."""

from dataclasses import dataclass
from math import inf
from typing import Literal, get_args

import numpy as np
from numpy.random import Generator

from factorcount.criteria.options import check_whole
from factorcount.errors import InputError, unknown
from factorcount.spectrum import Floats
from factorcount_experiments.designs.general import GeneralModel, autoregress, check_between

Response = Literal["ma", "ma_roots", "ar", "arma", "var", "delay"]

_BURN_IN = 60


@dataclass(frozen=True, kw_only=True)
class DynamicModel(GeneralModel):
    """Each entry of `strong` is a shock, with that variance per series. The responses to it are:

    - ``ma``: N(0, 1) loadings on lags 0..`lags` (Hallin and Liska; Bai and Ng);
    - ``ma_roots``: N(0, 1) times (1 + aL)(1 + bL), with a and b from U(0, 1) (Onatski);
    - ``ar``: N(0, 1) over (1 - aL)(1 - bL), a from U(0.8, 0.9), b from U(0.5, 0.6) (Hallin, Liska);
    - ``arma``: MA(2) with U(-1, 1) coefficients over two AR roots from U(-0.8, 0.8), as in
      Avarucci et al.;
    - ``var``: N(0, 1) loadings on `factors` AR(1) factors, with roots from 0.2 to 0.9, whose
      innovations are combinations of the shocks (Amengual and Watson);
    - ``delay``: N(0, 1) on one lag alone, which each series draws from 0..`lags`.

    The shocks themselves are AR(1) with `factor_ar`.
    """

    response: Response = "ma"
    lags: int = 1
    factors: int | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.response not in get_args(Response):
            raise unknown("response", self.response, get_args(Response))
        check_whole("lags", self.lags, least=0)
        if self.response == "var":
            check_whole("factors", self.factors, least=max(len(self.strong), 1))
        if self.signal is not None:
            raise InputError("signal is for static factors; give each shock's variance in strong.")

    @property
    def n_shocks(self) -> int:
        return len(self.strong)

    @property
    def n_factors(self) -> int:
        q = self.n_shocks
        if q == 0:
            return 0
        if self.response in ("ma", "delay"):
            return q * (self.lags + 1)
        if self.response == "ma_roots":
            return 3 * q
        if self.response == "var" and self.factors:
            return self.factors
        raise InputError(f"the response {self.response} has no finite number of static factors.")

    def _common(self, rng: Generator, N: int, T: int) -> tuple[Floats | None, Floats]:
        q = len(self.strong)
        total = np.zeros((T, N))
        shocks = autoregress(rng.standard_normal((_BURN_IN + T, q)), self.factor_ar)
        if self.response == "var" and self.factors:
            mix = np.linalg.qr(rng.standard_normal((self.factors, self.factors)))[0]
            loadings = rng.standard_normal((self.factors, N))
        for j, variance in enumerate(self.strong):
            u = shocks[:, [j]]
            if self.response == "var":
                part = autoregress(u * mix[j], np.linspace(0.2, 0.9, len(mix))) @ loadings
            else:
                part = self._respond(rng, u, N)
            part = part[_BURN_IN:]
            total += part * (variance / part.var(axis=0).mean()) ** 0.5
        return None, total

    def _respond(self, rng: Generator, u: Floats, N: int) -> Floats:
        size = rng.standard_normal(N)
        roots = np.empty((0, N))
        if self.response == "ma":
            weights = rng.standard_normal((self.lags + 1, N))
        elif self.response == "delay":
            delays = rng.integers(self.lags + 1, size=N)
            weights = np.where(np.arange(self.lags + 1)[:, None] == delays, size, 0)
        elif self.response == "ma_roots":
            a, b = rng.random((2, N))
            weights = size * np.array([np.ones(N), a + b, a * b])
        elif self.response == "ar":
            weights = size[None]
            roots = rng.uniform([[0.8], [0.5]], [[0.9], [0.6]], (2, N))
        else:
            weights = rng.uniform(-1, 1, (3, N))
            roots = rng.uniform(-0.8, 0.8, (2, N))
        X = np.hstack([np.roll(u, lag, axis=0) for lag in range(len(weights))]) @ weights
        for root in roots:
            X = autoregress(X, root) / np.sqrt(1 - root**2)
        return X


@dataclass(frozen=True, kw_only=True)
class TrendModel(GeneralModel):
    """Common random walks on top of `GeneralModel`, whose own factors are stationary.

    Each entry of `trends` is a walk whose steps have that variance per series and are AR(1) with
    `step_ar`. The first also has the `drift`, in standard deviations of its steps.
    """

    trends: tuple[float, ...] = ()
    step_ar: float = 0.0
    drift: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.trends, tuple):
            raise InputError(f"trends must be a list, one number per trend; got {self.trends!r}.")
        for value in self.trends:
            check_between("each of trends", value, 0, inf)
        check_between("step_ar", self.step_ar, -1, 1)
        check_between("drift", self.drift, -inf, inf)

    @property
    def n_factors(self) -> int:
        return super().n_factors + len(self.trends)

    @property
    def n_trends(self) -> int:
        return len(self.trends)

    def _common(self, rng: Generator, N: int, T: int) -> tuple[Floats | None, Floats]:
        steps = autoregress(rng.standard_normal((T, self.n_trends)), self.step_ar)
        steps[:, :1] += self.drift
        walks = steps.cumsum(axis=0) * np.sqrt(self.trends)
        trending = walks @ rng.standard_normal((self.n_trends, N))
        F, stationary = super()._common(rng, N, T)
        assert F is not None
        return np.hstack([walks, F]), trending + stationary
