"""A study: a sweep, a folder of runs, or a single run, which is a study with one point."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from factorcount.errors import InputError
from factorcount_experiments.analysis.differences import Difference
from factorcount_experiments.analysis.run import Run
from factorcount_experiments.analysis.scores import Sample
from factorcount_experiments.config.checks import canonical, listed
from factorcount_experiments.config.record import CELL, CellKey
from factorcount_experiments.scoring.metrics import (
    SUCCESS_RATE,
    chosen_count,
    level_of_quantile,
    measure_of,
    split_element,
    with_element,
)
from factorcount_experiments.scoring.outputs import COUNT, NOISE, Count, Output
from factorcount_experiments.scoring.statistics import (
    UNKNOWN,
    Statistic,
    gap_in_distance,
    quantile,
    root_mean_square,
    share,
)
from factorcount_experiments.simulation.tally import UNDEFINED
from factorcount_experiments.store import layout, sweeps
from factorcount_experiments.store.folder import FolderKind, holds_run, kind_of

ELEMENT = "element"  # of a vector, or "" for any other output
OPTION = "estimator."  # starts the key of an option that `over:` varies
FAMILY = "family"  # of a model. It is a key when it is asked for, but never tells figures apart


class Study:
    def __init__(self, runs: Sequence[Run]) -> None:
        self.runs = list(runs)
        self._by_name = {run.name: run for run in runs}
        self._unswept: list[str] = []  # that `add_key` has made keys

    @classmethod
    def open(cls, folder: str | Path) -> Study:
        """The run in a folder, or else those in its subfolders."""
        folder = Path(folder)
        if not folder.is_dir():
            raise InputError(f"{folder} is not a folder.")
        if holds_run(folder):
            return cls([Run(folder)])
        points = sweeps.read_points(folder)
        points = points or {sub.name: {"run": sub.name} for sub in sorted(folder.iterdir())}
        runs = [
            Run(folder / name, point) for name, point in points.items() if holds_run(folder / name)
        ]
        if kind_of(folder) is FolderKind.PAPER:  # some of a paper's runs may be sweeps
            for name in points:
                for sub, point in sweeps.read_points(folder / name).items():
                    if holds_run(folder / name / sub):
                        runs.append(Run(folder / name / sub, point, name=f"{name}/{sub}"))
        if not runs:
            raise InputError(
                f"{folder} holds no results: no {layout.SUMMARY} in it or just below it."
            )
        return cls(runs)

    @classmethod
    def of(cls, run: Run) -> Study:
        """One run by itself, whatever study it is a point of."""
        return cls([Run(run.folder) if run.point else run])

    @cached_property
    def swept(self) -> list[str]:
        return list(dict.fromkeys(key for run in self.runs for key in run.point))

    @property
    def keys(self) -> list[str]:
        """What tells one estimator's figures apart."""
        elements = {ELEMENT} & set(self.rows)
        return list(dict.fromkeys([*self.swept, *self._unswept, *CELL, *elements]))

    @property
    def settings(self) -> list[str]:
        """The keys of its models and estimators, swept or not."""
        names = self.rows[["run", "model", "estimator"]].drop_duplicates().to_numpy()
        every = (self._by_name[run].settings_of(*pair) for run, *pair in names)
        return list(dict.fromkeys(key for settings in every for key in settings))

    def add_key(self, key: str) -> None:
        """Give one of `settings` a column in `rows`, though no run varies it."""
        if not key.startswith(OPTION):
            self._unswept.append(key)
        values = [self._setting(key, row) for row in self.rows.to_dict("records")]
        self.rows[key] = pd.Series(values, dtype=object)

    def _setting(self, key: str, row: dict[str, Any]) -> Any:
        run = self._by_name[row["run"]]
        values = run.settings.stored | run.settings_of(row["model"], row["estimator"])
        return "" if values.get(key) is None else _shown(values[key])

    @property
    def options(self) -> list[str]:
        return [column for column in self.rows if column.startswith(OPTION)]

    @property
    def own_metrics(self) -> list[str]:
        names = (name for run in self.runs for name in run.own_metrics["metric"])
        return list(dict.fromkeys(split_element(name)[0] for name in names))

    @cached_property
    def rows(self) -> pd.DataFrame:
        """Every figure, with a column for each key, in the order of the points and the config.

        `run` is the name of its folder. `stem` is an estimator's name without the values of
        `over:`. The replications are counted in `answered`, `failures` and `undefined`.
        """
        lines = [line for run in self.runs for line in _lines(run)]
        rows = pd.DataFrame(lines)
        # As objects, so that 2 stays 2 in a column that also holds 0.5.
        for key in (key for key in rows if key.startswith(OPTION) or key in (*self.swept, ELEMENT)):
            if key not in CELL:
                rows[key] = pd.Series(list(self._values(key, lines)), dtype=object)
        return rows

    def _values(self, key: str, lines: list[dict[str, Any]]) -> Iterator[Any]:
        """A run that does not vary a key still has a value of it. So has a stem's namesake."""
        stems = {line["stem"] for line in lines if key in line}
        for line in lines:
            if key in line:
                yield line[key]
            elif key in self.swept or (key != ELEMENT and line["stem"] in stems):
                yield self._setting(key, line)
            else:
                yield ""

    @cached_property
    def order(self) -> dict[Any, list[Any]]:
        """Each key's values in the order in which the user gave them, as far as that is known."""
        settings = self.runs[0].settings
        cells = [tuple(pair) for pair in listed(settings.cells)]
        named = [
            entry.get("name", entry.get("use")) if isinstance(entry, dict) else entry
            for entry in listed(settings.model)
        ]
        stems = [re.split("[:/]", str(name))[-1] for name in named]
        models = list(dict.fromkeys(self.rows["model"]))
        order: dict[Any, list[Any]] = {
            ("N", "T"): cells,
            "N": listed(settings.N) or [N for N, _ in cells],
            "T": listed(settings.T) or [T for _, T in cells],
            "innovation": listed(settings.innovation),
            "model": [
                name
                for stem in stems
                for name in ([stem] if stem in models else models)
                if name.startswith(stem)
            ],
        }
        order |= {option: list(dict.fromkeys(self.rows[option])) for option in self.options}
        swept = sweeps.read_order(self.runs[0].folder.parent) if self.runs[0].point else {}
        if "cells" in self.swept:
            del order["N", "T"], order["N"], order["T"]
        return order | {key: list(map(_shown, swept.get(key, ()))) for key in self.swept}

    def metric(self, name: str) -> pd.DataFrame:
        if name == SUCCESS_RATE:
            return self.of_all_draws("hit_rate").assign(metric=name)
        stored = self.rows[self.rows["metric"] == name]
        if stored.empty and (p := level_of_quantile(name)) is not None:
            return self._quantiles(name, p)
        if name == "rmse" or (chosen_count(name) is not None and stored.empty):
            of_counts = self._from_counts(name)
            return pd.concat([stored, of_counts]) if len(of_counts) else stored
        return stored

    def of_all_draws(self, share: str) -> pd.DataFrame:
        """The rows of a share, with each replication that has no answer counted against it."""
        rows = self.metric(share)
        tried = rows["answered"] + rows["failures"] + rows["undefined"]
        value = rows["value"].fillna(0) * rows["answered"] / tried.where(tried > 0)
        error = (value * (1 - value) / tried) ** 0.5
        return rows.assign(value=value, mcse=error, answered=tried, failures=0, undefined=0)

    def ranking(self, rows: pd.DataFrame, by: str = "estimator") -> list[str]:
        """The names in rows of one metric, the best first; or as they come, if none is best."""
        rows = without_totals(rows)
        losses = self.losses(rows).astype(float)
        weights = self.weights(rows).where(losses.notna())
        sums = pd.DataFrame({"loss": losses * weights, "weight": weights})
        sums = sums.groupby(rows[by].to_numpy(), sort=False).sum()
        means = (sums["loss"] / sums["weight"]).dropna()
        has_a_best = measure_of(rows["metric"].iloc[0]).better
        return list((means.sort_values(kind="stable") if has_a_best else means).index)

    def losses(self, rows: pd.DataFrame) -> pd.Series:
        """The values in rows of one metric, turned so that less is better."""
        better = measure_of(rows["metric"].iloc[0]).better
        if better == "nearer":
            return (rows["value"] - self.aims(rows)).abs()
        return -rows["value"] if better == "higher" else rows["value"]

    def aims(self, rows: pd.DataFrame) -> list[float]:
        """What each bias or coverage should be. An interval has its own level at each point."""
        aims = []
        for row in rows.itertuples():
            run, key = self.run_of(row)
            aims.append(run.aim(key, row.estimator, _stored_metric(row)))
        return aims

    def lead(self, leader: pd.DataFrame, other: pd.DataFrame) -> Statistic:
        """By how much the mean of some rows is better than that of others, of the same metric."""
        rows = pd.concat([leader, other])
        weights = np.repeat([1 / len(leader), 1 / len(other)], [len(leader), len(other)])
        signs = np.repeat([-1, 1], [len(leader), len(other)])
        better = measure_of(rows["metric"].iloc[0]).better
        if better != "nearer":
            return self.combination(rows, weights * (-signs if better == "higher" else signs))
        rows = rows.assign(value=rows["value"] - self.aims(rows))
        return gap_in_distance(
            self.combination(rows, weights * signs), self.combination(rows, weights)
        )

    def joined(self, table_of: Callable[[Run], pd.DataFrame]) -> pd.DataFrame:
        """A table of each run as one, led by a column for each swept key that it lacks."""
        parts = []
        for run in self.runs:
            table = table_of(run)
            new = {key: sweeps.shown(value) for key, value in run.point.items() if key not in table}
            parts.append(table.assign(**new)[[*new, *table]])
        return pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)

    def run_of(self, row: Any) -> tuple[Run, CellKey]:
        """Where a row of `rows` comes from."""
        return self._by_name[row.run], (row.model, row.innovation, row.N, row.T)

    def mean(self, rows: pd.DataFrame) -> Statistic:
        """Over those of `rows` that have a value."""
        rows = without_totals(rows[rows["value"].notna()])
        weights = self.weights(rows).to_numpy()
        return self.combination(rows, weights / weights.sum()) if len(rows) else UNKNOWN

    def weights(self, rows: pd.DataFrame) -> pd.Series:
        """Each row's in a mean over cells, as its run's `weigh` says."""
        cells = map(self.run_of, rows.itertuples())
        return pd.Series([run.weights.get(key, 1.0) for run, key in cells], rows.index, float)

    def means(self, rows: pd.DataFrame, *keys: str) -> pd.DataFrame:
        """`value`, `mcse` and the replications `lacking` in the mean at each value of the keys."""
        by = list(keys) if len(keys) > 1 else keys[0]
        rows = rows.assign(lacking=rows["failures"] + rows["undefined"])
        groups = rows.groupby(by, sort=False)
        if groups.ngroups == len(rows):
            return rows.set_index(by)[["value", "mcse", "lacking"]]
        means = groups[["lacking"]].sum()
        means[["value", "mcse"]] = [self.mean(group) for _, group in groups]
        return means

    def combination(self, rows: pd.DataFrame, weights: Sequence[float] | np.ndarray) -> Statistic:
        """The weighted sum of the values.

        Figures from one stream of random numbers are paired replication by replication. If those
        are not stored, the error is the largest that it could be.
        """
        value = float(np.dot(rows["value"], weights))
        if "resampled" in rows and rows["resampled"].notna().all():
            # Such figures may share a critical value, so they are summed resample by resample.
            sums = np.asarray(weights) @ np.stack(rows["resampled"].tolist())
            return Statistic(
                value, float(np.nanstd(sums, ddof=1)) if np.isfinite(value) else np.nan
            )
        figures = list(rows.itertuples())
        streams = [run.stream(key) for run, key in map(self.run_of, figures)]
        sharing = Counter(streams)
        parts = [
            Difference.from_zero(
                Statistic(row.value, row.mcse),
                stream,
                self._influence(row) if sharing[stream] > 1 else None,
            )
            for row, stream in zip(figures, streams, strict=True)
        ]
        return Statistic(value, float(Difference.sum_of(parts, weights).error))

    def _from_counts(self, metric: str) -> pd.DataFrame:
        """`rmse` or `count_K`, from how often a criterion gave each count."""
        rows = self.rows[self.rows["metric"] == "mean"]
        statistics = []
        for row in rows.itertuples():
            run, key = self.run_of(row)
            counts = run.counts_given.get((*key, row.estimator))
            truth: Any = run.fixed_truth(key)
            if truth is None and run.has_replications and (sample := self.sample_of(row)):
                counts, truth = sample.values, sample.truths  # a generator's may vary
            if counts is not None and metric != "rmse":
                statistics.append(share(counts == chosen_count(metric)))
            elif counts is not None and truth is not None:
                statistics.append(root_mean_square(counts - truth))
            else:
                statistics.append(UNKNOWN)
        values, errors = np.reshape(statistics, (-1, 2)).T
        return rows.assign(metric=metric, value=values, mcse=errors)[~np.isnan(values)]

    def sample_of(self, row: Any) -> Sample | None:
        """The replications of the number that a row of `rows` is a metric of."""
        run, key = self.run_of(row)
        run.require_replications()
        name = _stored_metric(row).rpartition(".")[0]
        outputs = run.samples(key).get(row.estimator, {})
        return outputs.get(Count(name) if name.startswith("count[") else Output(name)) or (
            None if name else outputs.get(COUNT) or outputs.get(NOISE)
        )

    def _quantiles(self, metric: str, p: float) -> pd.DataFrame:
        output, dot, _ = metric.rpartition(".")
        rows = self.rows[self.rows["metric"].isin([f"{output}{dot}mean", output or "mae"])]
        samples = map(self.sample_of, rows.itertuples())
        statistics = [quantile(sample.values, p) if sample else UNKNOWN for sample in samples]
        values, errors = np.reshape(statistics, (-1, 2)).T
        return rows.assign(metric=metric, value=values, mcse=errors)

    def _influence(self, row: Any) -> tuple[np.ndarray, np.ndarray] | None:
        run, key = self.run_of(row)
        return run.influence(key, row.estimator, _stored_metric(row))


def _stored_metric(row: Any) -> str:
    """A row's metric as summary.csv names it, with its element."""
    return with_element(row.metric, getattr(row, ELEMENT, ""))


def without_totals(rows: pd.DataFrame) -> pd.DataFrame:
    """For a mean over elements. The element `all` of a vector of counts sums up the others."""
    if ELEMENT not in rows or rows[ELEMENT].nunique() < 2:
        return rows
    return rows[(rows[ELEMENT] != "all") | ~rows["metric"].isin(["hit_rate", SUCCESS_RATE])]


def lacking(rows: pd.DataFrame) -> pd.Series:
    """For each row, how many replications its value does not rest on, if it has a value."""
    return (rows["failures"] + rows["undefined"]).where(rows["value"].notna(), 0)


def _lines(run: Run) -> Iterator[dict[str, Any]]:
    point = {key: _shown(value) for key, value in run.point.items() if key not in CELL}
    notes = run.tables.notes.to_numpy()
    undefined = {tuple(note[:5]): note[6] for note in notes if note[5] == UNDEFINED}
    rank = {estimator: place for place, estimator in enumerate(run.estimators)}
    # A user's own metric may be called median, and then stands in place of the summary's.
    own_names = set(run.own_metrics["metric"])
    lines = [line for line in run.summary.to_numpy() if line[5] not in own_names]
    lines += list(run.own_metrics.to_numpy())
    for line in sorted(lines, key=lambda line: rank.get(line[4], len(rank))):
        figure = dict(zip(layout.COLUMNS[layout.SUMMARY], line, strict=True))
        figure["answered"] = figure.pop("replications")  # which may be a swept key
        figure |= {"undefined": undefined.get(tuple(line[:5]), 0), "run": run.name} | point
        cell = run.cells.get(tuple(line[:4]))
        figure[FAMILY] = cell.family if cell else figure["model"]
        figure["metric"], element = split_element(figure["metric"])
        if element:
            figure[ELEMENT] = int(element) if element.isdecimal() else element
        entry = run.record.estimators.get(line[4])
        figure["stem"] = entry.family if entry and entry.family else line[4]
        options = entry.point if entry else {}
        yield figure | {OPTION + option: _shown(value) for option, value in options.items()}


def _shown(value: Any) -> Any:
    return sweeps.shown(canonical(value))
