"""The two kinds of model in Wang and Jiang's simulations. Their constants are in conf/model."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal

import numpy as np
from numpy.random import Generator

from factorcount.errors import InputError, unknown
from factorcount.noise.population import PopulationBulk, numbers
from factorcount.spectrum import Counts, Floats
from factorcount_experiments.designs import shared_spikes
from factorcount_experiments.designs.base import Draw, Model, factor_truths
from factorcount_experiments.designs.common import Common
from factorcount_experiments.designs.innovations import Gaussian, Innovation
from factorcount_experiments.designs.rotation import (
    Replay,
    Sampler,
    add_product,
    frame,
    lengthen,
    rotated_noise,
    short_gaussian,
    wishart_root,
)

Numbers = tuple[float, ...]


@dataclass(frozen=True, kw_only=True)
class _BulkModel(Model):
    """Noise whose covariance has the eigenvalues `noise_variance` times `bulk`."""

    noise_variance: float
    bulk: Numbers = (1.0,)
    weights: Numbers | None = None  # each value's share of the series; equal by default
    rotate: bool = False  # give the covariance uniformly random eigenvectors, afresh in each draw

    def __post_init__(self) -> None:
        if not isinstance(self.noise_variance, int | float) or not 0 < self.noise_variance < np.inf:
            raise InputError(f"noise_variance must be positive; got {self.noise_variance!r}.")
        if not isinstance(self.rotate, bool):
            raise InputError(f"rotate must be true or false; got {self.rotate!r}.")
        PopulationBulk.of(self.bulk, self.weights)

    def layout(self, N: int) -> tuple[Floats, Counts]:
        """The covariance's eigenvalues, and how often each occurs."""
        return _layout(self, N)

    def _places(self, N: int) -> Counts:
        """How many series each bulk value gets. An odd one out goes to the earlier value."""
        cuts = np.ceil(
            N * PopulationBulk.of(self.bulk, self.weights).w.cumsum()[:-1] - 1e-9
        ).astype(int)
        return np.diff(cuts, prepend=0, append=N)

    def _spikes(self) -> Numbers:
        return ()

    def _noise(self, rng: Generator, N: int, T: int, innovation: Sampler) -> Floats:
        values, counts = self.layout(N)
        if self.rotate:
            return rotated_noise(rng, innovation, T, values, counts)
        xi = innovation(rng, (T, N))
        xi *= np.repeat(np.sqrt(values), counts)
        return xi

    def truth(self, N: int) -> dict[str, Any]:
        bulk = PopulationBulk.of(self.bulk, self.weights).r
        places = self._places(N)
        weights = places / places.sum()
        return {
            "noise_variance": self.noise_variance,
            "mean_bulk": float(weights @ bulk),
            "bulk": bulk,
            "weights": weights,
        }


@lru_cache(maxsize=16)
def _layout(model: _BulkModel, N: int) -> tuple[Floats, Counts]:
    spikes = model._spikes()
    values = np.concatenate([spikes, PopulationBulk.of(model.bulk, model.weights).r])
    counts = np.concatenate([np.ones(len(spikes), dtype=int), model._places(N)])
    return model.noise_variance * values[counts > 0], counts[counts > 0]


@dataclass(frozen=True, kw_only=True)
class SpikedModel(_BulkModel):
    """X = xi Sigma^(1/2), where Sigma has `spikes` above its bulk (Models 1 and 2)."""

    spikes: Numbers
    # Whose places the spikes take: all bulk values' alike, or the first value's alone.
    spikes_displace: Literal["all", "first"] = "all"
    given_weights: Numbers | None = None  # told to the estimators in place of the true shares

    def __post_init__(self) -> None:
        super().__post_init__()
        if (numbers("spikes", self.spikes) <= max(self.bulk)).any():
            raise InputError(f"spikes must exceed every bulk value; got {self.spikes!r}.")
        if self.spikes_displace not in ("all", "first"):
            raise unknown("spikes_displace", self.spikes_displace, ["all", "first"])
        PopulationBulk.of(self.bulk, self.given_weights)

    @property
    def n_factors(self) -> int:
        return len(self.spikes)

    def check(self, N: int, T: int) -> None:
        if self.n_factors >= N or self._places(N).min() < 0:
            raise InputError(f"its {self.n_factors} spikes and its bulk need more than {N} series.")

    def draw(self, rng: Generator, N: int, T: int, innovation: Innovation) -> Draw:
        if isinstance(innovation, Gaussian) and T > N + 1:
            core = self._noise(rng, N, T, short_gaussian)
            return Draw(core, lambda: lengthen(rng, core, T), triangular=not self.rotate)
        return Draw(self._noise(rng, N, T, innovation))

    def draw_shared(self, common: Common, N: int, T: int, innovation: Innovation) -> Draw:
        summary = shared_spikes.summary(common, T, innovation, *self.layout(N), self.rotate)
        if summary is None:
            return super().draw_shared(common, N, T, innovation)
        return Draw(None, summary.panel, summary=summary)

    def truth(self, N: int) -> dict[str, Any]:
        truth = super().truth(N) | {"spikes": self.spikes}
        if self.given_weights is not None:
            truth |= {"bulk": self.bulk, "weights": self.given_weights}
        return truth

    def _spikes(self) -> Numbers:
        return self.spikes

    def _places(self, N: int) -> Counts:
        if self.spikes_displace == "all":
            return super()._places(N - self.n_factors)
        places = super()._places(N)
        places[0] -= self.n_factors
        return places


@dataclass(frozen=True, kw_only=True)
class FactorModel(_BulkModel):
    """X = F L' + noise, with N(0, 1) factors and Gaussian loadings (Models 3 to 5, Bai and Ng)."""

    loading_variances: Numbers  # one per factor

    def __post_init__(self) -> None:
        super().__post_init__()
        if (numbers("loading_variances", self.loading_variances) <= 0).any():
            raise InputError(f"loading_variances must be positive; got {self.loading_variances!r}.")

    @property
    def n_factors(self) -> int:
        return len(self.loading_variances)

    def check(self, N: int, T: int) -> None:
        if min(N, T) <= self.n_factors:
            raise InputError(f"its {self.n_factors} factors need N and T above {self.n_factors}.")

    def draw(self, rng: Generator, N: int, T: int, innovation: Innovation) -> Draw:
        M = self.n_factors
        if isinstance(innovation, Gaussian):
            long = T > M + N + 1
            return self._draw_long(rng, N, T) if long else self._draw_wide(rng, N, T)
        F = self._factors(rng.standard_normal((T, M)))
        loadings = rng.standard_normal((M, N))
        X = add_product(self._noise(rng, N, T, innovation), F, loadings)
        return Draw(X, truths=factor_truths(F, loadings))

    def _factors(self, standard: Floats) -> Floats:
        """Factors that carry the loadings' variances, which leaves the loadings standard."""
        return standard * np.sqrt(self.loading_variances)

    def _draw_long(self, rng: Generator, N: int, T: int) -> Draw:
        """Gaussian factors and noise over many periods, for which M + N + 1 rows can stand in."""
        M = self.n_factors
        both = short_gaussian(rng, (T, M + N))
        noise = self._noise(rng, N, T, lambda *_: both[:, M:].copy())
        F = self._factors(both[:, :M])
        loadings = rng.standard_normal((M, N))
        core = add_product(noise, F, loadings)
        replay = Replay(rng)
        truths = {
            "factors": lambda: lengthen(replay(), F, T),
            "common": lambda: lengthen(replay(), F, T) @ loadings,
        }
        return Draw(core, lambda: lengthen(replay(), core, T), truths=truths)

    def _draw_wide(self, rng: Generator, N: int, T: int) -> Draw:
        """Gaussian loadings and noise, whose joint law no rotation of the series alters.

        So `rotate` leaves the eigenvalues alone, and M + T columns can stand in for any number of
        series that share a noise variance.
        """
        M = self.n_factors
        F = self._factors(rng.standard_normal((T, M)))
        values, counts = self.layout(N)
        groups = []
        loadings = []
        for value, n in zip(values, counts, strict=True):
            B = wishart_root(rng, n, M + T).T if n > M + T else rng.standard_normal((M + T, n))
            loadings.append(B[:M])
            groups.append(add_product(np.ascontiguousarray(B[M:]), F, B[:M], scale=value**0.5))
        core = np.hstack(groups) if len(groups) > 1 else groups[0]
        replay = Replay(rng)

        def widened(blocks: list[Floats]) -> Floats:
            """From a block for each noise variance to all N series, by this draw's rotation."""
            rng = replay()
            if self.rotate:
                return np.hstack(blocks) @ frame(rng, core.shape[1], N)
            sized = zip(blocks, counts, strict=True)
            return np.hstack([X @ frame(rng, M + T, n) if n > M + T else X for X, n in sized])

        truths = {"factors": lambda: F, "common": lambda: F @ widened(loadings)}
        return Draw(core, lambda: widened(groups), truths=truths)
