"""A draw's eigenvalues by the steps of `eigvalsh`, each tuned to the sizes of a simulation."""

import numpy as np
from scipy.linalg import blas, lapack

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
        # With its rows and columns reversed, B'B is the U U' that takes a third of the work.
        matrix = lapack.dlauum(X[: -n - 1 : -1, ::-1].T)[0]
        for row in X[:-n]:
            matrix = blas.dsyr(1.0, row[::-1], a=matrix, overwrite_a=True)
    else:
        matrix = blas.dsyrk(1.0, X.T, trans=X.shape[1] > n)
    if not 1 / _SAFE < matrix.trace() < _SAFE:
        return np.linalg.eigvalsh(gram(X))
    _, diagonal, side, _, _ = lapack.dsytrd(matrix, lwork=_BLOCK * n, overwrite_a=True)
    return lapack.dsterf(diagonal, side, overwrite_d=True, overwrite_e=True)[0]
