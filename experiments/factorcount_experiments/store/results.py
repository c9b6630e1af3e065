"""Reading a results folder."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from factorcount.errors import InputError
from factorcount.spectrum import Counts
from factorcount_experiments.questions import DEFAULT, Question, question_named
from factorcount_experiments.scoring.outputs import KINDS, Output, output_of
from factorcount_experiments.simulation.tally import OK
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
    """The stored results of a run or a sweep. A folder with nothing but a summary.csv also opens.

    A sweep's tables are those of all its runs, led by a column for each swept key.

    Attributes
    ----------
    folder : Path
    record : dict
        The contents of run.json: the resolved config, the models, package versions.
    """

    def __new__(cls, folder: str | Path = "") -> Results:
        is_sweep = cls is Results and (Path(folder) / layout.SWEEP).exists()
        return super().__new__(SweepResults if is_sweep else cls)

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
            return tabulate(((key, self.replications(key)) for key in self.cells), self.answers)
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
        path = self.folder / layout.METRICS
        is_ours = layout.is_our_table(path)
        return (
            read_table(path, SUMMARY_COLUMNS) if is_ours else pd.DataFrame(columns=SUMMARY_COLUMNS)
        )

    @property
    def question(self) -> str:
        return self.config.get("question", DEFAULT.name)

    @property
    def shares_draws(self) -> bool:
        return self.config.get("draws") == "shared"

    @property
    def asks(self) -> Question:
        return question_named(self.question)

    @property
    def answers(self) -> dict[str, Output]:
        """What each estimator's one number means."""
        kinds = {name: entry["kind"] for name, entry in self.record["estimators"].items()}
        return {name: KINDS.get(kind) or output_of(kind) for name, kind in kinds.items()}

    def stream(self, key: CellKey) -> object:
        """Cells of one stream, in this run or another, start from the same random numbers."""
        if key not in self.cells:
            return self.folder, key
        return self.config["seed"], self.cells[key].get("stream", self.cells[key]["design"])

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
        table = pa.concat_tables(tables or [SCHEMA.empty_table()])
        return self._in_latest_format(table.to_pandas(use_threads=False))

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
            rows = self._in_latest_format(pq.read_table(self.folder / layout.PACKED).to_pandas())
            return rows, rows.groupby(CELL).indices
        except pa.ArrowException:
            raise InputError(f"{self.folder / layout.PACKED} is damaged.") from None

    def _in_latest_format(self, rows: pd.DataFrame) -> pd.DataFrame:
        """In format 1 an estimator had one output, which its kind names."""
        if "output" in rows:
            return rows
        outputs = rows["estimator"].map({name: own.name for name, own in self.answers.items()})
        return rows.assign(output=outputs.where(rows["status"] == OK, ""))

    def _chunks(self, key: CellKey) -> Iterator[pa.Table]:
        code = {name: entry["code"] for name, entry in self.record["estimators"].items()}
        for path in layout.chunk_paths(self.folder, key):
            with suppress(DamagedChunkError, FileNotFoundError):
                chunk = Chunk.read(path)
                names = chunk.valid(self.cells[key]["draws"], code)
                if names and path == layout.chunk_path(self.folder, key, chunk.start):
                    yield chunk.only(names, self.config["replications"]).table


class SweepResults(Results):
    """What `Results` gives for a sweep. `record` and `config` are those of its first run.

    Attributes
    ----------
    runs : dict
        The `Results` of each run, by subfolder.
    points : dict
        The values of the swept keys, by subfolder.
    """

    def __init__(self, folder: str | Path) -> None:
        self.folder = Path(folder)
        self.points = sweeps.read_points(self.folder)
        self.runs = find_runs(self.folder)
        first = next(iter(self.runs.values()))
        self.record = first.record
        self.config = first.config
        self.cells = {key: cell for run in self.runs.values() for key, cell in run.cells.items()}

    @property
    def partial(self) -> bool:
        return len(self.runs) < len(self.points) or any(run.partial for run in self.runs.values())

    @cached_property
    def tables(self) -> Tables:
        return Tables(
            self._joined(lambda run: run.tables.summary),
            self._joined(lambda run: run.tables.counts),
            self._joined(lambda run: run.tables.notes),
        )

    @property
    def estimators(self) -> list[str]:
        return list(dict.fromkeys(name for run in self.runs.values() for name in run.estimators))

    @property
    def has_replications(self) -> bool:
        return all(run.has_replications for run in self.runs.values())

    @cached_property
    def own_metrics(self) -> pd.DataFrame:
        return self._joined(lambda run: run.own_metrics)

    def replications(self, cell: CellKey | None = None) -> pd.DataFrame:
        having = {name: run for name, run in self.runs.items() if cell in (None, *run.cells)}
        tables = {name: run.replications(cell) for name, run in having.items()}
        return sweeps.joined(tables, self.points)

    def _joined(self, table_of: Callable[[Results], pd.DataFrame]) -> pd.DataFrame:
        return sweeps.joined({name: table_of(run) for name, run in self.runs.items()}, self.points)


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
