"""One chunk of work: draw some replications of a cell, and give each to every estimator."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field
from numbers import Real
from time import perf_counter
from typing import Any

import numpy as np

from factorcount.errors import NotApplicableError
from factorcount.spectrum import Floats, Spectrum
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.simulation.method import PARTS, Method
from factorcount_experiments.simulation.views import View

OK, UNDEFINED, FAILED = "ok", "undefined", "failed"


@dataclass
class Outcome:
    """One estimator's values over a chunk. Where there is none, `problems` says why."""

    values: Floats
    truths: Floats
    problems: dict[int, tuple[str, str]] = field(default_factory=dict)  # offset: status, message
    seconds: float = 0.0


@dataclass(frozen=True)
class Batch:
    """What a chunk of work returns."""

    replications: range
    traces: Floats  # of each draw's XX': two runs share their draws if they share these
    outcomes: dict[str, Outcome]


def simulate(cell: Cell, methods: Sequence[Method], replications: range, demean: bool) -> Batch:
    """Run `methods` on the given replications, holding one panel at a time."""
    tallies = [_Tally(method, cell, replications, demean) for method in methods]
    one_by_one = [tally for tally in tallies if tally.defined and not tally.method.batched]
    batched = [tally for tally in tallies if tally.defined and tally.method.batched]
    stacks: dict[tuple[bool, str], list[Any]] = {
        (tally.method.standardize, part): [] for tally in batched for part in tally.parts
    }
    decomposing = {method.standardize: 0.0 for method in methods}
    traces = np.empty(len(replications))

    for offset, draw in enumerate(cell.draws(replications)):
        traces[offset] = draw.trace
        if draw.count is not None:
            for tally in tallies:
                tally.told(offset, draw.count)
        plain = View(draw, cell, demean)
        views = {key: plain.standardised if key else plain for key in decomposing}
        for (standardize, part), stack in stacks.items():
            stack.append(getattr(views[standardize], part))
        for tally in one_by_one:
            tally.run_one(offset, views[tally.method.standardize])
        for key, view in views.items():
            decomposing[key] += view.seconds

    for tally in batched:
        tally.run_stack({part: stacks[tally.method.standardize, part] for part in tally.parts})
    for tally in tallies:
        if "spectrum" in tally.method.estimator.parameters:
            tally.outcome.seconds += decomposing[tally.method.standardize]
    return Batch(replications, traces, {tally.method.name: tally.outcome for tally in tallies})


class _Tally:
    """Calls one method and records what comes of it. No error escapes, and none is dropped."""

    def __init__(self, method: Method, cell: Cell, replications: range, demean: bool) -> None:
        self.method, self.cell, self.replications = method, cell, replications
        self.inputs = method.inputs(cell, demean)
        self.parts = method.estimator.parameters & PARTS
        truth = cell.model.truth(cell.N) if method.kind == "noise" else {}
        self.defined = method.kind == "count" or bool(truth)
        self.unit = truth.get("mean_bulk", 1.0) if method.aims_at == "mean" else 1.0
        target = cell.true_count if method.kind == "count" else truth.get("noise_variance")
        self.outcome = Outcome(*np.full((2, len(replications)), np.nan))
        if target is None:
            problem = UNDEFINED, "Not applicable: this model has no one noise variance."
            self.outcome.problems = dict.fromkeys(range(len(replications)), problem)
        else:
            self.outcome.truths[:] = target

    def told(self, offset: int, count: int) -> None:
        """A generator's true count may differ from one draw to the next."""
        if self.method.kind == "count":
            self.outcome.truths[offset] = count

    def run_one(self, offset: int, view: View) -> None:
        data = {part: getattr(view, part) for part in self.parts}
        if not self.method.built_in:
            data = deepcopy(data)  # a user's function may write on them, and the draws are shared
        if "n_factors" in self.method.estimator.parameters and view.draw.count is not None:
            data["n_factors"] = view.draw.count
        if "rng" in self.method.estimator.parameters:
            data["rng"] = self.cell.estimator_rng(self.replications[offset])
        self._record(offset, data)

    def run_stack(self, stacks: dict[str, list[Any]]) -> None:
        with suppress(Exception):
            values = self._call({part: _stacked(stack) for part, stack in stacks.items()})
            if np.shape(values) == self.outcome.values.shape and np.isfinite(values).all():
                self.outcome.values[:] = values / self.unit
                return
        # One bad replication must not take the rest with it.
        for offset in range(len(self.replications)):
            self._record(offset, {part: stack[offset] for part, stack in stacks.items()})

    def _record(self, offset: int, data: dict[str, Any]) -> None:
        try:
            self.outcome.values[offset] = self._checked(self._call(data)) / self.unit
        except NotApplicableError as error:
            self.outcome.problems[offset] = UNDEFINED, _one_line(f"Not applicable: {error}")
        except (Exception, SystemExit) as error:
            self.outcome.problems[offset] = FAILED, _one_line(f"{type(error).__name__}: {error}")

    def _call(self, data: dict[str, Any]) -> Any:
        start = perf_counter()
        try:
            return self.method.estimator(**self.inputs | data)
        finally:
            self.outcome.seconds += perf_counter() - start

    def _checked(self, value: Any) -> float:
        if isinstance(value, np.ndarray) and value.size == 1:
            value = value.item()
        if not isinstance(value, Real) or not np.isfinite(number := float(value)):
            raise ValueError(f"returned {value}, not a finite number")
        if self.method.kind == "count" and (number < 0 or not number.is_integer()):
            raise ValueError(
                f"returned {value}, not a count (a noise estimator takes `n_factors`, or is given "
                "with `kind: noise`)"
            )
        return number


def _stacked(parts: list[Any]) -> Any:
    return Spectrum.stack(parts) if isinstance(parts[0], Spectrum) else np.stack(parts)


def _one_line(message: str) -> str:
    return " ".join(message.encode(errors="replace").decode().split())[:300]
