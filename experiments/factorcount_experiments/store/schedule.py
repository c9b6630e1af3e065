"""What a run still has to compute, given the chunks that its folder holds."""

from __future__ import annotations

import logging
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from factorcount.writing import remove
from factorcount_experiments.config.plan import Plan
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.simulation.task import Task
from factorcount_experiments.store import layout
from factorcount_experiments.store.chunks import Chunk, DamagedChunkError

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
