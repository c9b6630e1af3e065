"""A draw's eigenvalues by the steps of `eigvalsh`, each tuned to the sizes of a simulation."""

import numpy as np
from scipy.linalg import blas, eigvalsh, lapack

from factorcount.spectrum import Floats, Panel, gram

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
