"""The factors and loadings: the leading principal components."""

import numpy as np

from factorcount.spectrum import Floats

_MOST_ITERATIONS = 80


def principal_components(X: Floats, gram: Floats, l: Floats, k: int) -> tuple[Floats, Floats]:
    """Factors F (T x k) with F'F / T = I, and loadings X'F / T (N x k), as in Bai and Ng (2002).

    `gram` is the smaller of X'X and XX', and `l` is proportional to its eigenvalues. Each factor's
    sign makes its loadings sum to a positive number.
    """
    T, N = X.shape
    vectors = _leading_vectors(gram, l * np.trace(gram).real / l.sum(), k)
    factors = np.linalg.qr(X @ vectors if N <= T else vectors)[0] * np.sqrt(T)
    loadings = X.T @ factors.conj() / T
    signs = np.where(loadings.real.sum(axis=0) < 0, -1.0, 1.0)
    return factors * signs, loadings * signs


def _leading_vectors(matrix: Floats, l: Floats, k: int) -> Floats:
    """The first k eigenvectors, given the eigenvalues.

    Factors stand apart from the noise, so subspace iteration usually reaches them to rounding far
    sooner than a full decomposition. The eigenvalues say beforehand whether it will.
    """
    n = len(matrix)
    if k == 0:
        return np.empty((n, 0))
    if n > 200 and k < len(l) / 10 and l[k - 1] > l[k]:
        shift = l[k] / 2  # centres the unwanted eigenvalues on zero
        rate = max(shift / (l[k - 1] - shift), 1e-4)
        if (iterations := int(np.log(1e-15) / np.log(min(rate, 0.99))) + 2) <= _MOST_ITERATIONS:
            V = np.random.default_rng(0).standard_normal((n, k))
            for _ in range(iterations):
                V = np.linalg.qr(matrix @ V - shift * V)[0]
            return V @ np.linalg.eigh(V.conj().T @ matrix @ V)[1][:, ::-1]
    return np.linalg.eigh(matrix)[1][:, : -k - 1 : -1]
