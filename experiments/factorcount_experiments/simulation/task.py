"""A piece of work and its answers: some replications of a cell, given to some estimators."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from factorcount.spectrum import Floats
from factorcount_experiments.designs.base import Draw
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.designs.common import Common
from factorcount_experiments.simulation.method import Method
from factorcount_experiments.simulation.tally import Outcome, Tally
from factorcount_experiments.simulation.views import Demean, Truths, View, truths_of
from factorcount_experiments.user.session import Files


@dataclass(frozen=True, eq=False)
class Task:
    cell: Cell
    methods: Sequence[Method]
    replications: range
    demean: Demean = False
    # For the store: the digest of the draws, the run's folder, and the estimators whose stored
    # answers stay beside the new ones.
    draws: str = ""
    folder: Path = Path()
    kept: frozenset[str] = frozenset()

    @property
    def cost(self) -> float:
        return self.cell.cost * len(self.replications)


@dataclass(frozen=True)
class Answers:
    traces: Floats  # of each draw's XX': two runs share their draws if they share these
    outcomes: dict[str, Outcome]  # by estimator
    files: dict[str, Files]  # that users' code has read, by its source's label


def simulate(*tasks: Task) -> list[Answers]:
    """Do a task, holding one panel at a time.

    Several must have the same replications of one stream. What they share is then made once.
    """
    answering = [_Answering(task) for task in tasks]
    first = tasks[0]
    if len(tasks) == 1:
        draws = first.cell.draws(first.replications)
        for replication in first.replications:
            answering[0].take(replication, next(draws))  # unnamed, so freed before the next draw
        return [answering[0].finish()]

    # Cells of one design, as in a sweep over an estimator's cap, have the very same draw.
    by_design: dict[object, list[_Answering]] = {}
    for each in answering:
        cell = each.task.cell
        code = cell.generator and (cell.generator.source.key, cell.generator.name)
        by_design.setdefault((cell.design, code), []).append(each)
    for replication in first.replications:
        common = Common(first.cell.seed, first.cell.stream, replication)
        for alike in by_design.values():
            draw = alike[0].task.cell.draw_from(common)
            for each in alike:
                each.take(replication, draw)
        common.clear()
    return [each.finish() for each in answering]


class _Answering:
    """Takes a task's draws in turn. Estimators of a stack of spectra wait for the last."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self.truths = truths_of(task.cell)
        self.tallies = [Tally(method, task.cell, bool(task.demean)) for method in task.methods]
        # A stack has one set of truths, which a user's generator does not promise.
        self.batched = [t for t in self.tallies if t.method.batched and self.truths]
        self.one_by_one = [tally for tally in self.tallies if tally not in self.batched]
        # These two are kept apart for the plain panel and the standardised one.
        self.stacks: dict[tuple[bool, str], list[Any]] = {
            (tally.method.standardize, part): [] for tally in self.batched for part in tally.parts
        }
        self.decomposing = {method.standardize: 0.0 for method in task.methods}
        self.traces: list[float] = []

    def take(self, replication: int, draw: Draw) -> None:
        self.traces.append(draw.trace)
        plain = View(draw, self.task.cell, self.task.demean)
        views = {key: plain.standardised if key else plain for key in self.decomposing}
        for (standardize, part), stack in self.stacks.items():
            stack.append(getattr(views[standardize], part))
        of_draw = Truths(self.truths, draw)
        for tally in self.one_by_one:
            tally.run_one(replication, views[tally.method.standardize], of_draw)
        for standardize, view in views.items():
            self.decomposing[standardize] += view.seconds

    def finish(self) -> Answers:
        for tally in self.batched:
            stacks = {part: self.stacks[tally.method.standardize, part] for part in tally.parts}
            tally.run_stack(self.task.replications, stacks, self.truths)
        for tally in self.tallies:
            if "spectrum" in tally.parts:
                tally.outcome.seconds += self.decomposing[tally.method.standardize]
        outcomes = {tally.method.name: tally.outcome for tally in self.tallies}
        functions = [self.task.cell.generator, *(m.users_function for m in self.task.methods)]
        files = {f.source.label: f.source.files_read for f in functions if f}
        return Answers(np.array(self.traces), outcomes, files)
