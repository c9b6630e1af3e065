"""What is asked of a panel."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from factorcount.limits import DEFAULT_MAX_FACTORS
from factorcount.registry import Estimator
from factorcount.spectrum import Floats

Range = tuple[int, ...]  # the least and the greatest plausible count, and the count itself


@dataclass(frozen=True)
class Setting:
    """A criterion with options, and with a cap that is lower than the others'."""

    criterion: str
    options: Mapping[str, Any] = field(default_factory=dict)
    cap: int | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Question:
    """What the entry points, the runner and the trials need to know of a question."""

    name: str
    # Its estimators. `estimators=[criteria]` stands for all of them.
    criteria: Mapping[str, Estimator]
    # Further estimators that a simulation may name, by the title under which they are listed.
    companions: Mapping[str, Mapping[str, Estimator]] = field(default_factory=dict)

    # The right answer in a simulation's model. It raises `InputError` if the model has none.
    truth: Callable[[Any], int]

    # Whether it is asked of a panel in levels, whose changes are stationary.
    in_levels: bool = False

    # Whether a trial, which plants factors in a real panel, knows the answer to it.
    has_trials: bool = True
    # For trials on a real panel: the rivals' cap, the planted factors' AR(1) coefficient, and the
    # plausible range of `auto`, given the panel, the user's cap, and whether the panel was
    # demeaned and its rows are in order.
    trial_cap: int = DEFAULT_MAX_FACTORS
    planted_ar: float = 0.5
    plausible: Callable[[Floats, int | None, bool, bool | None], Range] | None = None
    # Rivals that another setting can serve better. A trial runs both, so that none is handicapped.
    fair_settings: Mapping[str, Setting] = field(default_factory=dict)

    @property
    def estimators(self) -> dict[str, Estimator]:
        """Every built-in estimator that a simulation of this question may name."""
        every = dict(self.criteria)
        for companions in self.companions.values():
            every |= companions
        return every

    def stationary(self, X: Floats) -> Floats:
        """The part of a panel that a trial may scramble."""
        return np.diff(X, axis=0) if self.in_levels else X

    def from_stationary(self, Z: Floats) -> Floats:
        """The inverse of `stationary`, up to the first period's levels."""
        if self.in_levels:
            return np.vstack([np.zeros(Z.shape[1]), Z.cumsum(axis=0)])
        return Z


def capped(plausible: Range, cap: int | None) -> Range:
    return plausible if cap is None else tuple(min(count, cap) for count in plausible)
