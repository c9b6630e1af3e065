"""One chunk of work: draw some replications of a cell, and give each to every estimator."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Real
from time import perf_counter
from typing import Any

import numpy as np

from factorcount.errors import NotApplicableError
from factorcount.spectrum import Floats, Spectrum, gram
from factorcount_experiments.designs.base import Draw
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.method import Method

OK, UNDEFINED, FAILED = "ok", "undefined", "failed"


@dataclass
class Outcome:
    """One estimator's values over a chunk. Where there is none, `problems` says why."""

    values: Floats
    truth: float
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
    spectra: dict[bool, list[Spectrum]] = {t.method.standardize: [] for t in batched}
    decomposing: Counter[bool] = Counter()
    traces = np.empty(len(replications))

    for offset, replication in enumerate(replications):
        draw = cell.draw(replication)
        flat = draw.core.ravel(order="K")
        traces[offset] = flat @ flat
        plain = _View(draw, cell.N, demean)
        views = {False: plain, True: _StandardisedView(plain)}
        for standardize, stack in spectra.items():
            stack.append(views[standardize].spectrum)
        for tally in one_by_one:
            tally.run_one(offset, views[tally.method.standardize])
        decomposing.update({key: view.seconds for key, view in views.items()})

    stacks = {standardize: Spectrum.stack(stack) for standardize, stack in spectra.items()}
    for tally in batched:
        tally.run_stack(stacks[tally.method.standardize])
    for tally in tallies:
        if "spectrum" in tally.method.estimator.parameters:
            tally.outcome.seconds += decomposing[tally.method.standardize]
    return Batch(replications, traces, {tally.method.name: tally.outcome for tally in tallies})


def prepared_panel(cell: Cell, replication: int, demean: bool, standardize: bool) -> Floats:
    """A replication's panel, as an estimator is given it."""
    view = _View(cell.draw(replication), cell.N, demean)
    return _StandardisedView(view).panel if standardize else view.panel


class _View:
    """A draw's spectrum and panel, each worked out only if some estimator asks."""

    def __init__(self, draw: Draw, N: int, demean: bool) -> None:
        self.draw, self.N, self.demean = draw, N, demean
        self.seconds = 0.0

    @cached_property
    def core(self) -> Floats:
        return self._centred(self.draw.core)

    @cached_property
    def panel(self) -> Floats:
        return self._centred(self.draw.complete()) if self.draw.complete else self.core

    @cached_property
    def spectrum(self) -> Spectrum:
        core, start = self.core, perf_counter()
        spectrum = Spectrum.from_gram(gram(core), self.N, len(core), demeaned=self.demean)
        self.seconds = perf_counter() - start
        return spectrum

    def _centred(self, X: Floats) -> Floats:
        return X - X.mean(axis=0) if self.demean else X


class _StandardisedView(_View):
    def __init__(self, plain: _View) -> None:
        super().__init__(plain.draw, plain.N, plain.demean)
        self.plain = plain

    @cached_property
    def core(self) -> Floats:
        X = self.plain.panel
        return X / np.sqrt(np.einsum("ti,ti->i", X, X) / (len(X) - self.demean))

    @cached_property
    def panel(self) -> Floats:
        return self.core


class _Tally:
    """Calls one method and records what comes of it. No error escapes, and none is dropped."""

    def __init__(self, method: Method, cell: Cell, replications: range, demean: bool) -> None:
        self.method, self.cell, self.replications = method, cell, replications
        self.inputs = method.inputs(cell, demean)
        truth = cell.model.truth(cell.N)
        self.defined = method.kind == "count" or bool(truth)
        self.unit = truth.get("mean_bulk", 1.0) if method.aims_at == "mean" else 1.0
        target = cell.model.n_factors if method.kind == "count" else truth.get("noise_variance")
        self.outcome = Outcome(np.full(len(replications), np.nan), np.nan)
        if target is None:
            problem = UNDEFINED, "This kind of model has no one noise variance to estimate."
            self.outcome.problems = dict.fromkeys(range(len(replications)), problem)
        else:
            self.outcome.truth = target

    def run_one(self, offset: int, view: _View) -> None:
        wanted, data = self.method.estimator.parameters, dict[str, Any]()
        # A user's function gets copies: it may write on them, and the draws are shared.
        if "panel" in wanted:
            data["panel"] = view.panel if self.method.built_in else view.panel.copy()
        if "spectrum" in wanted:
            data["spectrum"] = replace(view.spectrum, eigenvalues=view.spectrum.eigenvalues.copy())
        if "rng" in wanted:
            data["rng"] = self.cell.estimator_rng(self.replications[offset])
        self._record(offset, data)

    def run_stack(self, stack: Spectrum) -> None:
        try:
            values = self._call({"spectrum": stack})
            if np.isfinite(values).all():
                self.outcome.values[:] = values / self.unit
                return
        except Exception:
            pass  # one bad replication must not take the rest with it: go through them singly
        for offset, eigenvalues in enumerate(stack.eigenvalues):
            self._record(offset, {"spectrum": replace(stack, eigenvalues=eigenvalues)})

    def _record(self, offset: int, data: dict[str, Any]) -> None:
        try:
            self.outcome.values[offset] = self._checked(self._call(data)) / self.unit
        except NotApplicableError as error:
            self.outcome.problems[offset] = UNDEFINED, _message(error)
        except (Exception, SystemExit) as error:
            self.outcome.problems[offset] = FAILED, _message(error)

    def _call(self, data: dict[str, Any]) -> Any:
        start = perf_counter()
        try:
            return self.method.estimator(**data, **self.inputs)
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


def _message(error: BaseException) -> str:
    return " ".join(f"{type(error).__name__}: {error}".split())[:300]
