"""The factors and loadings: the leading principal components."""

import numpy as np

from factorcount.spectrum import Floats, leading_vectors


def principal_components(X: Floats, gram: Floats, l: Floats, k: int) -> tuple[Floats, Floats]:
    """Factors F (T x k) with F'F / T = I, and loadings X'F / T (N x k), as in Bai and Ng (2002).

    `gram` is the smaller of X'X and XX', and `l` is proportional to its eigenvalues. Each factor's
    sign makes its loadings sum to a positive number.
    """
    T, N = X.shape
    vectors = leading_vectors(gram, l, k)
    factors = np.linalg.qr(X @ vectors if N <= T else vectors)[0] * np.sqrt(T)
    loadings = X.T @ factors.conj() / T
    signs = np.where(loadings.real.sum(axis=0) < 0, -1.0, 1.0)
    return factors * signs, loadings * signs
