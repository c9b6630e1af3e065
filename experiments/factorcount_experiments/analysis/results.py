"""`Results`: a study, as users' programs see it."""

from __future__ import annotations

from functools import cached_property
from pathlib import Path

import pandas as pd

from factorcount.errors import InputError
from factorcount_experiments.analysis.scores import Tables
from factorcount_experiments.analysis.study import Study
from factorcount_experiments.config.record import CELL, CellKey
from factorcount_experiments.store import layout, sweeps
from factorcount_experiments.store.folder import holds_run, read_json


class Results:
    """The stored results of a run or a sweep. A folder with nothing but a summary.csv also opens.

    A sweep's tables are those of all its runs, led by a column for each swept key.

    Attributes
    ----------
    folder : Path
    record : dict
        The contents of run.json: the resolved config, the models, package versions. For a sweep,
        that of its first run.
    points : dict
        A sweep's values of its keys, by subfolder.
    """

    def __init__(self, folder: str | Path) -> None:
        self.folder = Path(folder)
        self.points = sweeps.read_points(self.folder)
        if not self.points and not holds_run(self.folder):
            raise InputError(f"{self.folder} holds no results: it has no {layout.SUMMARY}.")
        self._study = Study.open(self.folder)
        self._first = self._study.runs[0]
        self.record = read_json(self._first.folder) if self._first.cells else {}
        self.config = self.record.get("config", {})
        self.question = self._first.settings.question
        self.cells = {
            key: dict(zip(CELL, key, strict=True)) | vars(entry)
            for run in self._study.runs
            for key, entry in run.cells.items()
        }

    @cached_property
    def runs(self) -> dict[str, Results]:
        """Those of each run of a sweep, by subfolder."""
        return {run.name: Results(run.folder) for run in self._study.runs}

    @property
    def partial(self) -> bool:
        """Whether it stopped, or is still going, before its end."""
        runs = self._study.runs
        return len(runs) < len(self.points) or any(run.partial for run in runs)

    @property
    def summary(self) -> pd.DataFrame:
        """One row per cell, estimator and metric."""
        return self.tables.summary

    @cached_property
    def tables(self) -> Tables:
        return Tables(
            self._study.joined(lambda run: run.tables.summary),
            self._study.joined(lambda run: run.tables.counts),
            self._study.joined(lambda run: run.tables.notes),
        )

    @property
    def own_metrics(self) -> pd.DataFrame:
        """What `measure` has stored, in the form of the summary."""
        return self._study.joined(lambda run: run.own_metrics)

    @property
    def estimators(self) -> list[str]:
        """Their names, in the order of the config."""
        return list(dict.fromkeys(name for run in self._study.runs for name in run.estimators))

    @property
    def has_replications(self) -> bool:
        """Whether single replications are stored. Git keeps only the summaries of most runs."""
        return all(run.has_replications for run in self._study.runs)

    def metric(self, name: str) -> pd.DataFrame:
        """The rows for one metric, built in or the user's own."""
        return self._study.joined(lambda run: run.metric(name))

    def replications(self, cell: CellKey | None = None) -> pd.DataFrame:
        """Every valid stored estimate, of all cells or of one (model, innovation, N, T)."""
        return self._study.joined(lambda run: run.replications(cell))
