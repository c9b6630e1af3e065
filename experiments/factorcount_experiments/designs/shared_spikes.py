"""Models 1 and 2 on common random numbers, with the costly products made once for all spectra.

X = xi S, where S = b I + Q' diag(e) Q is the root of the covariance. b is the root of the last
bulk value, and the K rows of Q are the eigenvectors of the others: rows of the identity in
Model 1, and a random frame in Model 2. Only b and e differ from cell to cell.
"""

from abc import abstractmethod
from functools import cached_property

import numpy as np
from scipy.linalg import blas

from factorcount.spectrum import Counts, Floats, series_variances
from factorcount_experiments.designs import rotation
from factorcount_experiments.designs.base import Shortcut
from factorcount_experiments.designs.common import (
    INNOVATIONS,
    MEAN_DIRECTION,
    PERIOD_FRAME,
    ROTATION,
    SERIES_FRAME,
    Common,
)
from factorcount_experiments.designs.innovations import Gaussian, Innovation

_FEW = 16  # eigenvectors: the spikes, and the places by which two layouts of a bulk differ


def summary(
    common: Common, T: int, innovation: Innovation, values: Floats, counts: Counts, rotate: bool
) -> Shortcut | None:
    """The draw whose covariance has these eigenvalues; None if its frame would be too large."""
    roots = np.repeat(np.sqrt(values), counts)
    N = len(roots)
    xi = common.piece("innovations", lambda: _Innovations(common, N, T, innovation))
    # A few sizes of frame serve all cells, so that they can share its products.
    K = next(min(size, N) for size in (_FEW, (N + _FEW) // 2, N) if size >= N - counts[-1])
    if not rotate:
        return _Diagonal(xi, roots, K)
    if isinstance(innovation, Gaussian):
        return _RotatedGaussian(_Diagonal(xi, roots, K))
    if K > 2 * T:
        return None
    return _Rotated(xi, roots, common.piece(("frame", K), lambda: _Frame(xi, K)))


class _Innovations:
    """xi and its products. Many Gaussian periods are held in the N + 1 rows of `short_gaussian`."""

    def __init__(self, common: Common, N: int, T: int, innovation: Innovation) -> None:
        self.common = common
        self.N = N
        self.T = T
        self.is_short = isinstance(innovation, Gaussian) and T > N + 1
        self._sample = rotation.short_gaussian if self.is_short else innovation
        core = self._draw()
        self.means = core[0] / T**0.5 if self.is_short else core.mean(axis=0)
        self.squares = np.einsum("ti,ti->i", core, core)
        # The upper triangle of xi'xi or xi xi', whichever is smaller.
        if self.is_short:
            self.gram = np.asfortranarray(rotation.reversed_gram(core)[::-1, ::-1].T)
        else:
            self.gram = blas.dsyrk(1.0, core.T, trans=N > T)
        if N > T:  # a long panel is seldom needed again, so it is drawn afresh if it is
            self.core = core

    def _draw(self) -> Floats:
        return self._sample(self.common.rng(INNOVATIONS), (self.T, self.N))

    @cached_property
    def core(self) -> Floats:
        return self._draw()

    @cached_property
    def whole(self) -> Floats:
        if self.is_short:
            return rotation.lengthen(self.common.rng(PERIOD_FRAME), self.core, self.T)
        return self.core


class _Frame:
    """Q, and its products with xi."""

    def __init__(self, xi: _Innovations, K: int) -> None:
        self.xi = xi
        self.Q = rotation.frame(xi.common.rng(ROTATION), K, xi.N)

    @cached_property
    def along(self) -> Floats:
        """A = xi Q'."""
        return self.xi.core @ self.Q.T

    @cached_property
    def along_gram(self) -> Floats:
        """The upper triangle of A A'."""
        return blas.dsyrk(1.0, self.along.T, trans=True)

    @cached_property
    def projection(self) -> Floats:
        """A Q."""
        return self.along @ self.Q

    @cached_property
    def across(self) -> Floats:
        """H = Q xi'xi."""
        return blas.dsymm(1.0, self.xi.gram, self.Q.T).T

    @cached_property
    def within(self) -> Floats:
        """M = H Q'."""
        return self.across @ self.Q.T


class _FromGram(Shortcut):
    """A summary whose eigenvalues come from a Gram matrix that is made without the panel."""

    xi: _Innovations
    key: tuple[object, ...]

    @abstractmethod
    def gram(self) -> Floats:
        """The upper triangle of X'X or XX', whichever is smaller. The caller may overwrite it."""

    @abstractmethod
    def means(self) -> Floats:
        """Each series' mean."""

    def squares(self, demean: bool) -> Floats:
        return self.xi.common.piece((*self.key, demean), lambda: self._squares(demean)).copy()

    def _squares(self, demean: bool) -> Floats:
        matrix = self.gram()
        T = self.xi.T
        if demean and self.xi.N <= T:
            matrix = blas.dsyr(-T, self.means(), a=matrix, overwrite_a=True)
        elif demean:
            # C XX' C, with C = I - 11'/T, is XX' less a symmetric term of rank two.
            row_means = blas.dsymv(1 / T, matrix, np.ones(T))
            shift = row_means - row_means.mean() / 2
            matrix = blas.dsyr2(-1.0, shift, np.ones(T), a=matrix, overwrite_a=True)
        return rotation.of_upper_triangle(matrix)

    def _variances(self, squares: Floats) -> Floats:
        return (squares - self.xi.T * self.means() ** 2) / (self.xi.T - 1)


class _Diagonal(_FromGram):
    """Model 1: X = xi diag(roots)."""

    def __init__(self, xi: _Innovations, roots: Floats, K: int) -> None:
        self.xi = xi
        self.roots = roots
        self.K = K
        self.key = "diagonal", K, roots.tobytes()

    def trace(self) -> float:
        return float(self.xi.squares @ self.roots**2)

    def gram(self) -> Floats:
        xi = self.xi
        roots = self.roots
        if xi.N <= xi.T:
            matrix = xi.gram * roots
            matrix *= roots[:, None]
            return matrix
        A = xi.core[:, : self.K]
        first_series = xi.common.piece(
            ("first series", self.K), lambda: blas.dsyrk(1.0, A.T, trans=True)
        )
        return _across_periods(xi, roots, A, first_series)

    def means(self) -> Floats:
        return self.xi.means * self.roots

    def variances(self) -> Floats:
        return self._variances(self.xi.squares * self.roots**2)

    def panel(self) -> Floats:
        return self.xi.whole * self.roots


class _Rotated(_FromGram):
    """Model 2 with any innovations: X = b xi + A diag(e) Q."""

    def __init__(self, xi: _Innovations, roots: Floats, frame: _Frame) -> None:
        self.xi = xi
        self.roots = roots
        self.frame = frame
        self.b = roots[-1]
        self.e = roots[: len(frame.Q)] - self.b
        self.usual, self.few, self.excess = _about_the_mode(self.e)
        self.key = "rotated", len(frame.Q), roots.tobytes()

    def trace(self) -> float:
        frame = self.frame
        is_long = self.xi.N <= self.xi.T
        along = frame.within.diagonal() if is_long else (frame.along**2).sum(axis=0)
        return float(self.b**2 * self.xi.squares.sum() + along @ (self.e * (self.e + 2 * self.b)))

    def gram(self) -> Floats:
        xi = self.xi
        frame = self.frame
        if xi.N > xi.T:
            return _across_periods(xi, self.roots, frame.along, frame.along_gram)
        if not len(self.few):
            return self._usual_gram.copy(order="F")
        return blas.dsyr2k(1.0, frame.Q[self.few].T, self._correction.T, 1.0, self._usual_gram)

    @property
    def _usual_gram(self) -> Floats:
        """The upper triangle of X'X if every e were the usual one, as spectra that differ only in
        their spikes all have it. It is b^2 xi'xi + Q'Z + Z'Q, with Z = e (b H + e M Q / 2).
        """

        def make() -> Floats:
            frame = self.frame
            Z = frame.within @ frame.Q
            Z *= self.usual / 2
            Z += self.b * frame.across
            return blas.dsyr2k(self.usual, frame.Q.T, Z.T, self.b**2, self.xi.gram)

        return self.xi.common.piece(("usual gram", len(self.e), self.b, self.usual), make)

    @cached_property
    def _correction(self) -> Floats:
        """The Z for which the few other eigenvectors, U, add U'Z + Z'U to that.

        With D their excess over the usual e, it is D U xi'xi (b I + e Q'Q + U'D U / 2).
        """
        frame = self.frame
        weights = np.full(len(self.e), self.usual)
        weights[self.few] += self.excess / 2
        Z = (frame.within[self.few] * weights) @ frame.Q + self.b * frame.across[self.few]
        return self.excess[:, None] * Z

    def means(self) -> Floats:
        Q = self.frame.Q
        return self.b * self.xi.means + (Q @ self.xi.means * self.e) @ Q

    def variances(self) -> Floats:
        if self.xi.N > self.xi.T:
            return series_variances(self.panel())
        cross = np.einsum("ki,ki->i", self.frame.Q[self.few], self._correction)
        return self._variances(self._usual_gram.diagonal() + 2 * cross)

    def panel(self) -> Floats:
        frame = self.frame
        X = self.usual * frame.projection
        X += self.b * self.xi.core
        if not len(self.few):
            return X
        return rotation.add_product(X, frame.along[:, self.few] * self.excess, frame.Q[self.few])


class _RotatedGaussian(Shortcut):
    """Model 2 with Gaussian innovations: X = W diag(sqrt l) V', with Model 1's eigenvalues l.

    No rotation of the periods or of the series alters its law, so W and V are independent, uniform
    frames. The series' means need only u = W'1 / sqrt(T) of W.
    """

    def __init__(self, diagonal: _Diagonal) -> None:
        self.diagonal = diagonal
        self.common = diagonal.xi.common
        self.N = diagonal.xi.N
        self.T = diagonal.xi.T
        self.rank = min(self.N, self.T)

    def trace(self) -> float:
        return self.diagonal.trace()

    def squares(self, demean: bool) -> Floats:
        if not demean:
            return self.diagonal.squares(demean=False)
        return rotation.of_upper_triangle(np.diag(self._l) - np.outer(self._mean, self._mean))

    def variances(self) -> Floats:
        V_squared = self.common.piece("series frame, squared", lambda: self._V**2)
        return (V_squared @ self._l - (self._V @ self._mean) ** 2) / (self.T - 1)

    def panel(self) -> Floats:
        W = self.common.piece("period frame", self._period_frame)
        return W * np.sqrt(self._l) @ self._V.T

    @cached_property
    def _l(self) -> Floats:
        return self.diagonal.squares(demean=False).clip(0)

    @property
    def _mean(self) -> Floats:
        return np.sqrt(self._l) * self._u[: self.rank]

    @property
    def _V(self) -> Floats:
        return self.common.piece(
            "series frame",
            lambda: rotation.frame_up_to_signs(self.common.rng(SERIES_FRAME), self.N, self.rank),
        )

    @property
    def _u(self) -> Floats:
        """A uniform unit vector of length T. Its first entries are u."""
        z = self.common.piece("mean", lambda: self.common.rng(MEAN_DIRECTION).normal(size=self.T))
        return z / np.linalg.norm(z)

    def _period_frame(self) -> Floats:
        return rotation.frame_with_means(self.common.rng(PERIOD_FRAME), self._u, self.rank)


def _across_periods(xi: _Innovations, roots: Floats, A: Floats, gram_of_A: Floats) -> Floats:
    """The upper triangle of XX' = b^2 xi xi' + A diag(roots^2 - b^2) A'."""
    variance = roots[-1] ** 2
    usual, others, excess = _about_the_mode(roots[: A.shape[1]] ** 2 - variance)
    matrix = usual * gram_of_A
    matrix += variance * xi.gram
    if not len(others):
        return matrix
    few = A[:, others]
    return blas.dgemm(1.0, few * excess, few, trans_b=True, beta=1.0, c=matrix, overwrite_c=True)


def _about_the_mode(weights: Floats) -> tuple[float, Counts, Floats]:
    """The commonest weight, the places of the others, and their excess over it."""
    values, counts = np.unique(weights, return_counts=True)
    usual = float(values[counts.argmax()])
    others = np.flatnonzero(weights != usual)
    return usual, others, weights[others] - usual
