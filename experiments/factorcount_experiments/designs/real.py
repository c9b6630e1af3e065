"""Factors planted in the noise of a real panel."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from math import inf
from pathlib import Path
from typing import Any, Literal, get_args

import numpy as np
from numpy.random import Generator

import factorcount
from factorcount.criteria.options import check_whole
from factorcount.errors import InputError, unknown
from factorcount.spectrum import Floats
from factorcount_experiments.designs import surrogates
from factorcount_experiments.designs.base import Draw, Model, factor_truths
from factorcount_experiments.designs.general import check_between
from factorcount_experiments.designs.innovations import Innovation
from factorcount_experiments.fingerprint import digest


@dataclass(frozen=True, kw_only=True)
class PanelModel(Model):
    """The standardised panel in `file`, scrambled, plus `factors` AR(1) factors.

    Their strengths are log-uniform within `strength`, in multiples of 1 / sqrt(NT). A cell smaller
    than the panel takes random series and a random window. The innovation is not used.
    """

    file: str
    factors: int = 3
    strength: tuple[float, float] = surrogates.STRENGTHS
    factor_ar: float = 0.5
    scramble: Literal["mixed"] | surrogates.Scramble = "mixed"  # mixed: one at random in each draw
    # These five are as in `estimate`, and `read` holds arguments of `read_panel`.
    start: Any = None
    end: Any = None
    transform: str | None = None
    missing: str | None = None
    outliers: str = "keep"
    read: Mapping[str, Any] | None = field(default=None, hash=False)

    def __post_init__(self) -> None:
        if not isinstance(self.file, str) or not self.file:
            raise InputError("name the panel's file, as in model.file=fred_md.csv.")
        check_whole("factors", self.factors, least=0)
        check_between("factor_ar", self.factor_ar, -1, 1)
        if not isinstance(self.strength, tuple) or len(self.strength) != 2:
            raise InputError(f"strength must be [least, greatest]; got {self.strength!r}.")
        check_between("the least strength", self.strength[0], 0, inf)
        check_between("the greatest strength", self.strength[1], self.strength[0], inf, closed=True)
        if self.scramble not in (ways := ("mixed", *get_args(surrogates.Scramble))):
            raise unknown("scramble", self.scramble, ways)
        self.noise  # noqa: B018  Workers get the panel with the model, and need no file.

    @cached_property
    def noise(self) -> Floats:
        from factorcount.api.intake import Preparation, prepare  # loads pandas, which workers lack

        if not Path(self.file).expanduser().is_file():
            raise InputError(f"there is no file {self.file}.")
        options = {"transform_codes": self.transform is None, **(self.read or {})}
        how: dict[str, Any] = {k: getattr(self, k) for k in ("start", "end", "missing", "outliers")}
        how["transform"] = self.transform or "none"
        data, _ = prepare(factorcount.read_panel(self.file, **options), Preparation(**how))
        return data.standardized

    @property
    def n_factors(self) -> int:
        return self.factors

    def sizes(self) -> list[tuple[int, int]]:
        return [(self.noise.shape[1], len(self.noise))]

    def identity(self) -> list[Any]:
        """The panel's values decide the draws, and not where or how it was saved."""
        values = digest(np.ascontiguousarray(self.noise.round(6) + 0.0).tobytes())
        strength = [float(value) for value in self.strength]
        return ["PanelModel", values, self.factors, strength, float(self.factor_ar), self.scramble]

    def check(self, N: int, T: int) -> None:
        if len(self.noise) < T or self.noise.shape[1] < N:
            raise InputError("the panel has only N={} and T={}.".format(*self.sizes()[0]))
        if min(N, T) <= self.factors:
            raise InputError(f"its {self.factors} factors need N and T above {self.factors}.")

    def draw(self, rng: Generator, N: int, T: int, innovation: Innovation) -> Draw:
        first = rng.integers(len(self.noise) - T + 1)
        Z = self.noise[first : first + T, np.sort(rng.permutation(self.noise.shape[1])[:N])]
        how: Any = self.scramble
        if how == "mixed":
            how = rng.choice(get_args(surrogates.Scramble))
        # Stored runs regenerate their panels, so this arithmetic must stay as it is, to the bit.
        sd = Z.std(axis=0, ddof=1)
        Z = (Z - Z.mean(axis=0)) / np.where(sd > 1e-12 * sd.max(), sd, np.inf)
        Z = surrogates.scrambled(rng, Z, how)
        strengths = surrogates.strengths(rng, self.factors, self.strength)
        F, loadings = surrogates.factors_to_plant(rng, Z.shape, strengths, self.factor_ar)
        return Draw(Z + F @ loadings, truths=factor_truths(F, loadings))
