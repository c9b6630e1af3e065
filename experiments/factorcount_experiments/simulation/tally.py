"""Calling one estimator over a chunk. No error escapes, and none is dropped."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np

from factorcount.errors import NotApplicableError
from factorcount.spectrum import Spectrum
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.scoring.outputs import COMMON, COUNT, NOISE, OutputError
from factorcount_experiments.scoring.returns import scored
from factorcount_experiments.simulation import truths as true
from factorcount_experiments.simulation.method import PARTS, Method
from factorcount_experiments.simulation.views import View

OK = "ok"
UNDEFINED = "undefined"
FAILED = "failed"


class Row(NamedTuple):
    """One output in one replication. A replication without an answer has one row, saying why."""

    replication: int
    output: str
    estimate: float
    truth: float
    status: str = OK
    message: str = ""


@dataclass
class Outcome:
    """One estimator's rows over a chunk."""

    rows: list[Row] = field(default_factory=list)
    seconds: float = 0.0


class Tally:
    def __init__(self, method: Method, cell: Cell, demean: bool) -> None:
        self.method = method
        self.cell = cell
        self.settings = method.settings(cell, demean)
        self.parts = method.estimator.parameters & PARTS
        self.outcome = Outcome()

    def run_one(self, replication: int, view: View, truths: Mapping[str, Any]) -> None:
        if reason := self._lacking(truths):
            self._no_answer(replication, UNDEFINED, reason, truths)
            return
        method = self.method
        data = {part: getattr(view, part) for part in self.parts} | method.told(truths)
        if not method.built_in:
            asked = method.estimator.parameters & view.draw.data.keys()
            # A user's function may write on them, and the draws are shared.
            data = deepcopy(data | {name: view.draw.data[name] for name in asked})
        if "rng" in method.estimator.parameters:
            data["rng"] = self.cell.estimator_rng(replication)
        self._record(replication, data, truths, view)

    def run_stack(
        self, replications: range, stacks: dict[str, list[Any]], truths: Mapping[str, Any]
    ) -> None:
        """`truths` hold for all of the replications."""
        if reason := self._lacking(truths):
            for replication in replications:
                self._no_answer(replication, UNDEFINED, reason, truths)
            return
        told = self.method.told(truths)
        answer = self.method.answer
        with suppress(Exception):
            values = self._call({part: _stacked(stack) for part, stack in stacks.items()} | told)
            if np.shape(values) == (len(replications),) and np.isfinite(values).all():
                truth = self._true_answer(truths)
                estimates = (values / self._unit(truths)).tolist()
                self.outcome.rows += [
                    Row(replication, answer.name, estimate, truth)
                    for replication, estimate in zip(replications, estimates, strict=True)
                ]
                return
        # One bad replication must not take the rest with it.
        for offset, replication in enumerate(replications):
            data = {part: stack[offset] for part, stack in stacks.items()}
            self._record(replication, data | told, truths, view=None)

    def _lacking(self, truths: Mapping[str, Any]) -> str | None:
        """Why the estimator cannot run, if the model does not give what it has to be told."""
        if self.method.built_in and self.method.estimates_noise and NOISE.truth not in truths:
            return "Not applicable: this model has no one noise variance (noise_variance)."
        if "n_factors" in self.method.estimator.required and "count" not in truths:
            return "Not applicable: this model gives no truth named count."
        return None

    def _record(
        self, replication: int, data: dict[str, Any], truths: Mapping[str, Any], view: View | None
    ) -> None:
        try:
            returned = self._named(self._call(data), truths, view)
            found = scored(returned, truths)
        except NotApplicableError as error:
            self._no_answer(replication, UNDEFINED, f"Not applicable: {error}", truths)
        except (Exception, SystemExit) as error:
            self._no_answer(replication, FAILED, f"{type(error).__name__}: {error}", truths)
        else:
            for name, (estimate, truth, remark) in sorted(found.items()):
                if name == NOISE.name:
                    estimate /= self._unit(truths)
                self.outcome.rows.append(Row(replication, name, estimate, truth, OK, remark))

    def _named(self, result: Any, truths: Mapping[str, Any], view: View | None) -> dict[str, Any]:
        """The estimator's outputs by name, with the common component in the model's units."""
        if isinstance(result, Mapping):
            returned = dict(result)
        elif isinstance(result, tuple | list):
            raise OutputError("returned several values without names. Return a dictionary")
        else:
            returned = {self.method.answer.name: result}
        if NOISE.name in returned and NOISE.truth not in truths:
            raise NotApplicableError("this model has no one noise variance.")
        if view is None:
            return returned
        if self.method.components and COUNT.name in returned:
            count, _ = COUNT.stored(returned[COUNT.name], None)
            returned = view.components(int(count)) | returned
        if np.shape(returned.get(COMMON.name, ())) == (self.cell.T, self.cell.N):
            returned[COMMON.name] = np.asarray(returned[COMMON.name]) * view.units
        return returned

    def _call(self, data: dict[str, Any]) -> Any:
        start = perf_counter()
        try:
            return self.method.estimator(**data | self.settings)
        finally:
            self.outcome.seconds += perf_counter() - start

    def _unit(self, truths: Mapping[str, Any]) -> float:
        return true.mean_bulk(truths) if self.method.aims_at == "mean" else 1.0

    def _true_answer(self, truths: Mapping[str, Any]) -> float:
        return float(truths.get(str(self.method.answer.truth), np.nan))

    def _no_answer(
        self, replication: int, status: str, message: str, truths: Mapping[str, Any]
    ) -> None:
        one_line = " ".join(message.encode(errors="replace").decode().split())[:300]
        truth = self._true_answer(truths)
        self.outcome.rows.append(Row(replication, "", np.nan, truth, status, one_line))


def _stacked(parts: list[Any]) -> Any:
    return Spectrum.stack(parts) if isinstance(parts[0], Spectrum) else np.stack(parts)
