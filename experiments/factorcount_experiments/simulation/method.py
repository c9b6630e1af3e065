"""An estimator as an experiment runs it: under a name, with options, on a prepared panel."""

from __future__ import annotations

import inspect
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

from factorcount.limits import default_max_factors
from factorcount.registry import PARTS, Estimator
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.fingerprint import digest
from factorcount_experiments.scoring.outputs import NOISE, Output
from factorcount_experiments.user.session import UserEstimator, UserFunction

_STACKED = {"spectrum", "variances"}  # the parts that may come for many replications at once
TRUE_SPECTRUM = ("spikes", "bulk", "weights")


@dataclass(frozen=True, eq=False)
class Method:
    name: str
    answer: Output  # what it means if the estimator returns one number
    estimator: Estimator
    options: dict[str, Any]
    code: str  # a digest of the estimator's
    stated: str  # a digest of all else, other than the draws, that could change its values
    max_factors: int | None = None
    standardize: bool = False
    # A noise estimator aims at sigma^2, or at the mean noise variance sigma^2 rbar.
    aims_at: Literal["sigma2", "mean"] = "sigma2"
    oracle: bool = False  # whether it may ask for any truth by name
    components: bool = False  # whether the principal components that its count keeps are scored
    # For one of a family that `over:` makes: the family's name, and this member's values.
    family: str = ""
    point: dict[str, Any] = field(default_factory=dict)

    @cached_property
    def fingerprint(self) -> str:
        return digest([self.code, self.stated])

    @property
    def users_function(self) -> UserFunction | None:
        return self.estimator.function if isinstance(self.estimator, UserEstimator) else None

    @property
    def built_in(self) -> bool:
        return self.users_function is None

    @property
    def estimates_noise(self) -> bool:
        return self.answer == NOISE

    @property
    def batched(self) -> bool:
        """Whether one call can serve a whole stack of replications."""
        needs_each_draw = self.estimator.parameters & (PARTS - _STACKED | {"rng"})
        needs_each_draw |= self.estimator.open_to_data - self.options.keys()
        return self.built_in and not needs_each_draw and not self.components

    def settings(self, cell: Cell, demean: bool) -> dict[str, Any]:
        """The arguments that come from the run and not from the draw."""
        settings: dict[str, Any] = {"demeaned": demean}
        if self.max_factors is not None:
            settings["max_factors"] = self.max_factors
        elif not self._is_uncapped():
            settings["max_factors"] = default_max_factors(min(cell.N, cell.T - demean))
        return settings | self.options

    def told(self, truths: Mapping[str, Any]) -> dict[str, Any]:
        """The truths that it is given: none, unless it estimates noise or is an oracle."""
        parameters = self.estimator.parameters
        names = set(TRUE_SPECTRUM) if self.estimates_noise else set()
        if self.oracle:
            names |= self.estimator.options
        told = {name: truths[name] for name in names & parameters if name in truths}
        if "n_factors" in parameters and "count" in truths:
            told["n_factors"] = truths.get("n_factors", truths["count"])
        return told

    def _is_uncapped(self) -> bool:
        """Like `auto`, which is capped only by a value that the user gives."""
        if not self.built_in:
            return False
        cap = inspect.signature(self.estimator.function).parameters.get("max_factors")
        return cap is None or cap.default is None
