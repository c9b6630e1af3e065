"""One chunk of work: draw some replications of a cell, and give each to every estimator."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from factorcount.spectrum import Floats
from factorcount_experiments.designs.base import Draw
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.designs.common import Common
from factorcount_experiments.simulation import truths
from factorcount_experiments.simulation.method import Method
from factorcount_experiments.simulation.tally import Outcome, Tally
from factorcount_experiments.simulation.views import Demean, View
from factorcount_experiments.user.session import Files


@dataclass(frozen=True)
class Batch:
    """What a chunk of work returns."""

    replications: range
    traces: Floats  # of each draw's XX': two runs share their draws if they share these
    outcomes: dict[str, Outcome]
    files: dict[str, Files]  # that users' code has read, by its source's label


def simulate(cell: Cell, methods: Sequence[Method], replications: range, demean: Demean) -> Batch:
    """Run `methods` on the given replications, holding one panel at a time."""
    work = ChunkWork(cell, methods, replications, demean)
    draws = cell.draws(replications)
    for replication in replications:
        work.take(replication, next(draws))  # unnamed, so that it is freed before the next is drawn
    return work.finish()


def simulate_together(works: Sequence[ChunkWork]) -> list[Batch]:
    """Do the same replications of cells of one stream, making what they have in common once."""
    first = works[0]
    # Cells of one design, as in a sweep over an estimator's cap, have the very same draw.
    by_design: dict[object, list[ChunkWork]] = {}
    for work in works:
        own = work.cell.generator
        code = own and (own.source.key, own.name)
        by_design.setdefault((work.cell.design, code), []).append(work)
    for replication in first.replications:
        common = Common(first.cell.seed, first.cell.stream, replication)
        for alike in by_design.values():
            draw = alike[0].cell.draw_from(common)
            for work in alike:
                work.take(replication, draw)
        common.clear()
    return [work.finish() for work in works]


class ChunkWork:
    """Takes a cell's draws in turn. Estimators of a stack of spectra wait for the last."""

    def __init__(
        self, cell: Cell, methods: Sequence[Method], replications: range, demean: Demean
    ) -> None:
        self.cell = cell
        self.replications = replications
        self.demean = demean
        self.truths = truths.of_cell(cell)
        self.tallies = [Tally(method, cell, bool(demean)) for method in methods]
        # A stack has one set of truths, which a user's generator does not promise.
        self.batched = [t for t in self.tallies if t.method.batched and self.truths]
        self.one_by_one = [tally for tally in self.tallies if tally not in self.batched]
        # These two are kept apart for the plain panel and the standardised one.
        self.stacks: dict[tuple[bool, str], list[Any]] = {
            (tally.method.standardize, part): [] for tally in self.batched for part in tally.parts
        }
        self.decomposing = {method.standardize: 0.0 for method in methods}
        self.traces: list[float] = []

    def take(self, replication: int, draw: Draw) -> None:
        self.traces.append(draw.trace)
        plain = View(draw, self.cell, self.demean)
        views = {key: plain.standardised if key else plain for key in self.decomposing}
        for (standardize, part), stack in self.stacks.items():
            stack.append(getattr(views[standardize], part))
        own_truths = truths.Truths(self.truths, draw)
        for tally in self.one_by_one:
            tally.run_one(replication, views[tally.method.standardize], own_truths)
        for standardize, view in views.items():
            self.decomposing[standardize] += view.seconds

    def finish(self) -> Batch:
        for tally in self.batched:
            stacks = {part: self.stacks[tally.method.standardize, part] for part in tally.parts}
            tally.run_stack(self.replications, stacks, self.truths)
        for tally in self.tallies:
            if "spectrum" in tally.parts:
                tally.outcome.seconds += self.decomposing[tally.method.standardize]
        outcomes = {tally.method.name: tally.outcome for tally in self.tallies}
        functions = [self.cell.generator, *(tally.method.users_function for tally in self.tallies)]
        files = {own.source.label: own.source.files_read for own in functions if own}
        return Batch(self.replications, np.array(self.traces), outcomes, files)
