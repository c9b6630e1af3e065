"""Short versions of the boards, for `auto` alone. Every rule sees the same panels."""

import warnings
from collections.abc import Callable
from contextlib import nullcontext
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from threadpoolctl import threadpool_limits

from factorcount import PanelWarning, estimate, read_panel, rolling
from factorcount.criteria.auto import auto
from factorcount_experiments import trial
from factorcount_experiments.config.plan import make_plan
from factorcount_experiments.simulation.views import View
from factorcount_experiments.studies.trials import board, known
from tools.ablation.awkward import AWKWARD
from tools.ablation.rules import RULES

ALL_ON = "none"
SIMULATED = {"literature": 3, "links": 3, "benchmark": 2, "holdout": 3}  # replications of each cell
AWKWARD_DRAWS = 10
TRIAL_DRAWS = 5
_LARGEST = 100_000  # values in a panel


def measure(data: Path, jobs: int = -1) -> pd.DataFrame:
    """A row for each rule: every board's score without it. `data` holds the real panels."""
    names = [ALL_ON, *RULES]
    rows = Parallel(jobs, verbose=10)(delayed(_scores)(name, data) for name in names)
    table = pd.DataFrame(rows, pd.Index(names, name="switched_off")).round(1)
    table.insert(
        0, "step", pd.Series({name: rule.step for name, rule in RULES.items()}, dtype="Int64")
    )
    return table.reset_index()


def _scores(name: str, data: Path) -> dict[str, float]:
    switch = nullcontext() if name == ALL_ON else RULES[name].switched_off()
    on_real_data: dict[str, Callable[[Path], float]] = {
        "real": _real,
        "known": _known,
        "fred_windows": _fred_windows,
    }
    with switch, threadpool_limits(1), warnings.catch_warnings():
        warnings.simplefilter("ignore", PanelWarning)
        scores = {own: _simulated(own, n) for own, n in SIMULATED.items()}
        scores["awkward"] = _awkward()
        return scores | {own: score(data) for own, score in on_real_data.items()}


def _simulated(experiment: str, replications: int) -> float:
    """Per cent right, with each family counted alike."""
    cells = make_plan([f"experiment={experiment}"]).cells
    rows = [
        (cell.family, auto(View(draw, cell, demean=True).panel) == cell.true_count)
        for cell in cells
        if cell.N * cell.T <= _LARGEST
        for draw in cell.draws(range(replications))
    ]
    return 100 * pd.DataFrame(rows).groupby(0)[1].mean().mean()


def _awkward() -> float:
    draws = (
        draw(np.random.default_rng(seed))
        for draw in AWKWARD.values()
        for seed in range(AWKWARD_DRAWS)
    )
    return 100 * float(np.mean([auto(X) in right for X, right in draws]))


def _real(data: Path) -> float:
    given = {"replications": TRIAL_DRAWS, "jobs": 1, "progress": False, "ordered": True}
    trials = (trial(X, criteria=[], **given, **how) for X, how in _real_panels(data))  # type: ignore[arg-type]
    return 100 * float(np.mean([found.table.loc["auto", "mean"] for found in trials]))


def _known(data: Path) -> float:
    """In how many data sets the count is an accepted one."""
    return sum(
        least <= estimate(X, criteria=[]).n_factors <= most
        for X, (least, most) in _known_sets(data)
    )


def _fred_windows(data: Path) -> float:
    """Per cent of FRED-MD's windows of fifteen years in which the count is 4 to 8."""
    counts = rolling(read_panel(data / "fred_md.csv"), 180, 12, start="1962-01")["count"]
    return 100 * counts.between(4, 8).mean()


@cache
def _real_panels(data: Path) -> list[tuple[pd.DataFrame, dict]]:
    return [(board.read(own, data), own.get("prepare", {})) for own in board.listed().values()]


@cache
def _known_sets(data: Path) -> list[tuple[np.ndarray, list[int]]]:
    return [(known.read(own, data), own["accepted"]) for own in known.listed().values()]
