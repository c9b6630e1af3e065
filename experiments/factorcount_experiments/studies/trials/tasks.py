"""One panel of a trial, and every criterion's count on it. This runs in workers."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, get_args

import numpy as np
from threadpoolctl import threadpool_limits

from factorcount.dynamic import Density
from factorcount.errors import NotApplicableError
from factorcount.questions import question_named
from factorcount.questions.question import Setting
from factorcount.spectrum import Floats, Spectrum
from factorcount.standardizing import without_units
from factorcount_experiments.designs import surrogates

# A kind's position seeds its draws, so a new one goes last.
KINDS = ("whole", "planted", "nudged", "add_one", "local", "rolling")
WHOLE, PLANTED, NUDGED, ADD_ONE, LOCAL, ROLLING = KINDS
RANDOM_KINDS = (PLANTED, NUDGED, ADD_ONE, LOCAL)
MOST_PLANTED = 4
LOCAL_COUNTS = (2, 3, 4)
ADDED_STRENGTH = 30.0

_SCRAMBLES = get_args(surrogates.Scramble)


@dataclass(frozen=True, eq=False)
class Setup:
    """`Z` is the standardised panel, or for trends its changes. `units` undo the standardising."""

    Z: Floats
    units: Floats | None
    means: Floats
    question: str
    settings: Mapping[str, Setting]
    cap: int
    auto_cap: int | None
    demean: bool
    ordered: bool | None
    seed: int


class Row(NamedTuple):
    """A count of NaN is no answer, and so a wrong one. Only `auto` has a range."""

    trial: str
    replication: int
    criterion: str
    count: float  # type: ignore[assignment]
    planted: float
    least: float = np.nan
    greatest: float = np.nan


def highest_cap(size: int) -> int:
    """For a panel of `size` eigenvalues: `screenot` needs twice its cap, and two more."""
    return (size - 2) // 2


def work(setup: Setup, replications: int) -> list[tuple[str, int]]:
    """Every panel of the trials, as its kind and its number."""
    panels = [(WHOLE, 0)]
    panels += [(kind, number) for number in range(replications) for kind in RANDOM_KINDS]
    if setup.ordered is not False:
        panels += [(ROLLING, i) for i in range(len(surrogates.rolling_windows(len(setup.Z))))]
    return panels


def count(setup: Setup, kind: str, replication: int) -> list[Row]:
    """A row for each criterion."""
    rng = np.random.default_rng([setup.seed, KINDS.index(kind), replication])
    with threadpool_limits(1):
        X, planted = _panel(setup, kind, replication, rng)
        spectrum = Spectrum.from_panel(X, demean=setup.demean)
        inputs = {
            "panel": X,
            "spectrum": spectrum,
            "density": Density(X),
            "demeaned": setup.demean,
            "ordered": setup.ordered,
            "rng": setup.seed,
        }
        # A window has fewer eigenvalues than the panel for which the cap was chosen.
        cap = min(setup.cap, highest_cap(spectrum.size)) if kind == ROLLING else setup.cap
        rows = []
        for name, setting in setup.settings.items():
            has_range = name == "auto" and kind in (WHOLE, ROLLING)
            limits = _plausible(setup, X) if has_range else ()
            is_counted = len(limits) > 2 and not setting.options
            found = float(limits[2]) if is_counted else _count(setup, setting, cap, inputs)
            rows.append(Row(kind, replication, name, found, planted, *limits[:2]))
    return rows


def _count(setup: Setup, setting: Setting, cap: int, inputs: dict[str, Any]) -> float:
    criterion = question_named(setup.question).criteria[setting.criterion]
    own_cap = setup.auto_cap if setting.criterion == "auto" else min(cap, setting.cap or cap)
    try:
        return float(criterion(**inputs | {"max_factors": own_cap, **setting.options}))
    except NotApplicableError:
        return np.nan


def _plausible(setup: Setup, X: Floats) -> tuple[int, ...]:
    plausible = question_named(setup.question).plausible
    try:
        return plausible(X, setup.auto_cap, setup.demean, setup.ordered) if plausible else ()
    except NotApplicableError:
        return ()


def _panel(
    setup: Setup, kind: str, replication: int, rng: np.random.Generator
) -> tuple[Floats, float]:
    """The panel that the criteria see, and the number of factors in it if that is known."""
    question = question_named(setup.question)
    Z = setup.Z
    kept = np.arange(Z.shape[1])
    planted = np.nan
    if kind in (PLANTED, LOCAL):
        Z, planted = _planted(Z, kind, replication, question.planted_ar, rng)
    elif kind == NUDGED:
        periods, kept = surrogates.nudge(rng, *Z.shape)
        Z = Z[periods, kept]
    elif kind == ADD_ONE:
        Z = surrogates.planted(rng, Z, np.array([ADDED_STRENGTH]), question.planted_ar)
    elif kind == ROLLING:
        Z = Z[surrogates.rolling_windows(len(Z))[replication]]

    X = without_units(Z) if setup.units is None else Z * setup.units[kept]
    if kind not in (PLANTED, LOCAL):  # drifts, or means that were not to be removed
        X = X + setup.means[kept]
    X = question.from_stationary(X)
    return X - X.mean(axis=0) if setup.demean else X, planted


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
