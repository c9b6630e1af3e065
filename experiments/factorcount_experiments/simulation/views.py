"""What estimators see of a draw. Each part is worked out once, and only if one of them asks."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from time import perf_counter
from typing import Any, Literal

import numpy as np

from factorcount.dynamic.density import Density
from factorcount.errors import InputError, NotApplicableError
from factorcount.questions import QUESTIONS
from factorcount.spectrum import Eigenvectors, Floats, Spectrum, column_squares, series_variances
from factorcount.standardizing import standardized
from factorcount_experiments.designs.base import Draw
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.designs.rotation import eigenvalues


class Truths(Mapping[str, Any]):
    """The cell's truths and the draw's own. Each of the draw's is worked out on first use."""

    def __init__(self, of_cell: Mapping[str, Any], draw: Draw) -> None:
        self._known = dict(of_cell)
        self._waiting: Mapping[str, Callable[[], Any]] = draw.truths

    def __getitem__(self, name: str) -> Any:
        if name not in self._known:
            self._known[name] = self._waiting[name]()
        return self._known[name]

    def __contains__(self, name: object) -> bool:
        return name in self._known or name in self._waiting

    def __iter__(self) -> Iterator[str]:
        return iter(sorted({*self._known, *self._waiting}))

    def __len__(self) -> int:
        return len({*self._known, *self._waiting})


def truths_of(cell: Cell) -> dict[str, Any]:
    """The truths that hold for every draw. A user's generator gives all of its own afresh."""
    if not cell.model.has_fixed_truths:
        return {}
    truths = {"count": cell.true_count} | cell.model.truth(cell.N)
    for name, question in QUESTIONS.items():
        with suppress(InputError):
            truths[f"n_{name}"] = question.truth(cell.model)
    return truths


def mean_bulk(truths: Mapping[str, Any]) -> float:
    """The mean noise variance over `noise_variance`."""
    if "mean_bulk" in truths:
        return truths["mean_bulk"]
    return float(np.average(truths.get("bulk", 1.0), weights=truths.get("weights")))


Demean = bool | Literal["two_way"]  # each series' mean, or each period's as well


class View:
    """A draw as it came, or demeaned."""

    def __init__(self, draw: Draw, cell: Cell, demean: Demean, units: Floats | float = 1.0) -> None:
        self.draw = draw
        self.cell = cell
        self.T, self.N = draw.shape or (cell.T, cell.N)
        self.demean = bool(demean)
        self.by_period = demean == "two_way"
        self.units = units  # what the model's series were divided by
        self.seconds = 0.0  # that the decomposition took

    @cached_property
    def panel(self) -> Floats:
        X = self.draw.panel()
        mean = np.mean if self.draw.is_complete else np.nanmean
        if self.by_period:
            X = X - mean(X, axis=tuple(range(1, X.ndim)), keepdims=True)
        return X - mean(X, axis=0) if self.demean else X

    def require_complete_matrix(self) -> None:
        if not self.draw.is_complete:
            raise NotApplicableError("the panel has gaps, or more than two dimensions.")

    @cached_property
    def spectrum(self) -> Spectrum:
        start = perf_counter()
        N, T = self.N, self.T
        is_complex = self.draw.core is not None and np.iscomplexobj(self.draw.core)
        spectrum = Spectrum.from_squares(self._squares(), N, T, self.demean, is_complex)
        self.seconds = perf_counter() - start
        return spectrum

    def _squares(self) -> Floats:
        if self.by_period:  # no shortcut knows the periods' means
            return eigenvalues(self.panel, triangular=False)
        if self.draw.summary is not None:
            return self.draw.summary.squares(self.demean)
        core = self._core
        if self.demean:
            core = core[1:] if len(core) < self.T else core - core.mean(axis=0)
        return eigenvalues(core, self.draw.triangular)

    @cached_property
    def variances(self) -> Floats:
        if self.by_period:
            return series_variances(self.panel)
        if self.draw.summary is not None:
            return self.draw.summary.variances()
        if len(self._core) < self.T:
            return column_squares(self._core[1:]) / (self.T - 1)
        return series_variances(self.panel)

    @property
    def _core(self) -> Floats:
        assert self.draw.core is not None
        return self.draw.core

    @cached_property
    def density(self) -> Density:
        return Density(self.panel)

    @cached_property
    def eigenvectors(self) -> Eigenvectors:
        return Eigenvectors(self.panel)

    def components(self, k: int) -> dict[str, Floats]:
        """The first k principal components, and the part of the panel that they explain."""
        F = self._left_vectors[:, :k]
        return {"factors": F, "common": F @ (F.conj().T @ self.panel)}

    @cached_property
    def _left_vectors(self) -> Floats:
        return np.linalg.svd(self.panel, full_matrices=False)[0]

    @cached_property
    def standardised(self) -> "View":
        shape = self.panel.shape  # which may have a third dimension
        Z, scales = standardized(self.panel.reshape(shape[0], -1), demean=self.demean)
        draw = replace(
            self.draw, core=Z.reshape(shape), complete=None, triangular=False, summary=None
        )
        return View(draw, self.cell, self.demean, scales.reshape(shape[1:]))
