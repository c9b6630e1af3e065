"""One generator for every family of the benchmark: factors of stated strength in awkward noise."""

from dataclasses import dataclass
from functools import lru_cache
from math import inf
from typing import Any, Literal

import numpy as np
from numpy.random import Generator
from scipy.linalg import toeplitz

from factorcount.errors import InputError, unknown
from factorcount.spectrum import Floats
from factorcount_experiments.designs.base import Draw, Model
from factorcount_experiments.designs.detection import detection_edge
from factorcount_experiments.designs.innovations import Gamma, Innovation

_CYCLES = 3


@dataclass(frozen=True, kw_only=True)
class GeneralModel(Model):
    """X = (F L' + e) diag(units). The defaults give white noise and no factor.

    The factors are Gaussian with variance 1. The columns of L are orthogonal, point in random
    directions, and have the squared lengths `spikes`. The noise e has variance 1 on average over
    series and periods. A spread is the ratio of the largest value to the smallest; the values
    between are evenly spaced in logs.
    """

    # A strong factor's variance per series; its spike is N times this.
    strong: tuple[float, ...] = ()
    # The weakest weak factor's spike over `edge`, the least that shows in this noise. None: no
    # weak factors. `weak` holds their spikes as multiples of the weakest.
    signal: float | None = None
    weak: tuple[float, ...] = (1.0,)
    factor_ar: float = 0.0  # the factors' AR(1) coefficient

    ar: float = 0.0  # the noise's AR(1) coefficient
    ar_max: float | None = None  # if given, the series' coefficients run evenly from `ar` to this
    # The shocks of series i and j have correlation neighbour_correlation^|i - j|, or
    # block_correlation within each run of block_size series.
    neighbour_correlation: float = 0.0
    block_size: int = 1
    block_correlation: float = 0.0
    # Divide each shock by an independent chi, so that Gaussian innovations become Student's t.
    df: float | None = None
    common_tails: bool = False  # one chi per period: multivariate t
    series_spread: float = 1.0  # of the noise variance across series
    period_spread: float = 1.0  # of the noise variance over time
    period_pattern: Literal["trend", "cycle", "scattered"] = "cycle"
    unit_spread: float = 1.0  # of the units, which multiply whole series
    # If above 0, the shocks are Gamma with this skewness, whatever the innovation.
    skewness: float = 0.0
    walk_share: float = 0.0  # of the series, whose noise is a random walk with the same shocks
    # Groups of these sizes each share a factor that counts as noise, with this variance per series.
    group_sizes: tuple[int, ...] = ()
    group_variance: float = 1.0
    groups_are_factors: bool = False  # or else it counts among the factors

    def __post_init__(self) -> None:
        self._check_factors()
        self._check_noise()

    @property
    def n_factors(self) -> int:
        weak = 0 if self.signal is None else len(self.weak)
        groups = len(self.group_sizes) if self.groups_are_factors else 0
        return len(self.strong) + weak + groups

    def check(self, N: int, T: int) -> None:
        if min(N, T) <= self.n_shocks:
            raise InputError(f"its {self.n_shocks} factors need N and T above {self.n_shocks}.")
        if self.block_correlation and self.block_size >= N:
            raise InputError(f"one block of all {N} series is a factor; lower block_size.")
        if sum(self.group_sizes) > N:
            raise InputError(f"its groups need {sum(self.group_sizes)} series.")

    def spikes(self, N: int, T: int) -> Floats:
        """The eigenvalues of L L': the strong factors', then the weak ones'."""
        weak = [] if self.signal is None else np.multiply(self.weak, self.signal * self.edge(N, T))
        return np.concatenate([N * np.array(self.strong), weak])

    def edge(self, N: int, T: int) -> float:
        """The least spike that lifts an eigenvalue out of this noise: sqrt(N/T) if it is white.

        It allows for the noise's covariance across series and, averaged over series, across time.
        It ignores tails, units, walks and groups, and is that of a factor without persistence.
        """
        return _edge(self, N, T)

    def draw(self, rng: Generator, N: int, T: int, innovation: Innovation) -> Draw:
        layout = _layout(self, N, T)
        law = Gamma(4 / self.skewness**2) if self.skewness else innovation
        X = autoregress(self._shocks(rng, N, T, law), layout.ar)
        X *= layout.series_sd
        X *= layout.period_sd[:, None]
        shared, of_groups = self._groups(rng, N, T)
        if self.group_sizes and not self.groups_are_factors:
            X += of_groups
        X[:, layout.walks] = X[:, layout.walks].cumsum(axis=0)
        F, common = self._common(rng, N, T)
        if self.group_sizes and self.groups_are_factors:
            F = None if F is None else np.hstack([F, shared])
            common += of_groups
        X += common
        X *= layout.units
        truths = {"common": lambda: common * layout.units}
        if F is not None:
            truths["factors"] = lambda: F
        return Draw(X, truths=truths)

    def truth(self, N: int) -> dict[str, Any]:
        """Only noise that is alike in all series and periods has one variance."""
        is_even = self.series_spread == self.period_spread == self.unit_spread == 1
        if not is_even or self.walk_share or self.group_sizes:
            return {}
        return {"noise_variance": 1.0}

    def _groups(self, rng: Generator, N: int, T: int) -> tuple[Floats, Floats | float]:
        """Each group's factor, and their part of the panel."""
        if not self.group_sizes:
            return np.empty((T, 0)), 0.0
        group = np.repeat(np.arange(len(self.group_sizes)), self.group_sizes)
        shared = autoregress(rng.standard_normal((T, len(self.group_sizes))), self.factor_ar)
        part = np.zeros((T, N))
        part[:, : len(group)] = self.group_variance**0.5 * shared[:, group]
        return shared, part

    def _common(self, rng: Generator, N: int, T: int) -> tuple[Floats | None, Floats]:
        """The static factors, if the model states them, and the common component."""
        spikes = self.spikes(N, T)
        k = len(spikes)
        if k == 0:
            return np.empty((T, 0)), np.zeros((T, N))
        F = autoregress(rng.standard_normal((T, k)), self.factor_ar)
        directions = np.linalg.qr(rng.standard_normal((N, k)))[0]
        return F, F * np.sqrt(spikes) @ directions.T

    def _shocks(self, rng: Generator, N: int, T: int, innovation: Innovation) -> Floats:
        """T x N, of variance 1, independent over time and correlated across series."""

        def independent(n: int) -> Floats:
            xi = innovation(rng, (T, n))
            return xi if self.common_tails else self._fatten(rng, xi, n)

        u = autoregress(independent(N).T, self.neighbour_correlation).T
        if self.block_correlation:
            block = np.arange(N) // self.block_size
            u *= (1 - self.block_correlation) ** 0.5
            u += self.block_correlation**0.5 * independent(block[-1] + 1)[:, block]
        return self._fatten(rng, u, 1) if self.common_tails else u

    def _fatten(self, rng: Generator, xi: Floats, columns: int) -> Floats:
        if self.df is None:
            return xi
        return xi * np.sqrt((self.df - 2) / rng.chisquare(self.df, (len(xi), columns)))

    def _check_factors(self) -> None:
        for name in ("strong", "weak"):
            values = getattr(self, name)
            if not isinstance(values, tuple | list):
                raise InputError(f"{name} must be a list, one number per factor; got {values!r}.")
            for value in values:
                check_between(f"each of {name}", value, 0, inf)
            object.__setattr__(self, name, tuple(values))
        if min(self.weak, default=0) != 1:
            raise InputError(
                f"weak holds multiples of the weakest spike, so its least is 1; got {self.weak!r}."
            )
        if self.signal is not None:
            check_between("signal", self.signal, 0, inf)
        check_between("factor_ar", self.factor_ar, -1, 1)

    def _check_noise(self) -> None:
        check_between("ar", self.ar, -1, 1)
        if self.ar_max is not None:
            check_between("ar_max", self.ar_max, self.ar, 1, closed=True)
        check_between("neighbour_correlation", self.neighbour_correlation, -1, 1)
        check_between("block_correlation", self.block_correlation, 0, 1, closed=True)
        smallest_block = 2 if self.block_correlation else 1
        if type(self.block_size) is not int or self.block_size < smallest_block:
            raise InputError(
                "block_size must be a whole number, and 2 or more for a block_correlation; "
                f"got {self.block_size!r}."
            )
        if self.block_correlation and self.neighbour_correlation:
            raise InputError("Give block_correlation or neighbour_correlation, not both.")
        if self.df is not None:
            check_between("df", self.df, 2, inf)
        for name in ("common_tails", "groups_are_factors"):
            if not isinstance(value := getattr(self, name), bool):
                raise InputError(f"{name} must be true or false; got {value!r}.")
        for name in ("series_spread", "period_spread", "unit_spread"):
            check_between(name, getattr(self, name), 1, inf, closed=True)
        check_between("skewness", self.skewness, 0, 20, closed=True)
        check_between("group_variance", self.group_variance, 0, inf)
        if self.walk_share != 1:
            check_between("walk_share", self.walk_share, 0, 1, closed=True)
        sizes = self.group_sizes
        if not isinstance(sizes, tuple | list) or any(type(n) is not int or n < 2 for n in sizes):
            raise InputError(f"group_sizes must list whole numbers, 2 or more; got {sizes!r}.")
        object.__setattr__(self, "group_sizes", tuple(sizes))
        if self.period_pattern not in (patterns := ("trend", "cycle", "scattered")):
            raise unknown("period_pattern", self.period_pattern, patterns)


@dataclass(frozen=True, eq=False)
class _Layout:
    """Each series' and each period's share of the model. It is the same in every replication."""

    ar: Floats
    series_sd: Floats
    units: Floats
    period_sd: Floats
    walks: np.ndarray


@lru_cache(maxsize=16)
def _layout(model: GeneralModel, N: int, T: int) -> _Layout:
    # Shuffled apart, so that persistence, variance, units and neighbours are unrelated.
    rng = np.random.default_rng(0)
    ar, variance, unit = (rng.permutation(np.linspace(0, 1, N)) for _ in range(3))
    time = np.linspace(0, 1, T)
    level = {
        "trend": 1 - time,
        "cycle": abs(2 * (_CYCLES * time % 1) - 1).argsort(stable=True).argsort() / max(T - 1, 1),
        "scattered": rng.permutation(time),
    }[model.period_pattern]
    series = model.series_spread**variance
    periods = model.period_spread**level
    return _Layout(
        ar=model.ar + ar * (0 if model.ar_max is None else model.ar_max - model.ar),
        series_sd=np.sqrt(series / series.mean()),
        units=model.unit_spread ** (unit - 0.5),
        period_sd=np.sqrt(periods / periods.mean()),
        walks=rng.permutation(N)[: round(model.walk_share * N)],
    )


@lru_cache(maxsize=256)
def _edge(model: GeneralModel, N: int, T: int) -> float:
    layout = _layout(model, N, T)
    rho = layout.ar
    a = layout.series_sd**2
    b = layout.period_sd**2
    if model.neighbour_correlation or model.block_correlation:
        block = np.arange(N) // model.block_size
        shocks = toeplitz(model.neighbour_correlation ** np.arange(N))
        shocks += model.block_correlation * ((block[:, None] == block) - np.eye(N))
        sd = layout.series_sd * np.sqrt(1 - rho**2)
        a = np.linalg.eigvalsh(shocks * np.outer(sd, sd) / (1 - np.outer(rho, rho)))
    if rho.any():
        lags = rho ** np.arange(T)[:, None] @ layout.series_sd**2 / N
        b = np.linalg.eigvalsh(toeplitz(lags) * np.outer(layout.period_sd, layout.period_sd))
    white = (N / T) ** 0.5
    # Rounded, so that the draws do not depend on the last bits of a decomposition.
    return white * round(detection_edge(a, b) / white, 3)


def autoregress(u: Floats, rho: Floats | float) -> Floats:
    """In place, e_t = rho e_{t-1} + sqrt(1 - rho^2) u_t down the rows, from e_1 = u_1."""
    if np.any(rho):
        u[1:] *= np.sqrt(1 - rho**2)
        for t in range(1, len(u)):
            u[t] += rho * u[t - 1]
    return u


def check_between(name: str, value: Any, low: float, high: float, *, closed: bool = False) -> None:
    """Require low < value < high; `closed` also allows `low`."""
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    if not is_number or not (low < value < high or (closed and value == low)):
        start = f"{low:g} or more" if closed else f"above {low:g}"
        end = f" and below {high:g}" if high < inf else ""
        raise InputError(f"{name} must be a number, {start}{end}; got {value!r}.")
