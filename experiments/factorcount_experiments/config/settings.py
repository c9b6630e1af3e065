"""The keys of conf/config.yaml, checked once."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from numbers import Real
from typing import Any, Literal

import numpy as np

from factorcount.errors import InputError
from factorcount.questions import DEFAULT, QUESTIONS
from factorcount_experiments.config.checks import one_of, whole
from factorcount_experiments.simulation.views import Demean

_NOT_STORED = ("jobs", "backend")  # they cannot change a result


@dataclass(frozen=True, kw_only=True)
class Settings:
    """conf/config.yaml has the defaults. Those here are for records from before a key existed."""

    experiment: str | None = None
    question: str = DEFAULT.name
    model: Any = None
    innovation: Any = None
    model_settings: dict[str, Any] = field(default_factory=dict)
    cells: Any = None
    N: Any = None
    T: Any = None
    ratio: Any = None
    estimators: Any = None
    extra_estimators: Any = field(default_factory=list)
    max_factors: int | None = None
    demean: Demean = False
    standardize: bool | Literal["both"] = False
    components: bool = False
    replications: int = 0
    mcse: float | None = None
    timeout: float | None = None
    seed: int = 0
    draws: Literal["separate", "shared"] = "separate"
    report: Literal["sweep", "leaderboard"] = "sweep"
    weigh: Literal["cells", "families"] = "cells"
    timings: bool = False
    jobs: int = -1
    backend: dict[str, Any] = field(default_factory=dict)  # each kind has keys of its own

    @classmethod
    def of(cls, keys: Mapping[str, Any]) -> Settings:
        return cls(**{own.name: keys[own.name] for own in fields(cls) if own.name in keys})

    @property
    def stored(self) -> dict[str, Any]:
        """What run.json keeps of them."""
        return {key: value for key, value in vars(self).items() if key not in _NOT_STORED}

    def checked(self) -> Settings:
        one_of("question", self.question, *QUESTIONS)
        for key, value in (("mcse", self.mcse), ("timeout", self.timeout)):
            is_number = isinstance(value, Real) and not isinstance(value, bool)
            if value is not None and not (is_number and 0 < value < np.inf):
                raise InputError(f"{key} must be a number above 0; got {value!r}.")
        one_of("draws", self.draws, "separate", "shared")
        one_of("demean", self.demean, True, False, "two_way")
        one_of("standardize", self.standardize, True, False, "both")
        one_of("timings", self.timings, True, False)
        one_of("report", self.report, "sweep", "leaderboard")
        one_of("weigh", self.weigh, "cells", "families")
        one_of("A backend's kind", self.backend.get("kind"), "local", "dask", "slurm")
        cap = self.max_factors
        return replace(
            self,
            replications=whole("replications", self.replications, 1),
            seed=whole("seed", self.seed, 0),
            max_factors=None if cap is None else whole("max_factors", cap, 0),
            jobs=-1 if self.jobs == -1 else whole("jobs (or -1, for one per core)", self.jobs, 1),
        )
