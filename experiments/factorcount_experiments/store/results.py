"""Reading a results folder."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from factorcount.errors import InputError
from factorcount.spectrum import Counts
from factorcount_experiments.store import layout, sweeps
from factorcount_experiments.store.chunks import SCHEMA, Chunk, DamagedChunkError
from factorcount_experiments.store.files import write_csv
from factorcount_experiments.store.layout import CELL, CellKey
from factorcount_experiments.store.summary import (
    COUNT_COLUMNS,
    NOTE_COLUMNS,
    SUMMARY_COLUMNS,
    Tables,
    tabulate,
)
from factorcount_experiments.store.tables import read_table


class Results:
    """The stored results of one run. A folder with nothing but a summary.csv also opens.

    Attributes
    ----------
    folder : Path
    record : dict
        The contents of run.json: the resolved config, the models, package versions.
    """

    def __init__(self, folder: str | Path) -> None:
        self.folder = Path(folder)
        if not holds_run(self.folder):
            raise InputError(f"{self.folder} holds no results: it has no {layout.SUMMARY}.")
        has_record = (self.folder / layout.RECORD).exists()
        self.record = layout.read_record(self.folder) if has_record else {}
        self.config = self.record.get("config", {})
        self.cells = {layout.cell_key(cell): cell for cell in self.record.get("cells", ())}

    @property
    def partial(self) -> bool:
        """Whether the run stopped, or is still going, before its end."""
        return not self.record.get("complete", True)

    @property
    def summary(self) -> pd.DataFrame:
        """One row per cell, estimator and metric."""
        return self.tables.summary

    @cached_property
    def tables(self) -> Tables:
        if self.record and (self.partial or not (self.folder / layout.SUMMARY).exists()):
            if not self.partial and not self.has_replications:
                raise InputError(f"{self.folder} has lost its {layout.SUMMARY}: run it again.")
            kinds = {name: entry["kind"] for name, entry in self.record["estimators"].items()}
            return tabulate(((key, self.replications(key)) for key in self.cells), kinds)
        return Tables(
            read_table(self.folder / layout.SUMMARY, SUMMARY_COLUMNS),
            read_table(self.folder / layout.COUNTS, COUNT_COLUMNS),
            read_table(self.folder / layout.NOTES, NOTE_COLUMNS),
        )

    @property
    def estimators(self) -> list[str]:
        """Their names, in the order of the config."""
        return list(self.record.get("estimators") or self.summary["estimator"].unique())

    @property
    def has_replications(self) -> bool:
        """Whether single replications are stored. Git keeps only the summaries of most runs."""
        stored = (self.folder / name for name in (layout.RAW, layout.PACKED))
        return bool(self.cells) and any(path.exists() for path in stored)

    def metric(self, name: str) -> pd.DataFrame:
        """The rows for one metric, built in or the user's own."""
        table = self.own_metrics if name in set(self.own_metrics["metric"]) else self.summary
        return table[table["metric"] == name].drop(columns="metric")

    @cached_property
    def own_metrics(self) -> pd.DataFrame:
        """What `measure` has stored, in the form of the summary."""
        return read_table(self.folder / layout.METRICS, SUMMARY_COLUMNS)

    @property
    def question(self) -> str:
        return self.config.get("question", "factors")

    def fixed_truth(self, key: CellKey) -> int | None:
        """The cell's true count, unless it is unknown or a generator may vary it."""
        fixed = key in self.cells and self.record["models"][key[0]]["kind"] != "function"
        return self.cells[key]["n_factors"] if fixed else None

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
        tables = [table for key in ([cell] if cell else self.cells) for table in self._chunks(key)]
        return pa.concat_tables(tables or [SCHEMA.empty_table()]).to_pandas(use_threads=False)

    def regeneration_code(self, note: pd.Series, folder: str | None = None) -> str:
        """The Python call that gives the panel behind a row of `tables.notes`."""
        standardize = self.record["estimators"][note["estimator"]]["standardize"]
        return (
            f"factorcount_experiments.regenerate({folder or str(self.folder)!r}, "
            f"{note['model']!r}, {note['innovation']!r}, N={note['N']}, T={note['T']}, "
            f"replication={note['first']}{', standardize=True' if standardize else ''})"
        )

    def write_tables(self) -> None:
        write_csv(self.folder / layout.COUNTS, self.tables.counts)
        write_csv(self.folder / layout.NOTES, self.tables.notes)
        write_csv(self.folder / layout.SUMMARY, self.tables.summary)

    @cached_property
    def _packed(self) -> tuple[pd.DataFrame, dict[CellKey, Counts]]:
        try:
            rows = pq.read_table(self.folder / layout.PACKED).to_pandas()
            return rows, rows.groupby(CELL).indices
        except pa.ArrowException:
            raise InputError(f"{self.folder / layout.PACKED} is damaged.") from None

    def _chunks(self, key: CellKey) -> Iterator[pa.Table]:
        code = {name: entry["code"] for name, entry in self.record["estimators"].items()}
        for path in layout.chunk_paths(self.folder, key):
            with suppress(DamagedChunkError, FileNotFoundError):
                chunk = Chunk.read(path)
                names = chunk.valid(self.cells[key]["draws"], code)
                if names and path == layout.chunk_path(self.folder, key, chunk.start):
                    yield chunk.only(names, self.config["replications"]).table


def holds_run(folder: Path) -> bool:
    """Whether a folder is one simulation's."""
    if (folder / layout.RECORD).exists():
        return "cells" in layout.read_record(folder)
    return (folder / layout.SUMMARY).exists() and not (folder / layout.SWEEP).exists()


def find_runs(folder: str | Path) -> dict[str, Results]:
    """The run in a folder, under the name "", or else those in its subfolders, by name."""
    folder = Path(folder)
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder.")
    if holds_run(folder):
        return {"": Results(folder)}
    names = sweeps.read_points(folder) or sorted(sub.name for sub in folder.iterdir())
    runs = {name: Results(folder / name) for name in names if holds_run(folder / name)}
    if not runs:
        raise InputError(f"{folder} holds no results: no {layout.SUMMARY} in it or just below it.")
    return runs
