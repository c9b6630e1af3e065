"""Random rotations, drawn exactly without ever forming one.

Everything here rests on one fact: a Gaussian n x p matrix is a uniformly random frame times an
independent triangle, and the triangle can be drawn directly (Bartlett's decomposition).
"""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.linalg import blas, eigvalsh, lapack

from factorcount.spectrum import Counts, Floats, Panel, gram
from factorcount_experiments.designs.innovations import Gaussian

_BLOCK = 8  # of the reduction to tridiagonal form; LAPACK's default is slower at these sizes
_LARGEST = 600  # from here on the default is as quick
_SAFE = 1e100  # `eigvalsh` also guards against overflow, which these steps do not


def eigenvalues(X: Panel, triangular: bool) -> Floats:
    """Those of `gram(X)`, ascending. If `triangular`, the last rows of X form an upper triangle."""
    n = min(X.shape)
    if np.iscomplexobj(X) or not 1 < n <= _LARGEST:
        return np.linalg.eigvalsh(gram(X))
    if triangular:
        return of_upper_triangle(reversed_gram(X))
    return of_upper_triangle(blas.dsyrk(1.0, X.T, trans=X.shape[1] > n))


def reversed_gram(X: Floats) -> Floats:
    """The upper triangle of X'X with the series reversed, if X ends in an upper triangle B."""
    n = X.shape[1]
    # With its rows and columns reversed, B'B is the U U' that takes a third of the work.
    matrix = lapack.dlauum(X[: -n - 1 : -1, ::-1].T)[0]
    for row in X[:-n]:
        matrix = blas.dsyr(1.0, row[::-1], a=matrix, overwrite_a=True)
    return matrix


def of_upper_triangle(matrix: Floats) -> Floats:
    """The eigenvalues, ascending, of the symmetric matrix with this upper triangle.

    It may be overwritten, and is not copied if it is in Fortran's order.
    """
    n = len(matrix)
    if not 1 < n <= _LARGEST or not 1 / _SAFE < matrix.trace() < _SAFE:
        return eigvalsh(matrix, lower=False, overwrite_a=True, check_finite=False, driver="evd")
    _, diagonal, side, _, _ = lapack.dsytrd(matrix, lwork=_BLOCK * n, overwrite_a=True)
    return lapack.dsterf(diagonal, side, overwrite_d=True, overwrite_e=True)[0]


Sampler = Callable[[Generator, tuple[int, ...]], Floats]


class Replay:
    """Every call gives `rng` as it stood at the first, so that one rotation can be drawn twice."""

    def __init__(self, rng: Generator) -> None:
        self._rng = rng
        self._state: Any = None

    def __call__(self) -> Generator:
        if self._state is None:
            self._state = self._rng.bit_generator.state
            return self._rng
        bits = type(self._rng.bit_generator)(0)
        bits.state = self._state
        return Generator(bits)


def wishart_root(rng: Generator, n: int, p: int) -> Floats:
    """A min(n, p) x p matrix B such that B'B has the law of Z'Z, for a Gaussian n x p matrix Z."""
    if n <= p:
        return rng.standard_normal((n, p))
    B = np.zeros((p, p))
    B[_above_diagonal(p)] = rng.standard_normal(p * (p - 1) // 2)
    B.flat[:: p + 1] = np.sqrt(rng.chisquare(n - np.arange(p)))
    return B


def short_gaussian(rng: Generator, shape: tuple[int, ...]) -> Floats:
    """A Gaussian T x p matrix, rotated into p + 1 < T rows. The first is sqrt(T) x its means."""
    T, p = shape
    return np.vstack([rng.standard_normal(p), wishart_root(rng, T - 1, p)])


def lengthen(rng: Generator, short: Floats, T: int) -> Floats:
    """Undo the rotation of `short_gaussian`, which is uniform among those that keep the mean."""
    Z = rng.standard_normal((len(short) - 1, T))
    Z -= Z.mean(axis=1, keepdims=True)
    return _orthonormal_rows(Z).T @ short[1:] + short[0] / T**0.5


def frame(rng: Generator, k: int, n: int) -> Floats:
    """k orthonormal rows of length n, uniformly at random."""
    return _orthonormal_rows(rng.standard_normal((k, n)))


def frame_up_to_signs(rng: Generator, n: int, k: int) -> Floats:
    """k orthonormal columns of length n, uniformly at random but for the sign of each.

    The reflections of a Gaussian matrix's QR decomposition are independent, so they can be drawn
    without the matrix, at half the cost (Stewart 1980).
    """
    Z = np.zeros((k, n))
    Z[_from_diagonal(k, n)] = rng.standard_normal(k * n - k * (k - 1) // 2)
    first = Z.diagonal().copy()
    length = np.copysign(np.sqrt(np.einsum("ij,ij->i", Z, Z)), first)
    Z /= (first + length)[:, None]
    return lapack.dorgqr(Z.T, 1 + first / length, lwork=64 * k, overwrite_a=True)[0]


def frame_with_means(rng: Generator, u: Floats, k: int) -> Floats:
    """The first k columns of a T x T rotation R, uniform among those with R'1 / sqrt(T) = u."""
    T = len(u)
    ones = np.full(T, T**-0.5)
    # The columns' parts outside the mean have the Gram matrix I - vv', and lie along a frame.
    v = u[:k]
    values, vectors = np.linalg.eigh(np.eye(k) - np.outer(v, v))
    root = (vectors * np.sqrt(values.clip(0))).T[-(T - 1) :]
    Z = rng.standard_normal((len(root), T))
    Z -= Z.mean(axis=1, keepdims=True)
    return np.outer(ones, v) + _orthonormal_rows(Z).T @ root


def rotated_noise(
    rng: Generator, innovation: Sampler, T: int, values: Floats, counts: Counts
) -> Floats:
    """T x N noise xi U D^(1/2) U', where D holds each of `values` `counts` times.

    U is a uniformly random rotation. The work is O(N T min(N, T)).
    """
    N = int(counts.sum())
    roots = np.sqrt(values)
    # U D^(1/2) U' is a multiple of I plus a part of rank k, which leaves out the commonest value.
    common = counts.argmax()
    k = N - counts[common]
    if k <= _tall(T):
        xi = innovation(rng, (T, N))
        if k == 0:
            return roots[common] * xi
        Q = frame(rng, k, N)
        along = xi @ Q.T
        along *= np.repeat(np.delete(roots, common) - roots[common], np.delete(counts, common))
        return add_product(xi, along, Q, scale=roots[common])

    # With so many series, only the T directions that xi spans matter. U' turns them into a random
    # frame, of which the result needs no more than each value's Gram matrix.
    blocks = [wishart_root(rng, n, T) for n in counts]
    if isinstance(innovation, Gaussian):
        # xi U is Gaussian again, and independent of the U' that follows.
        L = _row_triangle(np.vstack([r * B for r, B in zip(roots, blocks, strict=True)]).T)
        Z = rng.standard_normal((T, N))
        return _lower_times(_lower_times(L, _inverse(_row_triangle(Z))), Z)
    scale = _inverse(_row_triangle(np.vstack(blocks).T))
    del blocks[common]
    W = _lower_times(scale, np.vstack(blocks).T)
    excess = np.repeat(np.delete(roots, common) - roots[common], [len(B) for B in blocks])
    return _turn(rng, innovation(rng, (T, N)), W, excess, roots[common])


def add_product(X: Floats, A: Floats, B: Floats, scale: float = 1.0) -> Floats:
    """scale X + A B, written over X to save a pass through memory."""
    return blas.dgemm(1.0, B.T, A.T, beta=scale, c=X.T, overwrite_c=True).T


def _turn(rng: Generator, xi: Floats, W: Floats, excess: Floats, base: float) -> Floats:
    """xi U (base I + E) U', where E = diag(excess, 0).

    Write xi = L Q, and W for the columns of Q U that E meets. Then xi U E U' = L (B Q + C P). B Q
    stays in the span of xi. The rest has the Gram matrix C C', and points along a frame P that is
    uniformly random among those orthogonal to Q.
    """
    stretched = W * excess
    B = stretched @ W.T
    C = _triangle(stretched @ stretched.T - B @ B.T)
    L = _row_triangle(xi)
    L_inverse = _inverse(L)

    # P = M^-1 (Z - K Q) is Z made orthonormal to Q; neither P nor Q needs to be formed.
    Z = rng.standard_normal(xi.shape)
    K = _lower_times(L_inverse, xi @ Z.T).T
    on_Z = C @ _inverse(_triangle(Z @ Z.T - K @ K.T))
    on_xi = _lower_times(L, (B - on_Z @ K) @ L_inverse)
    on_xi.flat[:: len(xi) + 1] += base
    return add_product(_lower_times(_lower_times(L, on_Z), Z), on_xi, xi)


def _tall(k: int) -> int:
    """The length from which k Gaussian rows are so well conditioned that X X' loses nothing."""
    return k + k // 4 + 8


def _orthonormal_rows(Z: Floats) -> Floats:
    """Gram-Schmidt on the rows of Z, which it may overwrite."""
    if Z.shape[1] >= _tall(len(Z)):
        return _lower_times(_inverse(_row_triangle(Z)), Z)
    Q, R = np.linalg.qr(Z.T)
    return (Q * np.sign(R.diagonal())).T


def _lower_times(L: Floats, X: Floats) -> Floats:
    """L X for a lower triangle L, at half the cost of a full product. It may overwrite X."""
    if X.flags.f_contiguous:
        return blas.dtrmm(1.0, L, X, lower=1, overwrite_b=True)
    return blas.dtrmm(1.0, L, X.T, side=1, lower=1, trans_a=1, overwrite_b=True).T


def _row_triangle(X: Floats) -> Floats:
    return _triangle(X @ X.T)


def _triangle(S: Floats) -> Floats:
    """A lower triangle L with L L' = S, for S positive semidefinite."""
    L, failed = lapack.dpotrf(S.T, lower=True)
    if not failed:
        return L
    # Singular to rounding, as when two of the values all but coincide.
    values, vectors = np.linalg.eigh(S)
    return np.linalg.qr((vectors * np.sqrt(values.clip(0))).T).R.T


def _inverse(L: Floats) -> Floats:
    return lapack.dtrtri(L, lower=True)[0]


@lru_cache(maxsize=4)
def _above_diagonal(p: int) -> NDArray[np.bool_]:
    return ~np.tri(p, dtype=bool)


@lru_cache(maxsize=4)
def _from_diagonal(k: int, n: int) -> NDArray[np.bool_]:
    return ~np.tri(k, n, -1, dtype=bool)
