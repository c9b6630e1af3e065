"""Chunks of replications, as Parquet files with a checksum, and what a plan still lacks of them."""

from __future__ import annotations

import hashlib
import json
import logging
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from factorcount.errors import InputError
from factorcount.writing import remove, write_atomic
from factorcount_experiments.config.plan import Plan
from factorcount_experiments.config.record import CELL, CellKey, RunRecord
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.simulation.tally import FAILED, Row
from factorcount_experiments.simulation.task import Answers, Task
from factorcount_experiments.store import layout

_log = logging.getLogger(__name__)


def missing_work(
    plan: Plan, folder: Path | None, spans: Mapping[Cell, range] | None = None
) -> list[Task]:
    """The tasks left, longest first, so that no worker ends alone on a slow one.

    `spans` has the replications to look at in each cell, in whole chunks; by default all.
    """
    if spans is None:
        spans = dict.fromkeys(plan.cells, range(plan.replications))
    tasks = [task for cell, span in spans.items() for task in _cell_tasks(plan, cell, span, folder)]
    return sorted(tasks, key=lambda task: -task.cost)


def drop_surplus(plan: Plan, folder: Path, outdated: Mapping[Cell, frozenset[str]]) -> None:
    """Remove the rows of a replaced run that this plan cannot use, and the `outdated` ones."""
    for cell in plan.cells:
        for path in layout.chunk_paths(folder, cell.key):
            chunk = _stored(path, int(path.stem))
            names = chunk.valid(plan.draws(cell), plan.code) if chunk else set()
            names -= outdated.get(cell, frozenset())
            if chunk and names and chunk.start < plan.replications:
                chunk.only(names, plan.replications).write(path)
            else:
                remove(path)


def _cell_tasks(plan: Plan, cell: Cell, span: range, folder: Path | None) -> Iterator[Task]:
    everyone = frozenset(plan.code)
    for start in range(span.start, span.stop, cell.chunk_size):
        stop = min(start + cell.chunk_size, plan.replications)
        path = layout.chunk_path(folder or Path(), cell.key, start)
        chunk = _stored(path, start) if folder else None
        # A failure is never reused: its cause may have been the machine's, and be gone.
        good = frozenset(
            chunk.valid(plan.draws(cell), plan.code) - chunk.failing() if chunk else ()
        )
        if chunk and chunk.stop >= stop:
            if good != everyone:
                yield plan.task(cell, range(start, stop), folder or Path(), kept=good)
        elif chunk and good == everyone:
            yield replace(plan.task(cell, range(chunk.stop, stop), folder or Path()), kept=good)
        else:
            yield plan.task(cell, range(start, stop), folder or Path())


def _stored(path: Path, start: int) -> Chunk | None:
    try:
        chunk = Chunk.read(path)
        if chunk.start == start:
            return chunk
    except FileNotFoundError:
        return None
    except DamagedChunkError:
        pass
    _log.warning("%s is damaged, and will be computed again.", path)
    return None


SCHEMA = pa.schema(
    {
        "model": pa.string(),
        "innovation": pa.string(),
        "N": pa.int64(),
        "T": pa.int64(),
        "estimator": pa.string(),
        "replication": pa.int64(),
        "estimate": pa.float64(),
        "truth": pa.float64(),
        "status": pa.string(),
        "message": pa.string(),
        "trace": pa.float64(),
        "output": pa.string(),  # empty where there is no answer; format 1 lacks the column
    }
)
_BLANK_CHECKSUM = b"checksum goes here".ljust(64, b".")


class DamagedChunkError(Exception):
    """A chunk's bytes are not the ones that were written."""


@dataclass(frozen=True)
class Chunk:
    """Replications start..stop - 1 of one cell, with digests of what produced them."""

    table: pa.Table
    start: int
    stop: int
    draws: str
    code: dict[str, str]  # by estimator

    @classmethod
    def of(cls, task: Task, answers: Answers) -> Chunk:
        outcomes = answers.outcomes
        names = sorted(outcomes)
        rows = [row for name in names for row in outcomes[name].rows]
        start, stop = task.replications.start, task.replications.stop
        columns: dict[str, Any] = dict(zip(Row._fields, zip(*rows, strict=True), strict=True))
        columns["estimator"] = [name for name in names for _ in outcomes[name].rows]
        columns["trace"] = answers.traces[np.array(columns["replication"]) - start]
        for name, value in zip(CELL, task.cell.key, strict=True):
            columns[name] = pa.repeat(pa.scalar(value, SCHEMA.field(name).type), len(rows))
        table = pa.table(columns, schema=SCHEMA)
        code = {method.name: method.fingerprint for method in task.methods}
        return cls(table, start, stop, task.draws, code)

    @classmethod
    def read(cls, path: Path) -> Chunk:
        data = path.read_bytes()
        try:
            file = pq.ParquetFile(pa.BufferReader(data))
            notes = file.metadata.metadata
            if _checksum(data.replace(notes[b"sha256"], _BLANK_CHECKSUM)) == notes[b"sha256"]:
                return cls(file.read(use_threads=False), **json.loads(notes[b"factorcount"]))
        except (OSError, ValueError, KeyError, TypeError, pa.ArrowException):
            pass
        raise DamagedChunkError(path)

    def write(self, path: Path) -> None:
        notes = {"start": self.start, "stop": self.stop, "draws": self.draws, "code": self.code}
        sink = pa.BufferOutputStream()
        with pq.ParquetWriter(sink, SCHEMA, store_schema=False, write_statistics=False) as writer:
            writer.write_table(self.table)
            writer.add_key_value_metadata(
                {"factorcount": json.dumps(notes, sort_keys=True), "sha256": _BLANK_CHECKSUM}
            )
        data = sink.getvalue().to_pybytes()
        # No need to wait for the disk: a chunk that a power cut tears fails its checksum.
        write_atomic(path, data.replace(_BLANK_CHECKSUM, _checksum(data)), durable=False)

    def valid(self, draws: str, code: Mapping[str, str]) -> set[str]:
        """The estimators whose rows come from these draws and this code."""
        return {name for name, _ in self.code.items() & code.items() if self.draws == draws}

    def failing(self) -> set[str]:
        """The estimators that failed in some replication."""
        failed = self.table["estimator"].filter(pc.equal(self.table["status"], FAILED))
        return set(failed.to_pylist())

    def only(self, names: set[str], stop: int) -> Chunk:
        """The rows of these estimators, for replications below `stop`."""
        if names == self.code.keys() and self.stop <= stop:
            return self
        wanted = pc.is_in(self.table["estimator"], pa.array(names, pa.string()))
        table = self.table.filter(pc.and_(wanted, pc.less(self.table["replication"], stop)))
        code = {name: self.code[name] for name in names}
        return Chunk(table, self.start, min(self.stop, stop), self.draws, code)

    def joined(self, new: Chunk) -> Chunk:
        """With further replications or estimators, in the order of a chunk made in one go."""
        order = [(name, "ascending") for name in ("estimator", "replication")]  # it is stable
        table = pa.concat_tables([self.table, new.table]).sort_by(order).combine_chunks()
        return Chunk(table, self.start, new.stop, self.draws, self.code | new.code)


def store(task: Task, chunk: Chunk) -> None:
    """Write a task's chunk, with what it keeps of the stored one."""
    start = task.replications.start
    path = layout.chunk_path(task.folder, task.cell.key, start - start % task.cell.chunk_size)
    if task.kept:
        chunk = Chunk.read(path).only(set(task.kept), chunk.stop).joined(chunk)
    chunk.write(path)


def _checksum(data: bytes) -> bytes:
    return hashlib.sha256(data).hexdigest().encode()


def valid_chunks(folder: Path, record: RunRecord, key: CellKey) -> Iterator[Chunk]:
    """What the record vouches for in each of a cell's chunks."""
    for path in layout.chunk_paths(folder, key):
        with suppress(DamagedChunkError, FileNotFoundError):
            chunk = Chunk.read(path)
            names = chunk.valid(record.cells[key].draws, record.code)
            if names and chunk.start == int(path.stem):
                yield chunk.only(names, record.settings.replications)


def read_packed(folder: Path) -> pa.Table:
    """All replications in one file, as the regression check keeps them."""
    try:
        return pq.read_table(folder / layout.PACKED)
    except pa.ArrowException:
        raise InputError(f"{folder / layout.PACKED} is damaged.") from None


def drop_from(folder: Path, key: CellKey, replication: int) -> None:
    for path in layout.chunk_paths(folder, key):
        if int(path.stem) >= replication:
            remove(path)
