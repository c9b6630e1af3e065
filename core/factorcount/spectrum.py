"""The eigenvalues of a panel's sample covariance, which nearly every estimator starts from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from factorcount.errors import InputError, NotApplicableError

Floats = NDArray[np.float64]
Counts = NDArray[np.intp]
Panel = NDArray[Any]  # T periods by N series, real or complex

_MOST_ITERATIONS = 80


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Sample eigenvalues l_1 >= l_2 >= ... of one panel, or of a stack of equally sized panels.

    Attributes
    ----------
    eigenvalues : (..., min(N, dof)) array
        In descending order. The other N - min(N, dof) are zero and are left out.
    N, T : int
        The numbers of series and of periods.
    demeaned : bool
        Whether the mean was estimated, which costs one degree of freedom.
    is_complex : bool
        Whether the data were complex.
    """

    eigenvalues: Floats
    N: int
    T: int
    demeaned: bool = False
    is_complex: bool = False

    @classmethod
    def from_panel(cls, panel: Panel, *, demean: bool = True) -> Spectrum:
        """Decompose a finite T x N panel, once and on its smaller side."""
        X = as_floating(panel)
        if demean:
            X = X - X.mean(axis=0)
        T, N = X.shape
        return cls.from_gram(gram(X), N, T, demeaned=demean)

    @classmethod
    def from_gram(cls, matrix: Panel, N: int, T: int, *, demeaned: bool) -> Spectrum:
        """Decompose X'X or XX', where X is already demeaned if `demeaned`."""
        return cls.from_squares(np.linalg.eigvalsh(matrix), N, T, demeaned, np.iscomplexobj(matrix))

    @classmethod
    def from_squares(
        cls, values: Floats, N: int, T: int, demeaned: bool, is_complex: bool
    ) -> Spectrum:
        """From the eigenvalues of X'X or XX', in ascending order."""
        dof = T - demeaned
        if min(N, dof) < 1:
            raise InputError(f"A panel of {T} periods and {N} series has no sample covariance.")
        l = values[::-1][: min(N, dof)] / dof
        # Rounding leaves true zeros with either sign; estimators need them to be zeros.
        l[l < l[0] * len(l) * np.finfo(float).eps] = 0.0
        return cls(l, N, T, demeaned, is_complex)

    @classmethod
    def stack(cls, spectra: Sequence[Spectrum]) -> Spectrum:
        """Join spectra of one size along a new first axis."""
        return replace(spectra[0], eigenvalues=np.stack([s.eigenvalues for s in spectra]))

    @property
    def dof(self) -> int:
        """The covariance's divisor, which is T with a known mean, T - 1 after demeaning."""
        return self.T - self.demeaned

    @property
    def ratio(self) -> float:
        """c = N / dof."""
        return self.N / self.dof

    @property
    def size(self) -> int:
        """How many eigenvalues can be positive, which is min(N, dof)."""
        return self.eigenvalues.shape[-1]

    @cached_property
    def tails(self) -> Floats:
        """(..., size + 1) array whose entry m is l_{m+1} + ... + l_N."""
        # Summing from the small end avoids cancelling against a dominant factor.
        tails = np.zeros((*self.eigenvalues.shape[:-1], self.size + 1))
        tails[..., :-1] = np.cumsum(self.eigenvalues[..., ::-1], axis=-1)[..., ::-1]
        return tails

    def residual_mean(self, m: int) -> Floats:
        """s(m) = (l_{m+1} + ... + l_N) / (N - m)."""
        return self.tails[..., m] / (self.N - m)


class Eigenvectors:
    """A panel's principal components, from one decomposition for all who ask."""

    def __init__(self, panel: Floats) -> None:
        self.panel = panel

    @cached_property
    def _vectors(self) -> Floats:
        return np.linalg.eigh(gram(self.panel))[1][:, ::-1]

    def factors(self, k: int) -> Floats:
        """The first k, as a T x k matrix F with F'F / T = I."""
        T, N = self.panel.shape
        if k >= min(T, N):
            raise NotApplicableError(f"{k} components need N and T above {k}.")
        vectors = self._vectors[:, :k]
        return np.linalg.qr(self.panel @ vectors if N <= T else vectors)[0] * np.sqrt(T)


def as_floating(panel: Panel) -> Panel:
    """The panel in double precision, copied only if it is not already."""
    return np.asarray(panel, dtype=complex if np.iscomplexobj(panel) else float)


def series_variances(X: Panel) -> Floats:
    """Each series' sample variance about its own mean, divided by T - 1."""
    T = len(X)
    means = np.ones(T) @ X / T
    offsets = T * abs(means) ** 2
    squares = column_squares(X) - offsets
    if (offsets > squares).any():  # the one-pass formula is accurate only while the means are small
        squares = column_squares(X - means)
    return squares / (T - 1)


def column_squares(X: Panel) -> Floats:
    return np.einsum("ti,ti->i", X.conj(), X).real


def gram(X: Panel) -> Panel:
    """X'X or XX', whichever is smaller. They share their positive eigenvalues."""
    adjoint = X.conj().T if np.iscomplexobj(X) else X.T
    return adjoint @ X if X.shape[1] <= X.shape[0] else X @ adjoint


def leading_vectors(matrix: Panel, l: Floats, k: int) -> Panel:
    """The first k eigenvectors, given the eigenvalues up to a common factor.

    Factors stand apart from the noise, so subspace iteration usually reaches them to rounding far
    sooner than a full decomposition. The eigenvalues say beforehand whether it will.
    """
    n = len(matrix)
    if k == 0:
        return np.empty((n, 0), matrix.dtype)
    if n > 200 and k < len(l) / 10 and l[k - 1] > l[k]:
        l = l * (np.trace(matrix).real / l.sum())
        shift = l[k] / 2  # centres the unwanted eigenvalues on zero
        rate = max(shift / (l[k - 1] - shift), 1e-4)
        if (iterations := int(np.log(1e-15) / np.log(min(rate, 0.99))) + 2) <= _MOST_ITERATIONS:
            V = np.random.default_rng(0).standard_normal((n, k))
            for _ in range(iterations):
                V = np.linalg.qr(matrix @ V - shift * V)[0]
            return V @ np.linalg.eigh(V.conj().T @ matrix @ V)[1][:, ::-1]
    return np.linalg.eigh(matrix)[1][:, : -k - 1 : -1]


def autocorrelations(X: Panel) -> Floats:
    """1 - half von Neumann's ratio, for each column: near 1 for a trend, however short."""
    products = np.einsum("ti,ti->i", X[1:].conj(), X[:-1]).real + column_squares(X[[0, -1]]) / 2
    return products / np.maximum(column_squares(X), np.finfo(float).tiny)
