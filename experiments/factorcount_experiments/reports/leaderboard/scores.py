"""Each criterion's rates in each cell, and which cells are hard."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile

import pandas as pd

from factorcount.registry import Estimator
from factorcount_experiments.reports.grids import in_order
from factorcount_experiments.store import pairs, timings
from factorcount_experiments.store.layout import CELL
from factorcount_experiments.store.pooling import Pooling
from factorcount_experiments.store.results import Results

HARD_BELOW = 0.9
OURS = "auto"


@dataclass(frozen=True)
class Scores:
    """Tables of cells by criteria. A replication without an answer counts as a miss."""

    cells: pd.DataFrame  # family, n_factors, signal, and design: the model apart from its signal
    hit: pd.DataFrame
    under: pd.DataFrame
    over: pd.DataFrame
    runs: pd.DataFrame  # replications, answered or not
    answered: pd.DataFrame
    milliseconds: pd.DataFrame
    pairs: dict[frozenset[str], float]  # the Monte Carlo error of each difference in hit rate
    criteria: dict[str, Estimator]  # the built-in ones for the run's question
    is_home_ground: bool  # whether `auto` meets the generator that it was developed on
    results: Results

    @classmethod
    def of(cls, results: Results) -> Scores:
        def wide(rows: pd.DataFrame, column: str) -> pd.DataFrame:
            table = rows.pivot_table(column, CELL, "estimator", aggfunc="sum", observed=False)
            return table.reindex(index=cells.index, columns=names).astype(float)

        hits = in_order(results, "hit_rate")
        names = list(hits["estimator"].cat.categories)
        cells = pd.DataFrame(results.cells.values()).set_index(CELL)
        models = [results.record["models"][name] for name in cells.index.get_level_values("model")]
        cells["signal"] = [model.get("signal") for model in models]
        cells["design"] = [repr(model | {"signal": None}) for model in models]
        answered = wide(hits, "replications").fillna(0)
        runs = answered + wide(results.tables.unanswered, "replications").fillna(0)
        cells = cells[(runs > 0).all(axis=1)]  # a partial run has not reached them all
        answered = answered.loc[cells.index]
        runs = runs.loc[cells.index]
        hit, under, over = (
            wide(results.metric(f"{rate}_rate"), "value").fillna(0) * answered / runs
            for rate in ("hit", "under", "over")
        )
        times = wide(timings.read(results.folder), "milliseconds")
        home = OURS in names and any(m["kind"] in ("general", "dynamic", "trends") for m in models)
        errors = {} if results.partial else pairs.read(results)
        return cls(
            cells=cells,
            hit=hit,
            under=under,
            over=over,
            runs=runs,
            answered=answered,
            milliseconds=times,
            pairs=errors,
            criteria=_built_in(results),
            is_home_ground=home,
            results=results,
        )

    def label(self, name: str) -> str:
        built_in = self.criteria.get(name.removesuffix("_std"))
        is_a_recipe = built_in and not built_in.published and name != OURS
        return f"{name} (unpublished)" if is_a_recipe else name

    @property
    def rivals(self) -> list[str]:
        """The published criteria in the run, on either panel."""
        published = {name for name, criterion in self.criteria.items() if criterion.published}
        return [name for name in self.hit if name.removesuffix("_std") in published]

    @property
    def hindsight(self) -> pd.Series:
        """Each cell's best hit rate among the published criteria (or all, if there are none)."""
        return self.hit[self.rivals or list(self.hit)].max(axis=1)

    @property
    def hard(self) -> pd.Series:
        return self.hindsight < HARD_BELOW

    @property
    def null(self) -> pd.Series:
        return self.cells["n_factors"] == 0

    @property
    def ranking(self) -> list[str]:
        return list(self.hit.mean().sort_values(ascending=False, kind="stable").index)

    @property
    def by_family(self) -> pd.DataFrame:
        return self.hit.groupby(self.cells["family"]).mean()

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

    def error(self, rates: pd.DataFrame) -> pd.Series:
        """The Monte Carlo standard error of each column's mean, over the cells in `rates`."""
        variances = rates * (1 - rates) / self.runs.loc[rates.index, rates.columns]
        streams = [self.results.stream(key) for key in rates.index]
        if len(set(streams)) == len(streams):
            return variances.sum() ** 0.5 / max(len(rates), 1)
        return pd.Series({name: self._paired_error(variances[name] ** 0.5) for name in rates})

    def _paired_error(self, errors: pd.Series) -> float:
        """That of one criterion's mean hit rate, over cells that share their draws."""
        rows = errors.rename("mcse").reset_index()
        rows = rows.assign(run="", estimator=errors.name, metric="hit_rate", value=0.0)
        return self._pooling.mean(rows).mcse

    @cached_property
    def _pooling(self) -> Pooling:
        return Pooling({"": self.results})


def _built_in(results: Results) -> dict[str, Estimator]:
    """The question's criteria, also under the names of their fair settings."""
    question = results.asks
    others = {
        name: question.criteria[own.criterion] for name, own in question.fair_settings.items()
    }
    return dict(question.criteria) | others


def _stem(cells: pd.DataFrame) -> str:
    """The words with which all these models' names begin, or else their family."""
    words = zip(*(name.split("_") for name in cells.index.unique("model")), strict=False)
    shared = takewhile(lambda word: len(set(word)) == 1, words)
    return "_".join(word[0] for word in shared) or str(cells["family"].iloc[0])
