"""Two estimators within one run or sweep, draw by draw."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd

from factorcount.errors import InputError, unknown
from factorcount.presentation.document import Table
from factorcount.presentation.render import plain
from factorcount.words import plural
from factorcount_experiments.analysis import selection
from factorcount_experiments.analysis.differences import Difference
from factorcount_experiments.analysis.run import Run
from factorcount_experiments.analysis.study import Study
from factorcount_experiments.config.record import CELL, CellKey
from factorcount_experiments.scoring.metrics import (
    DISTANCE,
    NO_ANSWER,
    SUCCESS_RATE,
    measure_of,
    printed,
)
from factorcount_experiments.scoring.outputs import NOISE

LEVEL = 0.05  # for the overall verdict, and for all the cells' verdicts together
_COLUMNS = ["first", "second", "difference", "mcse", "z", "compared", "drawn"]
_MOST_ROWS = 30
_IN_WORDS = {"hit_rate": "hit rate", SUCCESS_RATE: "success rate", "mae": "relative absolute error"}


@dataclass(frozen=True, eq=False)
class Versus:
    """What `versus` found. Print it to read it.

    `cells` has both estimators' `metric`, first minus second with its paired Monte Carlo error, and
    the `verdict` on the first. They rest on the replications in which both have a value: `compared`
    of those `drawn`. `difference` and `mcse` are those of the mean over cells. For a bias or a
    coverage, a difference is that of their distances from zero, or from the interval's level.
    """

    first: str
    second: str
    metric: str
    cells: pd.DataFrame
    difference: float
    mcse: float
    verdict: str
    on_average: str  # the verdict on the mean alone
    means: tuple[float, ...]  # of the first and of the second, over the cells
    more_is_better: bool
    words: tuple[str, str] = ("better", "worse")  # the two clear verdicts

    def table(self, rows: pd.DataFrame | None = None) -> Table:
        rows = self.cells if rows is None else rows
        keys = list(rows.columns[: rows.columns.get_loc("first")])
        lines = [
            [
                *(str(row[key]) for key in keys),
                self._printed(row["first"], row["mcse"], 3)[0],
                self._printed(row["second"], row["mcse"], 3)[0],
                "{} ({})".format(*self._printed(row["difference"], row["mcse"], 3, "+")),
                row["verdict"] + _fewer(row["compared"], row["drawn"]),
            ]
            for _, row in rows.iterrows()
        ]
        header = [*keys, self.first, self.second, "difference (s.e.)", "verdict"]
        return Table(
            header,
            lines,
            f"{self.metric if '.' in self.metric else self.metric.capitalize()}, on the same draws",
            len(keys) - 2,
        )

    def _printed(self, value: float, error: float, digits: int, sign: str = "") -> list[str]:
        return printed(self.metric.replace(" ", "_"), value, error, digits, sign)

    def __str__(self) -> str:
        difference, error = self._printed(self.difference, self.mcse, 4, "+")
        tally = self.cells["verdict"].value_counts()
        shown = self.cells.loc[self.cells["z"].abs().nlargest(_MOST_ROWS).index].sort_index()
        up, down = self.words
        lines = [
            f"{self.first} against {self.second}: {self.verdict}. The mean difference in "
            f"{self.metric} is {difference} (s.e. {error}).",
            f"Of {plural(len(self.cells), 'cell')} it is {up} in {tally.get(up, 0)} and {down} in "
            f"{tally.get(down, 0)}, allowing for their number.",
            "",
            plain(self.table(shown)),
        ]
        if left := len(self.cells) - len(shown):
            lines.append(f"Not shown, for their smaller differences: {plural(left, 'cell')}.")
        return "\n".join(lines)


def _fewer(compared: int, drawn: int) -> str:
    return f" [{compared} of {drawn} replications]" if compared < drawn else ""


def versus(folder: str | Path, first: str, second: str, metric: str | None = None) -> Versus:
    """Is `first` better than `second`, by how much, and where?

    Parameters
    ----------
    folder : path
        The results of a run or a sweep.
    first, second : str
        Two of its estimators.
    metric : str, optional
        Any metric that is a mean over replications. By default counts are judged by hit rate, or if
        an answer is lacking by ``success_rate``, for which no answer is a miss; noise estimators by
        mean absolute error relative to the truth; and others by the first output that both return.

    Returns
    -------
    Versus
        The verdict is "better" or "worse"; or "higher" or "lower" where either may be better, as
        with a rejection rate.

    Examples
    --------
    >>> from factorcount_experiments import run
    >>> settings = {"cells": [(20, 30)], "estimators": ["pc_p3", "er"], "replications": 50}
    >>> _ = run(out="mine", progress=False, **settings)
    >>> versus("mine", "er", "pc_p3").verdict
    'better'
    """
    return versus_in(Study.open(folder), first, second, metric)


def versus_in(
    study: Study,
    first: str,
    second: str,
    metric: str | None,
    where: Mapping[str, Any] | None = None,
) -> Versus:
    """`versus`, in the cells whose keys have the values in `where`."""
    rows = selection.chosen(study.rows, study, where or {})
    chosen = set(map(study.run_of, rows.itertuples()))
    by_cell = {}
    drawn = {}
    for run in study.runs:
        run.require_replications()
        for estimator in (first, second):
            if estimator not in run.estimators:
                raise unknown(f"estimator in {run.folder}:", estimator, run.estimators)
        for key in (key for key in run.cells if (run, key) in chosen):
            drawn[run, key] = len(run.scores(key).get(first, {}).get(NO_ANSWER, ()))
            by_cell[run, key] = _paired_scores(run, key, first, second)
    shared = list(
        dict.fromkeys(metric_name for by_metric in by_cell.values() for metric_name in by_metric)
    )
    if not shared:
        raise InputError(f"{first} and {second} have no replication with the same output.")
    if metric is None:
        metric = min(shared, key=lambda name: "." in name)
        is_lacking = (len(by_cell[cell].get("hit_rate", ())) < drawn[cell] for cell in by_cell)
        if SUCCESS_RATE in shared and any(is_lacking):
            metric = SUCCESS_RATE
    elif metric not in shared:
        raise unknown(f"metric of both {first} and {second}:", metric, shared)

    lines: dict[Run, list[tuple]] = {run: [] for run in study.runs}
    differences = []
    weights = []
    for (run, key), by_metric in by_cell.items():
        if metric in by_metric:
            pairs = by_metric[metric]
            difference = _difference(run, key, metric, pairs, first, second)
            differences.append(difference)
            weights.append(run.weights[key])
            figures = *pairs.mean(), difference.value, difference.error, difference.z
            lines[run].append((*key, *figures, len(pairs), drawn[run, key]))
    cells = study.joined(lambda run: pd.DataFrame(lines[run], columns=[*CELL, *_COLUMNS]))

    better = measure_of(metric).better
    words = ("better", "worse") if better else ("higher", "lower")

    def verdict(z: float, tests: int) -> str:
        if abs(z) <= NormalDist().inv_cdf(1 - LEVEL / 2 / tests):
            return "no clear difference"
        return words[0] if (z < 0) == (better in ("lower", "nearer")) else words[1]

    mean = Difference.sum_of(differences, np.divide(weights, sum(weights)))
    cells["verdict"] = [verdict(z, len(cells)) for z in cells["z"]]
    overall = verdict(mean.z, 1)
    if set(words) <= {overall, *cells["verdict"]}:
        overall = f"{words[0]} here, {words[1]} there"
    return Versus(
        first=first,
        second=second,
        metric=_IN_WORDS.get(metric, metric),
        cells=cells,
        difference=float(mean.value),
        mcse=float(mean.error),
        verdict=overall,
        on_average=verdict(mean.z, 1),
        means=tuple(np.average(cells[["first", "second"]], axis=0, weights=weights).tolist()),
        more_is_better=better == "higher",
        words=words,
    )


def _difference(
    run: Run, key: CellKey, metric: str, pairs: pd.DataFrame, *names: str
) -> Difference:
    if measure_of(metric).better != "nearer":
        return Difference.paired(pairs["second"], pairs["first"], run.stream(key))
    aims = [run.aim(key, name, metric) for name in names]  # each interval has its own level
    errors = pairs - aims
    return Difference.paired_distances(errors["second"], errors["first"], run.stream(key))


def _paired_scores(run: Run, key: CellKey, *names: str) -> dict[str, pd.DataFrame]:
    """By metric, the two estimators' scores in the replications where both have one."""
    ours, theirs = (run.scores(key).get(name, {}) for name in names)
    pairs = {}
    for metric in (name for name in ours if name in theirs and name not in (DISTANCE, NO_ANSWER)):
        both = pd.DataFrame({"first": ours[metric], "second": theirs[metric]}).dropna()
        if metric == "mae":  # of the noise variance, whose size differs between the models
            noise = run.samples(key)[names[0]][NOISE]
            both = both.div(pd.Series(noise.truths, noise.replications)[both.index], axis=0)
        if len(both) and (metric != SUCCESS_RATE or set(names) <= run.counting):
            pairs[metric] = both
    return pairs
