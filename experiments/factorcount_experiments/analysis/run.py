"""One run as it is stored: its record, its replications, their scores and its tables."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from factorcount.errors import InputError
from factorcount.questions import Question, question_named
from factorcount.spectrum import Counts, Floats
from factorcount_experiments.analysis.scores import (
    Samples,
    Tables,
    samples,
    score_table,
    success_table,
    tabulate,
)
from factorcount_experiments.config.record import CELL, CellKey, RunRecord
from factorcount_experiments.scoring.metrics import SUCCESS_RATE, aim
from factorcount_experiments.scoring.outputs import KINDS, Output, output_of
from factorcount_experiments.simulation.tally import OK
from factorcount_experiments.store import chunks, layout
from factorcount_experiments.store.folder import read_record
from factorcount_experiments.store.tables import read_table


class Run:
    """`point` has its values of the keys that a study varies between its runs."""

    def __init__(
        self, folder: Path, point: Mapping[str, Any] | None = None, name: str = ""
    ) -> None:
        self.folder = folder
        self.record = read_record(folder) if (folder / layout.RECORD).exists() else RunRecord()
        self.settings = self.record.settings
        self.cells = self.record.cells
        self.name = name or folder.name
        self.point = dict(point or {})
        self.samples = lru_cache(maxsize=64)(self._samples)
        self.scores = lru_cache(maxsize=8)(lambda key: score_table(self.replications(key)))
        self._influences = lru_cache(maxsize=64)(self._all_influences)

    @property
    def partial(self) -> bool:
        """Whether the run stopped, or is still going, before its end."""
        return not self.record.complete

    @cached_property
    def has_replications(self) -> bool:
        """Whether single replications are stored. Git keeps only the summaries of most runs."""
        stored = (self.folder / name for name in (layout.RAW, layout.PACKED))
        return bool(self.cells) and any(path.exists() for path in stored)

    def require_replications(self) -> None:
        if not self.has_replications:
            raise InputError(
                f"{self.folder} keeps only summaries. Run it again to get replications."
            )

    def replications(self, cell: CellKey | None = None) -> pd.DataFrame:
        """Every valid stored estimate, of all cells or of one (model, innovation, N, T)."""
        if not (self.folder / layout.RAW).exists() and (self.folder / layout.PACKED).exists():
            rows, places = self._packed
            return rows if cell is None else rows.iloc[places.get(cell, [])]
        keys = [cell] if cell else self.cells
        valid = (c for key in keys for c in chunks.valid_chunks(self.folder, self.record, key))
        table = pa.concat_tables([chunk.table for chunk in valid] or [chunks.SCHEMA.empty_table()])
        return self._in_latest_format(table.to_pandas(use_threads=False))

    @cached_property
    def _packed(self) -> tuple[pd.DataFrame, dict[CellKey, Counts]]:
        rows = self._in_latest_format(chunks.read_packed(self.folder).to_pandas())
        return rows, rows.groupby(CELL).indices

    def _in_latest_format(self, rows: pd.DataFrame) -> pd.DataFrame:
        """In format 1 an estimator had one output, which its kind names."""
        if "output" in rows:
            return rows
        outputs = rows["estimator"].map({name: o.name for name, o in self.usual_outputs.items()})
        return rows.assign(output=outputs.where(rows["status"] == OK, ""))

    @property
    def usual_outputs(self) -> dict[str, Output]:
        """What each estimator's one number means."""
        entries = self.record.estimators.items()
        return {name: KINDS.get(entry.kind) or output_of(entry.kind) for name, entry in entries}

    def tabulated(self) -> Tables:
        """The tables that its replications give."""
        return tabulate(((key, self.replications(key)) for key in self.cells), self.usual_outputs)

    @property
    def summary(self) -> pd.DataFrame:
        return self.tables.summary

    @cached_property
    def tables(self) -> Tables:
        if self.cells and (self.partial or not layout.has_summary(self.folder)):
            if not self.partial and not self.has_replications:
                raise InputError(f"{self.folder} has lost its {layout.SUMMARY}: run it again.")
            return self.tabulated()
        names = layout.SUMMARY, layout.COUNTS, layout.NOTES
        return Tables(*(read_table(self.folder / name) for name in names))

    @cached_property
    def own_metrics(self) -> pd.DataFrame:
        """What `measure` has stored, in the form of the summary."""
        path = self.folder / layout.METRICS
        return read_table(path) if layout.has_our_columns(path) else self.summary.iloc[:0]

    @cached_property
    def counts_given(self) -> dict[tuple[Any, ...], Floats]:
        """Every count, sorted, by cell and estimator."""
        parts = defaultdict(list)
        for *key, count, times in self.tables.counts.to_numpy():
            parts[tuple(key)].append(np.full(times, float(count)))
        return {key: np.concatenate(counts) for key, counts in parts.items()}

    @property
    def timings(self) -> pd.DataFrame:
        path = self.folder / layout.TIMINGS
        is_ours = layout.has_our_columns(path) or not path.exists()
        return read_table(path) if is_ours else pd.DataFrame(columns=layout.COLUMNS[path.name])

    @property
    def estimators(self) -> list[str]:
        """Their names, in the order of the config."""
        return list(self.record.estimators or self.summary["estimator"].unique())

    @cached_property
    def counting(self) -> set[str]:
        """The estimators whose counts have a truth."""
        return set(self.metric("hit_rate")["estimator"])

    @cached_property
    def successes(self) -> dict[CellKey, pd.DataFrame]:
        """In each cell, 1 where a count is right, by replication and estimator."""
        names = [name for name in self.estimators if name in self.counting]
        return {key: success_table(self.replications(key))[names] for key in self.cells}

    @property
    def shares_draws(self) -> bool:
        return self.settings.draws == "shared"

    @property
    def asks(self) -> Question:
        return question_named(self.settings.question)

    @cached_property
    def weights(self) -> dict[CellKey, float]:
        """Each cell's in a mean over cells. They are 1 on average."""
        if self.settings.weigh == "cells":
            return dict.fromkeys(self.cells, 1.0)
        sizes = Counter(cell.family for cell in self.cells.values())
        each = len(self.cells) / len(sizes)
        return {key: each / sizes[cell.family] for key, cell in self.cells.items()}

    def metric(self, name: str) -> pd.DataFrame:
        """The rows for one metric, built in or the user's own."""
        table = self.own_metrics if name in set(self.own_metrics["metric"]) else self.summary
        return table[table["metric"] == name].drop(columns="metric")

    def settings_of(self, model: str, estimator: str) -> dict[str, Any]:
        """The value of each key of a model and an estimator, whether it is swept or not."""
        keys = self.record.models.get(model, {})
        if keys.get("kind") == "function":
            keys = keys.get("defaults", {}) | keys["options"]
        options = self.record.options.get(estimator, {})
        return {f"model.{key}": value for key, value in keys.items()} | {
            f"estimator.{key}": value for key, value in options.items()
        }

    def aim(self, key: CellKey, estimator: str, metric: str) -> float:
        """What a bias or a coverage should be."""
        return aim(metric, self._levels.get((*key, estimator), {}))

    @cached_property
    def _levels(self) -> dict[tuple[Any, ...], dict[str, float]]:
        levels: dict[tuple[Any, ...], dict[str, float]] = defaultdict(dict)
        for row in self.summary.itertuples(index=False):
            if "_level" in row.metric and not np.isnan(row.value):
                levels[row[:5]][row.metric] = row.value
        return levels

    def stream(self, key: CellKey) -> object:
        """Cells of one stream, in this run or another, start from the same random numbers."""
        if key not in self.cells:
            return self.folder, key
        return self.settings.seed, self.cells[key].stream

    def fixed_truth(self, key: CellKey) -> int | None:
        """The cell's true count, unless it is unknown or a generator may vary it."""
        is_fixed = key in self.cells and self.record.models[key[0]]["kind"] != "function"
        return self.cells[key].n_factors if is_fixed else None

    def influence(self, key: CellKey, estimator: str, metric: str) -> tuple[Counts, Floats] | None:
        """Replications, and values whose mean moves with the metric, if those are stored."""
        if metric == SUCCESS_RATE and self.has_replications:
            scores = self.scores(key)[estimator][SUCCESS_RATE]
            return scores.index.to_numpy(), scores.to_numpy()
        return self._influences(key, estimator).get(metric)

    def _all_influences(self, key: CellKey, estimator: str) -> dict[str, tuple[Counts, Floats]]:
        return {
            metric: (sample.replications, values)
            for output, sample in self.samples(key).get(estimator, {}).items()
            for metric, values in output.influences(sample.values, sample.truths).items()
        }

    def why_untimed(self) -> str:
        """A sentence on timings that were asked for and are not there, if there are any."""
        if not self.settings.timings:
            return ""
        answered = self.summary.query("replications > 0").drop_duplicates([*CELL, "estimator"])
        missing = len(answered) - len(self.timings)
        if missing <= 0:
            return ""
        return (
            f"There is no timing for {missing} of the {len(answered)} pairs of cell and estimator: "
            "their replications were stored before timings=true was set. Add replications, or run "
            "into a new folder."
        )

    def regeneration_code(self, note: pd.Series, folder: str | None = None) -> str:
        """The Python call that gives the panel behind a row of `tables.notes`."""
        standardize = self.record.estimators[note["estimator"]].standardize
        return (
            f"factorcount_experiments.regenerate({folder or str(self.folder)!r}, "
            f"{note['model']!r}, {note['innovation']!r}, N={note['N']}, T={note['T']}, "
            f"replication={note['first']}{', standardize=True' if standardize else ''})"
        )

    def _samples(self, key: CellKey) -> dict[str, Samples]:
        return samples(self.replications(key)) if self.has_replications else {}
