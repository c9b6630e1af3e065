"""One panel of a trial, and every criterion's count on it. This runs in workers."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, get_args

import numpy as np
from threadpoolctl import threadpool_limits

from factorcount.dynamic import Density
from factorcount.errors import NotApplicableError
from factorcount.spectrum import Floats, Spectrum
from factorcount_experiments.designs import surrogates
from factorcount_experiments.questions import question_named

WHOLE, PLANTED, NUDGED, ADD_ONE = KINDS = ("whole", "planted", "nudged", "add_one")
MOST_PLANTED = 4
ADDED_STRENGTH = 30.0


@dataclass(frozen=True, eq=False)
class Setup:
    """`Z` is the standardised panel, or for trends its changes. `units` undo the standardising."""

    Z: Floats
    units: Floats | None
    means: Floats | float
    question: str
    names: list[str]
    options: Mapping[str, Mapping[str, Any]]
    cap: int
    auto_cap: int | None
    demean: bool
    seed: int


def count(setup: Setup, kind: str, replication: int) -> list[tuple[str, int, str, float, float]]:
    """A row for each criterion: kind, replication, name, count, and k if planted."""
    rng = np.random.default_rng([setup.seed, KINDS.index(kind), replication])
    with threadpool_limits(1):
        X, planted = _panel(setup, kind, replication, rng)
        inputs = {"panel": X, "spectrum": Spectrum.from_panel(X, demean=setup.demean)}
        inputs |= {"density": Density(X), "demeaned": setup.demean}
        rows = []
        for name in setup.names:
            own = {"max_factors": setup.auto_cap if name == "auto" else setup.cap}
            found = np.nan  # no answer, which counts as a wrong one
            with suppress(NotApplicableError):
                criterion, options = (
                    question_named(setup.question).criteria[name],
                    setup.options.get(name, {}),
                )
                found = float(criterion(**inputs | own | {"rng": setup.seed, **options}))
            rows.append((kind, replication, name, found, planted))
    return rows


def _panel(
    setup: Setup, kind: str, replication: int, rng: np.random.Generator
) -> tuple[Floats, float]:
    Z, planted, kept = setup.Z, np.nan, np.arange(setup.Z.shape[1])
    question = question_named(setup.question)
    ar = question.planted_ar
    if kind == PLANTED:
        # Every number of factors meets every way of scrambling in turn.
        ways = get_args(surrogates.Scramble)
        k = replication % (min(MOST_PLANTED, min(Z.shape) // 4) + 1)
        Z = surrogates.scrambled(rng, Z, ways[(replication // (MOST_PLANTED + 1)) % len(ways)])
        Z, planted = surrogates.planted(rng, Z, surrogates.strengths(rng, k), ar), k
    elif kind == NUDGED:
        periods, kept = surrogates.nudge(rng, *Z.shape)
        Z = Z[periods, kept]
    elif kind == ADD_ONE:
        Z = surrogates.planted(rng, Z, np.array([ADDED_STRENGTH]), ar)
    X = surrogates.standardised(Z) if setup.units is None else Z * setup.units[kept]
    if kind != PLANTED:  # drifts, or means that were not to be removed
        X = X + np.broadcast_to(setup.means, setup.Z.shape[1])[kept]
    X = question.from_stationary(X)
    return X - X.mean(axis=0) * setup.demean, planted
