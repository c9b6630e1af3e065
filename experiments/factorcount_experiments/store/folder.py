"""One run's folder: its record, and its stored replications."""

import json
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from factorcount.errors import InputError
from factorcount.spectrum import Counts
from factorcount.writing import write_atomic
from factorcount_experiments.config.record import CELL, CellKey, Record
from factorcount_experiments.scoring.outputs import KINDS, Output, output_of
from factorcount_experiments.simulation.tally import OK
from factorcount_experiments.store import layout
from factorcount_experiments.store.chunks import SCHEMA, Chunk, DamagedChunkError


class StoredRun:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.record = read_record(folder) if (folder / layout.RECORD).exists() else Record()
        self.settings = self.record.settings
        self.cells = self.record.cells

    @property
    def has_replications(self) -> bool:
        """Whether single replications are stored. Git keeps only the summaries of most runs."""
        stored = (self.folder / name for name in (layout.RAW, layout.PACKED))
        return bool(self.cells) and any(path.exists() for path in stored)

    @property
    def answers(self) -> dict[str, Output]:
        """What each estimator's one number means."""
        entries = self.record.estimators.items()
        return {name: KINDS.get(entry.kind) or output_of(entry.kind) for name, entry in entries}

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
        tables = [chunk.table for key in keys for chunk in self.chunks(key)]
        table = pa.concat_tables(tables or [SCHEMA.empty_table()])
        return self._in_latest_format(table.to_pandas(use_threads=False))

    def chunks(self, key: CellKey) -> Iterator[Chunk]:
        """What is valid of each of a cell's chunks."""
        for path in layout.chunk_paths(self.folder, key):
            with suppress(DamagedChunkError, FileNotFoundError):
                chunk = Chunk.read(path)
                names = chunk.valid(self.cells[key].draws, self.record.code)
                if names and chunk.start == int(path.stem):
                    yield chunk.only(names, self.settings.replications)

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


def holds_run(folder: Path) -> bool:
    """Whether a folder is one simulation's."""
    if (folder / layout.RECORD).exists():
        return "cells" in read_json(folder)
    return (folder / layout.SUMMARY).exists() and not (folder / layout.SWEEP).exists()


def read_record(folder: Path) -> Record:
    try:
        return Record.from_json(read_json(folder))
    except (KeyError, TypeError, AttributeError):
        raise InputError(
            f"{folder / layout.RECORD} is not the record of one of our simulations. Choose another "
            "folder, or move it."
        ) from None


def read_json(folder: Path) -> dict[str, Any]:
    path = folder / layout.RECORD
    try:
        stored = json.loads(path.read_bytes())
        version = int(stored["format"])
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path} is damaged, or is not factorcount's.") from None
    if version > layout.FORMAT:
        raise InputError(
            f"{folder} is in results format {version}, and this factorcount reads up to "
            f"{layout.FORMAT}. Upgrade factorcount."
        )
    return stored


def write_record(folder: Path, record: Record) -> None:
    text = "".join(_lines({"format": layout.FORMAT} | record.to_json()))
    write_atomic(folder / layout.RECORD, text)


def _lines(stored: dict[str, Any]) -> Iterator[str]:
    """JSON with one line per setting, model or cell, so that changes read well in a diff."""
    for index, (key, value) in enumerate(stored.items()):
        yield (",\n" if index else "{\n") + f' "{key}": '
        if isinstance(value, dict):
            items = (f"{json.dumps(k)}: {json.dumps(v)}" for k, v in value.items())
            yield "{\n  " + ",\n  ".join(items) + "\n }"
        elif isinstance(value, list):
            yield "[\n  " + ",\n  ".join(map(json.dumps, value)) + "\n ]"
        else:
            yield json.dumps(value)
    yield "\n}\n"
