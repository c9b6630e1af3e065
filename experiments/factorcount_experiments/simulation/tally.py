"""Calling one estimator over a chunk. No error escapes, and none is dropped."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache, partial
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np

from factorcount.errors import NotApplicableError
from factorcount.registry import PARTS
from factorcount.spectrum import Spectrum
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.scoring.outputs import COMMON, COUNT, LOADINGS, NOISE, OutputError
from factorcount_experiments.scoring.returns import scored
from factorcount_experiments.simulation.method import Method
from factorcount_experiments.simulation.views import View, mean_bulk
from factorcount_experiments.user.session import CallError

OK = "ok"
UNDEFINED = "undefined"
FAILED = "failed"
INCOMPLETE = "incomplete"  # of a further row, where some outputs have a value and some have none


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
        def call() -> tuple[Any, str]:
            estimator = self.method.estimator
            if self.parts - {"panel"} or (self.parts and not estimator.any_panel):
                view.require_complete_matrix()
            told = self.method.told(truths)
            data = {part: getattr(view, part) for part in self.parts} | told
            further = {k: v for k, v in view.draw.data.items() if k in estimator.open_to_data}
            originals = _originals(view.draw.originals, told, self.settings)
            return self._call(replication, data | further | self.settings, originals)

        self._record(replication, self._lines(call, truths, view))

    def run_stack(
        self, replications: range, stacks: dict[str, list[Any]], truths: Mapping[str, Any]
    ) -> None:
        """`truths` hold for all of the replications."""
        told = self.method.told(truths)
        values = np.empty(0)
        with suppress(Exception), self._timed():
            stacked = {part: _stacked(stack) for part, stack in stacks.items()}
            values = self.method.estimator(**stacked | told | self.settings)
        if np.shape(values) == (len(replications),) and np.isfinite(values).all():
            if self.method.estimates_noise and NOISE.truth in truths:
                # Every finite number is a variance, so none needs checking by itself.
                truth = float(truths[NOISE.truth])
                estimates = (values / self._unit_of_noise(truths)).tolist()
                pairs = zip(replications, estimates, strict=True)
                self.outcome.rows += [Row(k, NOISE.name, value, truth) for k, value in pairs]
                return
            lines_of = cache(lambda value: self._lines(lambda: (value, ""), truths, view=None))
            for replication, value in zip(replications, values.tolist(), strict=True):
                self._record(replication, lines_of(value))
            return
        # One bad replication must not take the rest with it.
        for offset, replication in enumerate(replications):
            data = {part: stack[offset] for part, stack in stacks.items()}
            call = partial(self._call, replication, data | told | self.settings, {})
            self._record(replication, self._lines(call, truths, view=None))

    def _record(self, replication: int, lines: list[tuple[str, float, float, str, str]]) -> None:
        self.outcome.rows += [Row(replication, *line) for line in lines]

    def _lines(
        self, call: Callable[[], tuple[Any, str]], truths: Mapping[str, Any], view: View | None
    ) -> list[tuple[str, float, float, str, str]]:
        """The rows of one call, without the replication's number. Every answer is scored here."""
        try:
            self._require(truths)
            result, warning = call()
            stored, lacking = scored(self._named(result, truths, view), truths)
        except NotApplicableError as error:
            status, message = UNDEFINED, f"Not applicable: {error}"
        except CallError as error:
            status, message = FAILED, str(error)
        except Exception as error:
            status, message = FAILED, f"{type(error).__name__}: {error}"
        else:
            if not warning and view and view.draw.warning:
                warning = f"In the generator, {view.draw.warning}"
            lines = []
            for name, (estimate, truth, remark) in stored.items():
                if name == NOISE.name:
                    estimate /= self._unit_of_noise(truths)
                message = f"{remark} {_one_line(warning)}".strip() if warning else remark
                lines.append((name, estimate, truth, OK, message))
            if lacking:
                why = _one_line(f"It {'; '.join(lacking.values())}.")
                lines.append(("", np.nan, np.nan, INCOMPLETE, why))
            return lines
        answer = truths.get(str(self.method.answer.truth), np.nan)
        truth = np.nan if np.ndim(answer) else float(answer)
        return [("", np.nan, truth, status, _one_line(message))]

    def _unit_of_noise(self, truths: Mapping[str, Any]) -> float:
        """What an estimate is divided by, to be set against `noise_variance`."""
        return mean_bulk(truths) if self.method.aims_at == "mean" else 1.0

    def _require(self, truths: Mapping[str, Any]) -> None:
        """The model must give what the estimator has to be told."""
        if NOISE.truth not in truths and self.method.built_in and self.method.estimates_noise:
            raise NotApplicableError("this model has no one noise variance (noise_variance).")
        if "count" not in truths and "n_factors" in self.method.estimator.required:
            raise NotApplicableError("this model gives no truth named count.")

    def _named(self, result: Any, truths: Mapping[str, Any], view: View | None) -> dict[str, Any]:
        """The estimator's outputs by name, with loadings and common parts in the model's units."""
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
        if self.method.components and np.ndim(returned.get(COUNT.name, [])) == 0:
            view.require_complete_matrix()
            count, _ = COUNT.stored(returned[COUNT.name], None)
            returned = view.components(int(count)) | returned
        if not self.method.standardize:
            return returned
        shape = view.panel.shape
        if np.shape(returned.get(COMMON.name, ())) == shape:
            returned[COMMON.name] = np.multiply(returned[COMMON.name], view.units)
        if (
            len(shape) == 2
            and np.shape(loadings := returned.get(LOADINGS.truth, ()))[:1] == shape[1:]
        ):
            by_series = np.reshape(view.units, (-1, 1)) if np.ndim(loadings) > 1 else view.units
            returned[LOADINGS.truth] = np.multiply(loadings, by_series)
        return returned

    def _call(
        self, replication: int, inputs: dict[str, Any], originals: dict[str, Any]
    ) -> tuple[Any, str]:
        """What the estimator returns, and what it warned of."""
        if function := self.method.users_function:
            who = f"{self.method.name}, in replication {replication} of {self.cell},"
            with self._timed():
                reply = function.estimate(
                    self.cell.estimator_rng(replication), inputs, originals, who
                )
            return reply.value, reply.warning
        if "rng" in self.method.estimator.parameters and "rng" not in inputs:
            inputs["rng"] = self.cell.estimator_rng(replication)
        with self._timed():
            return self.method.estimator(**inputs), ""

    @contextmanager
    def _timed(self) -> Iterator[None]:
        start = perf_counter()
        try:
            yield
        finally:
            self.outcome.seconds += perf_counter() - start


def _originals(
    of_draw: Mapping[str, Any], told: Mapping[str, Any], settings: Mapping[str, Any]
) -> dict[str, Any]:
    """R's own form of what an R generator made, by the parameter that it is given as."""
    if not of_draw:
        return {}
    truths = {
        name: original for name, original in (of_draw["truths"] or {}).items() if name in told
    }
    given = {"panel": of_draw["panel"]} | truths | dict(of_draw["data"] or {})
    return {name: original for name, original in given.items() if name not in settings}


def _one_line(message: str) -> str:
    return " ".join(message.encode(errors="replace").decode().split())[:300]


def _stacked(parts: list[Any]) -> Any:
    return Spectrum.stack(parts) if isinstance(parts[0], Spectrum) else np.stack(parts)
