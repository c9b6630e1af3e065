"""An estimator as an experiment runs it: under a name, with options, on a prepared panel."""

from __future__ import annotations

import inspect
from dataclasses import dataclass
from typing import Any, Literal

from factorcount.limits import default_max_factors
from factorcount.registry import Estimator
from factorcount_experiments.designs.cell import Cell

Kind = Literal["count", "noise"]

PARTS = frozenset({"spectrum", "panel", "variances", "density"})  # what may be seen of a draw
TRUE_SPECTRUM = ("spikes", "bulk", "weights")


@dataclass(frozen=True, eq=False)
class Method:
    name: str
    kind: Kind
    estimator: Estimator
    options: dict[str, Any]
    fingerprint: str  # changes with anything, other than the draws, that could change its values
    built_in: bool
    max_factors: int | None = None
    standardize: bool = False
    # A noise estimator aims at sigma^2, or at the mean noise variance sigma^2 rbar.
    aims_at: Literal["sigma2", "mean"] = "sigma2"

    @property
    def batched(self) -> bool:
        """Whether one call serves a whole stack of replications."""
        return self.built_in and not self.estimator.parameters & {"panel", "density", "rng"}

    def inputs(self, cell: Cell, demean: bool) -> dict[str, Any]:
        """The arguments that all of a cell's replications share."""
        inputs: dict[str, Any] = {"demeaned": demean, "n_factors": cell.true_count}
        cap = inspect.signature(self.estimator.function).parameters.get("max_factors")
        if self.max_factors is not None:
            inputs["max_factors"] = self.max_factors
        elif cap is not None and not (self.built_in and cap.default is None):
            inputs["max_factors"] = default_max_factors(min(cell.N, cell.T - demean))
        if self.kind == "noise":
            truth = cell.model.truth(cell.N)
            inputs |= {key: truth[key] for key in TRUE_SPECTRUM if key in truth}
        return inputs | self.options
