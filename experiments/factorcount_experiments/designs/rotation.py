"""Random rotations, drawn exactly without ever forming one.

Everything here rests on one fact: a Gaussian n x p matrix is a uniformly random frame times an
independent triangle, and the triangle can be drawn directly (Bartlett's decomposition).
"""

from functools import lru_cache

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.linalg import blas, lapack

from factorcount.spectrum import Counts, Floats
from factorcount_experiments.designs.innovations import Gaussian, Innovation


def wishart_root(rng: Generator, n: int, p: int) -> Floats:
    """A min(n, p) x p matrix B such that B'B has the law of Z'Z, for a Gaussian n x p matrix Z."""
    if n <= p:
        return rng.standard_normal((n, p))
    B = np.zeros((p, p))
    B[_above_diagonal(p)] = rng.standard_normal(p * (p - 1) // 2)
    B.flat[:: p + 1] = np.sqrt(rng.chisquare(n - np.arange(p)))
    return B


def frame(rng: Generator, k: int, n: int) -> Floats:
    """k orthonormal rows of length n, uniformly at random."""
    return _orthonormal_rows(rng.standard_normal((k, n)))


def rotated_noise(
    rng: Generator, innovation: Innovation, T: int, values: Floats, counts: Counts
) -> Floats:
    """T x N noise xi U D^(1/2) U', where D holds each of `values` `counts` times.

    U is a uniformly random rotation. The work is O(N T min(N, T)).
    """
    N, roots = int(counts.sum()), np.sqrt(values)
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
    W = np.vstack(blocks).T
    root = np.repeat(roots, [len(block) for block in blocks])
    if isinstance(innovation, Gaussian):
        # xi U is Gaussian again, and independent of the U' that follows.
        Z = rng.standard_normal((T, N))
        return (_row_triangle(W * root) @ _inverse(_row_triangle(Z))) @ Z
    return _turn(rng, innovation(rng, (T, N)), _orthonormal_rows(W), root)


def add_product(X: Floats, A: Floats, B: Floats, scale: float = 1.0) -> Floats:
    """scale X + A B, written over X to save a pass through memory."""
    return blas.dgemm(1.0, B.T, A.T, beta=scale, c=X.T, overwrite_c=True).T


def _turn(rng: Generator, xi: Floats, W: Floats, root: Floats) -> Floats:
    """xi U D^(1/2) U', given W = Q U for xi = L Q, in coordinates where D^(1/2) is diag(root).

    The result is L (B Q + C P): B Q stays in the span of xi, and the rest, whose Gram matrix is
    C C', points along a frame P that is uniformly random among those orthogonal to Q.
    """
    stretched = W * root
    B = stretched @ W.T
    C = _row_triangle(stretched - B @ W)
    L = _row_triangle(xi)
    L_inverse = _inverse(L)

    # P = M^-1 (Z - K Q) is Z made orthonormal to Q; neither P nor Q needs to be formed.
    Z = rng.standard_normal(xi.shape)
    K = (Z @ xi.T) @ L_inverse.T
    on_Z = C @ _inverse(np.linalg.cholesky(Z @ Z.T - K @ K.T))
    on_xi = (B - on_Z @ K) @ L_inverse
    return add_product((L @ on_xi) @ xi, L @ on_Z, Z)


def _tall(k: int) -> int:
    """The length from which k Gaussian rows are so well conditioned that X X' loses nothing."""
    return k + k // 4 + 8


def _orthonormal_rows(Z: Floats) -> Floats:
    """Gram-Schmidt on the rows of Z, which it may overwrite."""
    if Z.shape[1] >= _tall(len(Z)):
        inverse = _inverse(_row_triangle(Z))
        return blas.dtrmm(1.0, inverse, Z.T, side=1, lower=1, trans_a=1, overwrite_b=True).T
    Q, R = np.linalg.qr(Z.T)
    return (Q * np.sign(R.diagonal())).T


def _row_triangle(X: Floats) -> Floats:
    """The lower triangle L with L L' = X X' and no negative diagonal entry."""
    L, failed = lapack.dpotrf((X @ X.T).T, lower=True, overwrite_a=True)
    if not failed:
        return L
    R = np.linalg.qr(X.T, mode="r")  # rows that are dependent to rounding, as for near-equal values
    return R.T * np.where(R.diagonal() < 0, -1, 1)


def _inverse(L: Floats) -> Floats:
    return lapack.dtrtri(L, lower=True)[0]


@lru_cache(maxsize=4)
def _above_diagonal(p: int) -> NDArray[np.bool_]:
    return ~np.tri(p, dtype=bool)
