"""Panels whose loadings break, and stable ones that could be mistaken for them."""

from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np
from numpy.random import Generator

from factorcount.criteria.options import check_whole
from factorcount.errors import InputError
from factorcount.questions.breaks.laws import LEVEL
from factorcount.questions.breaks.search import regimes_of
from factorcount.spectrum import Floats
from factorcount_experiments.designs.base import Draw
from factorcount_experiments.designs.general import autoregress, check_between
from factorcount_experiments.designs.innovations import Innovation
from factorcount_experiments.designs.literature import BandedModel, require_room, stationary_ar

_VOLATILITY_AR = 0.97


@dataclass(frozen=True, kw_only=True)
class BreaksModel(BandedModel):
    """`BandedModel`, with factors that are AR(1) with unit innovations, and change at some dates.

    A list that has an entry for each factor may be empty, for its default.
    """

    roots: tuple[float, ...] = ()  # of each factor's AR(1); by default 0
    scales: tuple[float, ...] = ()  # of each factor's first loadings; by default 1
    at: tuple[float, ...] = (0.5,)  # the dates, as shares of T. At each of them:
    shift: tuple[float, ...] = ()  # each factor's loadings rise by this
    redraw: tuple[float, ...] = ()  # or are drawn afresh, with this scale if it is above 0
    added: int = 0  # so many white factors appear
    growth: float = 1.0  # the factors' standard deviation is multiplied by this
    # The standard deviation of the logarithm of a slow volatility, which all factors share.
    volatility: float = 0.0
    noise_shares_it: bool = False
    df: float | None = None  # if given, each period is divided by a chi: multivariate t

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("roots", "scales", "shift", "redraw"):
            values = getattr(self, name)
            if not isinstance(values, tuple) or len(values) not in (0, self.factors):
                raise InputError(f"{name} must list one number for each factor; got {values!r}.")
        for root in self.roots:
            check_between("each of roots", root, -1, 1)
        if not isinstance(self.at, tuple) or not (np.diff([0, *self.at, 1]) > 0).all():
            raise InputError(f"at must list rising shares of T, between 0 and 1; got {self.at!r}.")
        if any(self.shift) and any(self.redraw):
            raise InputError("Give shift or redraw, not both.")
        if self.variance != "constant" or self.last_variance != 1 or self.theta_per_factor:
            raise InputError("variance, last_variance and theta_per_factor are for kind: banded.")
        check_whole("added", self.added, least=0)
        check_between("growth", self.growth, 0, inf)
        check_between("volatility", self.volatility, 0, inf, closed=True)
        if self.df is not None:
            check_between("df", self.df, 2, inf)

    @property
    def n_breaks(self) -> int:
        return len(self.at) if self.added or any(self.shift) or any(self.redraw) else 0

    @property
    def n_shocks(self) -> int:
        return self.factors + self.added * len(self.at)

    @property
    def n_factors(self) -> int:
        """That of the whole sample. Every shift is along the same loadings, so they add one."""
        redrawn = int(np.count_nonzero(self.redraw)) * len(self.at)
        return self.n_shocks + redrawn + (1 if any(self.shift) and self.at else 0)

    def check(self, N: int, T: int) -> None:
        require_room(self.n_factors, N, T)

    def truth(self, N: int) -> dict[str, Any]:
        """Without a break, a test of each series should reject at its level."""
        return {} if self.n_breaks else {"share_rejected": LEVEL}

    def draw(self, rng: Generator, N: int, T: int, innovation: Innovation) -> Draw:
        F = rng.standard_normal((T, self.n_shocks))
        for j, root in enumerate(self.roots):
            stationary_ar(F[:, j], root)
        spread = rng.uniform(1 - self.scale_spread, 1 + self.scale_spread, N)
        noise = self._banded(innovation(rng, (T, N))) * self.theta**0.5 * spread
        common = self._common(rng, F, N)
        if self.volatility:
            scale = np.exp(
                self.volatility * autoregress(rng.standard_normal((T, 1)), _VOLATILITY_AR)
            )
            common *= scale
            noise *= scale if self.noise_shares_it else 1
        X = common + noise
        if self.df is not None:
            X *= np.sqrt((self.df - 2) / rng.chisquare(self.df, (T, 1)))
        return Draw(X)

    def _common(self, rng: Generator, F: Floats, N: int) -> Floats:
        def fresh(rows: int) -> Floats:
            return rng.normal(self.loading_mean, size=(rows, N))

        T = len(F)
        loadings = fresh(self.factors) * np.reshape(self.scales or 1, (-1, 1))
        parts = []
        for rows in regimes_of([round(share * T) for share in self.at], T):
            parts.append(F[rows, : len(loadings)] @ loadings)
            loadings = np.vstack([loadings * self.growth, fresh(self.added)])
            for j, rise in enumerate(self.shift):
                loadings[j] += rise
            for j in np.flatnonzero(self.redraw).tolist():
                loadings[j] = self.redraw[j] * fresh(1)
        return np.vstack(parts)
