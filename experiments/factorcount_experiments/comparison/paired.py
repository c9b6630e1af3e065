"""Two estimators within one run or sweep, draw by draw."""

from dataclasses import dataclass
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pandas as pd

from factorcount.errors import InputError, unknown
from factorcount.presentation.document import Table
from factorcount.presentation.render import plain
from factorcount_experiments.comparison.shifts import Shift
from factorcount_experiments.store import sweeps
from factorcount_experiments.store.layout import CELL
from factorcount_experiments.store.results import Results, find_runs

LEVEL = 0.05  # for the overall verdict, and for all the cells' verdicts together
_COLUMNS = ["first", "second", "difference", "mcse", "z"]
_MOST_ROWS = 30


@dataclass(frozen=True, eq=False)
class Versus:
    """What `versus` found. Print it to read it.

    `cells` has both estimators' `metric`, first minus second with its paired Monte Carlo error, and
    the `verdict` on the first. `difference` and `mcse` are those of the mean over cells.
    """

    first: str
    second: str
    metric: str
    cells: pd.DataFrame
    difference: float
    mcse: float
    verdict: str

    def table(self, rows: pd.DataFrame | None = None) -> Table:
        rows = self.cells if rows is None else rows
        keys = list(rows.columns[: rows.columns.get_loc("first")])
        lines = [
            [
                *(str(row[key]) for key in keys),
                f"{row['first']:.3f}",
                f"{row['second']:.3f}",
                f"{row['difference']:+z.3f} ({row['mcse']:.3f})",
                row["verdict"],
            ]
            for _, row in rows.iterrows()
        ]
        header = [*keys, self.first, self.second, "difference (s.e.)", "verdict"]
        return Table(header, lines, f"{self.metric.capitalize()}, on the same draws", len(keys) - 2)

    def __str__(self) -> str:
        tally = self.cells["verdict"].value_counts()
        shown = self.cells.loc[self.cells["z"].abs().nlargest(_MOST_ROWS).index].sort_index()
        left = len(self.cells) - len(shown)
        return (
            f"{self.first} against {self.second}: {self.verdict}. The mean difference in "
            f"{self.metric} is {self.difference:+z.4f} (s.e. {self.mcse:.4f}).\nOf "
            f"{len(self.cells)} cells it is better in {tally.get('better', 0)} and worse in "
            f"{tally.get('worse', 0)}, allowing for their number.\n\n{plain(self.table(shown))}"
            + f"\n{left} cells with smaller differences are not shown."
            * bool(left)
        )


def versus(folder: str | Path, first: str, second: str) -> Versus:
    """Is `first` better than `second`, by how much, and where?

    Counts are judged by hit rate, with no answer as a miss, and noise estimators by mean absolute
    error relative to the truth.
    """
    tables, shifts, kinds = {}, [], set()
    for name, run in find_runs(folder).items():
        run.require_replications()
        for estimator in (first, second):
            if estimator not in run.estimators:
                raise unknown(f"estimator in {run.folder}:", estimator, run.estimators)
            kinds.add(run.record["estimators"][estimator]["kind"])
        if len(kinds) > 1:
            raise InputError(f"One of {first} and {second} counts, and the other estimates noise.")
        rows = []
        for key in run.cells:
            if len(scores := _scores(run, key, first, second, counts="count" in kinds)):
                shifts.append(shift := Shift.paired(scores[:, 1], scores[:, 0]))
                rows.append((*key, *scores.mean(axis=0), shift.difference, shift.error, shift.z))
        tables[name] = pd.DataFrame(rows, columns=[*CELL, *_COLUMNS])
    if not shifts:
        raise InputError(f"{first} and {second} have no replication with an answer in common.")

    def verdict(z: float, tests: int) -> str:
        if abs(z) <= NormalDist().inv_cdf(1 - LEVEL / 2 / tests):
            return "no clear difference"
        return "better" if (z > 0) == ("count" in kinds) else "worse"

    cells, mean = sweeps.joined(tables, sweeps.read_points(Path(folder))), Shift.mean_of(shifts)
    cells["verdict"] = [verdict(z, len(cells)) for z in cells["z"]]
    overall = verdict(mean.z, 1)
    if {"better", "worse"} <= {overall, *cells["verdict"]}:
        overall = "better here, worse there"
    metric = "hit rate" if "count" in kinds else "relative absolute error"
    return Versus(first, second, metric, cells, mean.difference, mean.error, overall)


def _scores(run: Results, key: tuple, first: str, second: str, counts: bool) -> np.ndarray:
    """Replications by the two estimators."""
    rows = run.replications(key)
    error = (rows["estimate"] - rows["truth"]).abs()
    rows = rows.assign(score=1.0 * (error == 0) if counts else error / rows["truth"])
    wide = rows.pivot(index="replication", columns="estimator", values="score")
    return wide.reindex(columns=[first, second]).dropna().to_numpy()
