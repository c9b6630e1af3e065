"""Whether today's code gives the numbers that a folder holds. It is asked by running the code.

Where any code has changed, or any file that it read or may have read, every stored replication is
computed again. Where none has, a few of those that a user's code had a part in still are, since a
library or a setting may have changed unseen.
"""

import logging
import os
from collections.abc import Iterator, Mapping
from copy import deepcopy
from dataclasses import dataclass, field, replace
from math import ceil, isclose, isnan
from pathlib import Path

import pandas as pd

from factorcount_experiments.analysis.run import Run
from factorcount_experiments.config.plan import Plan
from factorcount_experiments.config.record import RunRecord
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.execution.pool import Compute, compute_here
from factorcount_experiments.fingerprint import file_digest
from factorcount_experiments.scoring.outputs import FACTORS_EXPLAINED
from factorcount_experiments.scoring.statistics import ROUNDING
from factorcount_experiments.simulation.tally import FAILED
from factorcount_experiments.simulation.task import Task
from factorcount_experiments.store import history, layout
from factorcount_experiments.store.chunks import Chunk, valid_chunks
from factorcount_experiments.store.folder import write_record
from factorcount_experiments.store.history import Timings
from factorcount_experiments.user.data_files import Stamps, stamp
from factorcount_experiments.user.session import Files, UserFunction, add_files, inputs

_SAMPLED = 10  # replications of a run, and at least two of each cell
_PANEL = ""  # stands for the panel among the estimators' names

Names = dict[Cell, frozenset[str]]  # of estimators
# Each number, by estimator, output and replication.
Numbers = dict[tuple[str, str, int], float]

_log = logging.getLogger(__name__)


@dataclass
class Review:
    """A plan, set against what its folder holds."""

    plan: Plan
    folder: Path
    objection: str | None = None  # what would be lost
    doubted: Names = field(default_factory=dict)  # code has changed, and its numbers may have
    files: dict[str, Files] = field(default_factory=dict)  # that users' code has read, by source
    unsteady: set[str] = field(default_factory=set)  # what gives other numbers each time
    renewed: list[tuple[Task, Chunk]] = field(default_factory=list)
    # What the runner keeps while it brings the folder up to date.
    stamps: Stamps | None = None  # of the data files, from before anything was computed
    timings: Timings = field(default_factory=Timings)
    cost: float = 0.0  # of what has been computed, counted once for each estimator

    @property
    def record(self) -> RunRecord:
        return replace(self.plan.record, files={k: inputs(v) for k, v in self.files.items()})

    def note_files(self, files: Mapping[str, Files]) -> bool:
        """Returns whether any of them is news."""
        before = deepcopy(self.files)
        for label, of_source in files.items():
            add_files(self.files.setdefault(label, {}), of_source)
        return self.files != before

    def write_record(self, complete: bool) -> None:
        write_record(self.folder, replace(self.record, complete=complete))
        if self.plan.sources:
            # A file that was seen to be opened goes by its digest.
            seen = [path for files in self.files.values() for path in files]
            seen += [path for source in self.plan.sources for path in source.code_files]
            known = set(map(os.path.abspath, seen))
            unseen = self.stamps and {k: v for k, v in self.stamps.items() if k not in known}
            history.note_stamps(self.folder, unseen)


def sampled(plan: Plan, folder: Path, overwrite: bool = False) -> Review:
    """What the digests say, and a few replications."""
    review = Review(plan, folder)
    review.note_files({source.label: source.files_read for source in plan.sources})
    if not (folder / layout.RECORD).exists():
        return review
    stored = Run(folder)
    read = stored.record.files
    unchanged = {label: read[label] for label in review.files if _is_as_read(read.get(label))}
    if overwrite or (unchanged and _may_have_changed(folder)):
        unchanged = {}
    review.note_files(unchanged)
    for cell in plan.cells:
        if names := _doubted(plan, cell, stored, unchanged):
            review.doubted[cell] = names
    if review.doubted and overwrite:  # to check them would cost as much as to replace them
        is_users = "--overwrite computes afresh all that your own code gave"
        review.objection = is_users if plan.sources else "the code has changed"
    elif (folder / layout.RAW).exists():
        objections = (o for cell in plan.cells for o in _in_a_sample(plan, cell, stored, review))
        review.objection = next(objections, None)
    elif review.doubted and layout.has_summary(folder):
        review.objection = "the code has changed, and it keeps no replications to check"
    return review


def settle_doubts(review: Review, compute: Compute) -> None:
    """Compute again all that is doubted, as far as the first number that differs."""
    plan, folder = review.plan, review.folder
    stored = Run(folder)
    tasks = [task for cell in review.doubted for task in _stored_tasks(plan, cell, stored, review)]
    if tasks:
        total = sum(len(task.replications) for task in tasks)
        _log.info("Code has changed: checking the %d stored replications in %s", total, folder)
    rows: dict[Cell, pd.DataFrame] = {}
    for task, answers in compute(tasks) if tasks else ():
        if task.cell not in rows:
            rows[task.cell] = stored.replications(task.cell.key)
        chunk = Chunk.of(task, answers)
        for name, _, replication in _differing(rows[task.cell], chunk):
            review.objection = _objection(name, task.cell, replication)
            return
        review.note_files(answers.files)
        review.renewed.append((task, chunk))


def _may_have_changed(folder: Path) -> bool:
    """Whether a file that the code may have read unseen is not as it was."""
    stamps = history.stamps(folder)
    return stamps is None or any(stamp(path) != before for path, before in stamps.items())


def _is_as_read(files: Files | None) -> bool:
    return files is not None and all(
        file_digest(path) == content for path, content in files.items()
    )


def _doubted(plan: Plan, cell: Cell, stored: Run, unchanged: Mapping[str, Files]) -> frozenset[str]:
    def has_changed(function: UserFunction | None) -> bool:
        return function is not None and function.source.label not in unchanged

    if cell.key not in stored.cells:
        return frozenset()
    entries = stored.record.estimators
    draws_changed = stored.cells[cell.key].draws != plan.draws(cell) or has_changed(cell.generator)
    return frozenset(
        method.name
        for method in plan.methods
        if method.name in entries
        and (
            draws_changed
            or entries[method.name].code != method.fingerprint
            or has_changed(method.users_function)
        )
    )


def _in_a_sample(plan: Plan, cell: Cell, stored: Run, review: Review) -> Iterator[str]:
    """An objection for each number that differs in the cell's first replications."""
    names = {method.name for method in plan.methods if cell.generator or not method.built_in}
    if not names or cell.key not in stored.cells or stored.cells[cell.key].design != cell.design:
        return
    if (stored.settings.seed, stored.settings.demean) != (plan.settings.seed, plan.settings.demean):
        return
    rows = stored.replications(cell.key)
    rows = rows[rows["estimator"].isin(names) & (rows["status"] != FAILED)]
    if rows.empty:
        return
    first = rows["replication"].min()
    stop = min(first + max(2, ceil(_SAMPLED / len(plan.cells))), rows["replication"].max() + 1)
    task = plan.task(cell, range(first, stop), kept=plan.code.keys() - set(rows["estimator"]))

    def computed() -> Chunk:
        answers = compute_here(task)
        review.note_files(answers.files)
        return Chunk.of(task, answers)

    chunk = computed()
    differing = _differing(rows, chunk)
    if differing and cell not in review.doubted:
        unsteady = {key[:2] for key in _differing(computed().table.to_pandas(), chunk)}
        for name in sorted({name for name, _ in unsteady}):
            review.unsteady.add(name or cell.model_name)
            _log.warning(
                "%s gives other numbers each time, so its stored replications cannot be checked.",
                name or cell.model_name,
            )
        is_steady = (_PANEL, "") not in unsteady
        differing = [key for key in differing if is_steady and key[:2] not in unsteady]
    for name, _, replication in differing:
        yield _objection(name, cell, replication)


def _stored_tasks(plan: Plan, cell: Cell, stored: Run, review: Review) -> Iterator[Task]:
    for chunk in valid_chunks(stored.folder, stored.record, cell.key):
        held = frozenset(chunk.code)
        if names := held & review.doubted[cell]:
            span = range(chunk.start, chunk.stop)
            task = plan.task(cell, span, stored.folder, kept=plan.code.keys() - names)
            yield replace(task, kept=held - names)


def _differing(rows: pd.DataFrame, chunk: Chunk) -> list[tuple[str, str, int]]:
    """The numbers that are not as in `rows`, the panel's first. A stored failure is no number."""
    is_own = rows["replication"].between(chunk.start, chunk.stop - 1)
    rows = rows[is_own & rows["estimator"].isin(list(chunk.code)) & (rows["status"] != FAILED)]
    old, new = _numbers(rows), _numbers(chunk.table.to_pandas(use_threads=False))
    answered = {(name, replication) for name, _, replication in old}
    added = [key for key in new.keys() - old if (key[0], key[2]) in answered]
    changed = [key for key in old if key not in new or not _is_same(old[key], new[key])]
    # An earlier release did not store the second score of the factors.
    return sorted([*(key for key in added if FACTORS_EXPLAINED.name not in key[1]), *changed])


def _numbers(rows: pd.DataFrame) -> Numbers:
    numbers = {}
    columns = ("estimator", "output", "status", "replication", "estimate", "truth", "trace")
    for name, output, status, replication, estimate, truth, trace in zip(
        *(rows[column].tolist() for column in columns), strict=True
    ):
        numbers[_PANEL, "", replication] = trace
        numbers[name, output or status, replication] = estimate
        if output:
            numbers[name, f"truth of {output}", replication] = truth
    return numbers


def _is_same(old: float, new: float) -> bool:
    return isclose(old, new, rel_tol=ROUNDING) or (isnan(old) and isnan(new))


def _objection(name: str, cell: Cell, replication: int) -> str:
    where = f"in replication {replication} of {cell}"
    if name == _PANEL:
        return f"the code that draws {cell.model_name} has changed, and gives another panel {where}"
    return (
        f"the code or options of {name} have changed, or something that it uses: it gives another "
        f"result {where}"
    )
