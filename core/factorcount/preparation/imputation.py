"""Filling gaps from a factor model, by EM (Stock and Watson 2002)."""

import numpy as np

from factorcount.criteria.penalties import g2
from factorcount.spectrum import Floats, gram

_TOLERANCE = 1e-6
_ITERATIONS = 500
_MOST_FACTORS = 30


def impute(Z: Floats, *, demean: bool) -> tuple[Floats, int, bool]:
    """Z with its NaN filled, how many factors filled them, and whether the iteration settled.

    Z is standardised on its observed values. A factor fitted to noise would be written into the
    gaps and then counted, so factors are added one by one, each only if it stands out in the panel
    as filled without it: by the penalty of IC_p2.
    """
    T, N = Z.shape
    gaps = np.isnan(Z)
    X = np.where(gaps, 0.0, Z)
    k = 0
    settled = True
    while k < min(_MOST_FACTORS, min(N, T) // 2):
        centred = X - X.mean(axis=0) if demean else X
        l, vectors = np.linalg.eigh(gram(centred))
        l = l[::-1].clip(0)
        vectors = vectors[:, : -k - 2 : -1]
        if l[k:].sum() < 1e-6 * l.sum() or l[k + 1 :].sum() > l[k:].sum() * np.exp(-g2(N, T)):
            break
        k += 1
        settled = _iterate(X, gaps, vectors if N <= T else centred.T @ vectors, demean)
    return X, k, settled


def with_noise(X: Floats, gaps: np.ndarray, k: int, *, demean: bool, seed: int) -> Floats:
    """X, as filled by k factors, with noise of each series' own variance added in the gaps.

    The criteria measure factors against the noise, and are misled by patches that have none.
    """
    T, N = X.shape
    centred = X - X.mean(axis=0) if demean else X
    vectors = np.linalg.eigh(gram(centred))[1][:, ::-1][:, :k]
    common = centred @ vectors @ vectors.T if N <= T else vectors @ (vectors.T @ centred)
    squares = np.where(gaps, 0.0, centred - common) ** 2
    dof = np.maximum(T - gaps.sum(axis=0) - k - demean, 1) * (1 - k / N)
    # Draws are dealt by a mark of each series, so that its place and sign do not matter.
    rng = np.random.default_rng(seed)
    marks = rng.standard_normal(T) @ np.where(gaps, 0.0, X)
    draws = rng.standard_normal((T, N))[:, np.argsort(np.argsort(abs(marks)))] * np.sign(marks)
    return X + gaps * draws * np.sqrt(squares.sum(axis=0) / dof)


def _iterate(X: Floats, gaps: np.ndarray, loadings: Floats, demean: bool) -> bool:
    """Refill X's gaps in place with its common component, until that stops changing."""
    T, N = X.shape
    k = loadings.shape[1]
    rows, columns = np.nonzero(gaps)
    for _ in range(_ITERATIONS):
        mean = X.mean(axis=0) if demean else np.zeros(X.shape[1])
        centred = X - mean
        # One step of subspace iteration from the last loadings stands in for a decomposition.
        basis = np.linalg.qr(centred @ loadings)[0]
        loadings, s, rotation = np.linalg.svd(centred.T @ basis, full_matrices=False)
        residual = max(np.vdot(centred, centred) - s @ s, 0.0)
        # Shrinking each component by the noise in it keeps sparse rows from being overfitted.
        noise = residual / (min(N, T) - k)
        shrunk = np.maximum(s - noise / s.clip(np.finfo(float).tiny), 0.0)
        fit = ((basis @ rotation.T * shrunk) @ loadings.T)[rows, columns] + mean[columns]
        change = np.mean((fit - X[rows, columns]) ** 2)
        X[rows, columns] = fit
        if change <= _TOLERANCE * residual / X.size + 1e-18:
            return True
    return False
