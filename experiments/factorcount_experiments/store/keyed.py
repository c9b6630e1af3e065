"""Every figure of a run, a sweep or a folder of runs, with a column for each key that sets it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pandas as pd

from factorcount_experiments.config.checks import canonical
from factorcount_experiments.store import sweeps
from factorcount_experiments.store.layout import CELL
from factorcount_experiments.store.results import Results, find_runs

OPTION = "estimator."  # starts the key of an option that `over:` varies


@dataclass(frozen=True, eq=False)
class Study:
    runs: Mapping[str, Results]  # by subfolder; a lone run's is ""
    points: sweeps.Points

    @classmethod
    def open(cls, folder: str | Path) -> "Study":
        return cls(find_runs(folder), sweeps.read_points(Path(folder)))

    @classmethod
    def of(cls, run: Results) -> "Study":
        return cls({"": run}, {})

    @property
    def swept(self) -> list[str]:
        if self.points:
            return list(next(iter(self.points.values())))
        return [] if "" in self.runs else ["run"]

    @property
    def keys(self) -> list[str]:
        """What tells one estimator's figures apart."""
        return list(dict.fromkeys([*self.swept, *CELL]))

    @property
    def options(self) -> list[str]:
        return [column for column in self.rows if column.startswith(OPTION)]

    @cached_property
    def rows(self) -> pd.DataFrame:
        """The summary's columns, and those of the keys, in the order of the points and the config.

        `run` is the subfolder. `family` is an estimator's name without the values of `over:`.
        `answered` counts the replications, as `replications` may be a swept key.
        """
        return pd.concat(map(self._rows_of, self.runs), ignore_index=True)

    def metric(self, name: str) -> pd.DataFrame:
        return self.rows[self.rows["metric"] == name]

    @property
    def own_metrics(self) -> list[str]:
        return list(
            dict.fromkeys(m for run in self.runs.values() for m in run.own_metrics["metric"])
        )

    def _rows_of(self, name: str) -> pd.DataFrame:
        run = self.runs[name]
        rows = pd.concat([run.summary, run.own_metrics]) if len(run.own_metrics) else run.summary
        rank = {estimator: place for place, estimator in enumerate(run.estimators)}
        rows = rows.sort_values("estimator", key=lambda names: names.map(rank), kind="stable")
        rows = rows.rename(columns={"replications": "answered"}).assign(run=name)
        for key, value in self.points.get(name, {}).items():
            if key not in CELL:
                rows[key] = _as_object([value] * len(rows), rows.index)

        entries = [run.record.get("estimators", {}).get(own, {}) for own in rows["estimator"]]
        named = zip(entries, rows["estimator"], strict=True)
        rows["family"] = [entry.get("family", own) for entry, own in named]
        for option in dict.fromkeys(key for entry in entries for key in entry.get("point", ())):
            values = [entry.get("point", {}).get(option, "") for entry in entries]
            rows[OPTION + option] = _as_object(values, rows.index)
        return rows


def _as_object(values: list, index: pd.Index) -> pd.Series:
    """So that 2 stays 2 in a column that also holds 0.5."""
    return pd.Series([sweeps.shown(canonical(value)) for value in values], index, dtype=object)
