"""The panels of a trial, as a model: made from a user's own, so that the answer is known."""

from dataclasses import dataclass, field
from typing import Any, get_args

import numpy as np
from numpy.random import Generator

from factorcount.questions import question_named
from factorcount.spectrum import Floats
from factorcount.standardizing import without_units
from factorcount_experiments.designs import surrogates
from factorcount_experiments.designs.base import Draw, Model
from factorcount_experiments.designs.common import replication_of
from factorcount_experiments.designs.innovations import Innovation

# A kind's position seeds its draws, so a new one goes last.
KINDS = ("whole", "planted", "nudged", "add_one", "local", "rolling")
WHOLE, PLANTED, NUDGED, ADD_ONE, LOCAL, ROLLING = KINDS
RANDOM_KINDS = (PLANTED, NUDGED, ADD_ONE, LOCAL)
MOST_PLANTED = 4
LOCAL_COUNTS = (2, 3, 4)
ADDED_STRENGTH = 30.0

_SCRAMBLES = get_args(surrogates.Scramble)


@dataclass(frozen=True)
class TrialModel(Model):
    """`Z` is the standardised panel, or for trends its changes. `units` undo the standardising."""

    kind: str
    question: str
    seed: int
    Z: Floats = field(compare=False)
    units: Floats | None = field(compare=False)
    means: Floats = field(compare=False)

    has_fixed_truths = False
    slowness = 100.0  # every criterion runs, the slow ones too

    @property
    def n_factors(self) -> int:
        raise TypeError("A trial gives the true count with each draw, if that is known.")

    def identity(self) -> list[Any]:
        return ["TrialModel", self.kind, self.question, self.seed]

    def recorded(self) -> dict[str, Any]:
        return {"kind": "trial", "trial": self.kind}

    def draw(self, rng: Generator, N: int, T: int, innovation: Innovation) -> Draw:
        """The panel that the criteria see. Its random numbers do not depend on the panel's size."""
        replication = replication_of(rng)
        rng = np.random.default_rng([self.seed, KINDS.index(self.kind), replication])
        question = question_named(self.question)
        Z = self.Z
        kept = np.arange(Z.shape[1])
        truths = {}
        if self.kind in (PLANTED, LOCAL):
            Z, planted = _planted(Z, self.kind, replication, question.planted_ar, rng)
            truths["count"] = lambda: planted
        elif self.kind == NUDGED:
            periods, kept = surrogates.nudge(rng, *Z.shape)
            Z = Z[periods, kept]
        elif self.kind == ADD_ONE:
            Z = surrogates.planted(rng, Z, np.array([ADDED_STRENGTH]), question.planted_ar)
        elif self.kind == ROLLING:
            Z = Z[surrogates.rolling_windows(len(Z))[replication]]
        X = without_units(Z) if self.units is None else Z * self.units[kept]
        if not truths:  # drifts, or means that were not to be removed
            X = X + self.means[kept]
        X = question.from_stationary(X)
        return Draw(X, truths=truths, shape=X.shape)


def auto_with_range(
    panel: Floats, max_factors: int | None, demeaned: bool, ordered: bool | None, question: str
) -> dict[str, int]:
    """A question's `auto`, from one fit that also gives its plausible range."""
    plausible = question_named(question).plausible
    assert plausible
    least, greatest, count = plausible(panel, max_factors, demeaned, ordered)
    return {"count": count, "least": least, "greatest": greatest}


def _planted(
    Z: Floats, kind: str, replication: int, ar: float, rng: np.random.Generator
) -> tuple[Floats, int]:
    """Every number of factors meets every way of scrambling in turn."""
    most = min(MOST_PLANTED, min(Z.shape) // 4)
    turn = MOST_PLANTED + 1 if kind == PLANTED else len(LOCAL_COUNTS)
    noise = surrogates.scrambled(rng, Z, _SCRAMBLES[replication // turn % len(_SCRAMBLES)])
    if kind == PLANTED:
        k = replication % (most + 1)
        return surrogates.planted(rng, noise, surrogates.strengths(rng, k), ar), k
    k = min(LOCAL_COUNTS[replication % turn], most)
    return surrogates.planted_in_part(rng, noise, k, ar), k
