"""Each criterion's success rate in each cell, and which cells are hard."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import combinations, takewhile

import numpy as np
import pandas as pd

from factorcount.registry import Estimator
from factorcount_experiments.analysis.differences import Difference
from factorcount_experiments.analysis.run import Run
from factorcount_experiments.analysis.study import Study
from factorcount_experiments.config.record import CELL
from factorcount_experiments.scoring.metrics import SUCCESS_RATE
from factorcount_experiments.store import layout
from factorcount_experiments.store.tables import read_table

HARD_BELOW = 0.9
OURS = "auto"


@dataclass(frozen=True)
class Board:
    """Tables of cells by criteria. A replication without an answer counts as a miss."""

    cells: pd.DataFrame  # family, n_factors, signal, and design: the model apart from its signal
    success: pd.DataFrame
    under: pd.DataFrame
    over: pd.DataFrame
    answered: pd.DataFrame
    milliseconds: pd.DataFrame
    pairs: dict[frozenset[str], float]  # the Monte Carlo error of each difference in hit rate
    criteria: dict[str, Estimator]  # the built-in ones for the run's question
    is_home_ground: bool  # whether `auto` meets built-in generators, to which it was fitted
    study: Study

    @classmethod
    def of(cls, run: Run) -> Board:
        def wide(rows: pd.DataFrame, column: str) -> pd.DataFrame:
            table = rows.pivot(index=CELL, columns="estimator", values=column)
            return table.reindex(index=cells.index, columns=names).astype(float)

        study = Study.of(run)
        hits = study.metric("hit_rate")
        names = list(hits["estimator"].unique())
        cells = pd.DataFrame(map(vars, run.cells.values()))
        cells.index = pd.MultiIndex.from_tuples(run.cells, names=CELL)
        models = [run.record.models[key[0]] for key in run.cells]
        cells["weight"] = [weight / len(run.cells) for weight in run.weights.values()]
        cells["signal"] = [model.get("signal") for model in models]
        cells["design"] = [repr(model | {"signal": None}) for model in models]
        success = wide(study.metric(SUCCESS_RATE), "value").dropna()  # a partial run lacks cells
        cells = cells.loc[success.index]
        home = OURS in names and any(model["kind"] != "function" for model in models)
        pairs = [] if run.partial else read_table(run.folder / layout.PAIRS).to_numpy()
        return cls(
            cells=cells,
            success=success,
            under=wide(study.of_all_draws("under_rate"), "value"),
            over=wide(study.of_all_draws("over_rate"), "value"),
            answered=wide(hits, "answered"),
            milliseconds=wide(run.timings, "milliseconds"),
            pairs={frozenset(pair): error for *pair, error in pairs},
            criteria=_built_in(run),
            is_home_ground=home,
            study=study,
        )

    def mean(self, rates: pd.DataFrame) -> pd.Series:
        """Each criterion's mean over the cells in `rates`, with the board's weights."""
        weights = self.cells["weight"].loc[rates.index]
        return rates.mul(weights, axis=0).sum(min_count=1) / (weights.sum() or 1)

    def label(self, name: str) -> str:
        built_in = self.criteria.get(name.removesuffix("_std"))
        is_a_recipe = built_in and not built_in.published and name != OURS
        return f"{name} (unpublished)" if is_a_recipe else name

    @property
    def rivals(self) -> list[str]:
        """The published criteria in the run, on either panel."""
        published = {name for name, criterion in self.criteria.items() if criterion.published}
        return [name for name in self.success if name.removesuffix("_std") in published]

    @property
    def newcomers(self) -> list[str]:
        """Those that are not built in."""
        return [name for name in self.success if name.removesuffix("_std") not in self.criteria]

    @property
    def hindsight(self) -> pd.Series:
        """Each cell's best hit rate among the published criteria (or all, if there are none)."""
        return self.success[self.rivals or list(self.success)].max(axis=1)

    @property
    def hard(self) -> pd.Series:
        return self.hindsight < HARD_BELOW

    @property
    def null(self) -> pd.Series:
        return self.cells["n_factors"] == 0

    @property
    def ranking(self) -> list[str]:
        return list(self.mean(self.success).sort_values(ascending=False, kind="stable").index)

    @property
    def by_family(self) -> pd.DataFrame:
        return self.success.groupby(self.cells["family"]).mean()

    @property
    def ladders(self) -> list[tuple[str, pd.DataFrame]]:
        """Named sets of cells in which every strength of signal has the same design and sizes."""
        groups: dict[tuple[object, ...], list[pd.DataFrame]] = {}
        weak = self.cells.dropna(subset="signal")
        for (design, *_), cells in weak.groupby(["design", *CELL[1:]]):
            if len(signals := frozenset(cells["signal"])) > 1:
                groups.setdefault((design, signals), []).append(cells)
        joined = [pd.concat(sizes) for sizes in groups.values()]
        return sorted(((_stem(cells), cells) for cells in joined), key=lambda pair: pair[0])

    def errors(self, cells: pd.Index | None = None) -> pd.Series:
        """The Monte Carlo error of each criterion's mean success rate, over these cells or all."""
        weights = self.cells["weight"] if cells is None else self.cells["weight"].loc[cells]
        rows = self.study.metric(SUCCESS_RATE).join(weights / weights.sum(), on=CELL, how="inner")
        by_name = rows.groupby("estimator")
        return pd.Series(
            {
                n: self.study.combination(its_rows, its_rows["weight"]).mcse
                for n, its_rows in by_name
            }
        )


def pairs_of(run: Run) -> pd.DataFrame:
    """For each pair of criteria, the error of the difference in their mean success rates."""
    names = [name for name in run.estimators if name in run.counting]
    pairs = pd.DataFrame(combinations(names, 2), columns=["estimator", "other"])
    if pairs.empty or run.settings.replications == 1:
        return pairs.assign(mcse=0.0)
    leads = []
    for key, right in run.successes.items():
        lead = Difference.paired(right[pairs["other"]], right[pairs["estimator"]], run.stream(key))
        leads.append(lead if run.shares_draws else replace(lead, terms=None))  # which are large
    weights = np.array(list(run.weights.values())) / len(run.cells)
    return pairs.assign(mcse=Difference.sum_of(leads, weights).error.round(6))


def _built_in(run: Run) -> dict[str, Estimator]:
    """The question's criteria, also under the names of their fair settings."""
    question = run.asks
    others = {
        name: question.criteria[setting.criterion]
        for name, setting in question.fair_settings.items()
    }
    return dict(question.criteria) | others


def _stem(cells: pd.DataFrame) -> str:
    """The words with which all these models' names begin, or else their family."""
    words = zip(*(name.split("_") for name in cells.index.unique("model")), strict=False)
    shared = takewhile(lambda word: len(set(word)) == 1, words)
    return "_".join(word[0] for word in shared) or str(cells["family"].iloc[0])
