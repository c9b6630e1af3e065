"""Each series' noise scale, given some factors: the uniquenesses of factor analysis."""

import numpy as np

from factorcount.criteria.auto.shrinkage import FLOOR, orthonormal, squares
from factorcount.spectrum import Floats, Panel, gram

NARROW = 40  # up to this many series, the scales interact enough to be solved for jointly
MAX_STEPS = 8
PRIOR_SD = 1.0  # of a series' log share of noise


def series_scales(Z: Panel, paths: Panel, dof: int) -> Floats:
    """The noise scales of Z (T x N), starting from the orthonormal factor `paths` (T x k)."""
    total = squares(Z) + FLOOR**2
    N, k = Z.shape[1], paths.shape[1]
    if not k:
        return np.sqrt(total)
    if is_narrow(N, dof):
        return np.sqrt(total * _most_probable(gram(Z / np.sqrt(total)), k, dof))
    loadings = paths.conj().T @ Z
    scales = np.sqrt(np.maximum(total - squares(loadings), FLOOR * total))
    # Refit the factors with these weights. A series that helps to form them keeps too small a
    # residual, by the factor 1 - leverage.
    directions = orthonormal((loadings / scales).conj().T)
    paths = orthonormal(Z @ (directions / scales[:, None]))
    left = np.maximum(total - squares(paths.conj().T @ Z), FLOOR * total)
    return np.sqrt(left / np.maximum(1 - squares(directions.T), 1 / N))


def is_narrow(N: int, dof: int) -> bool:
    """Whether the scales are solved for jointly, which takes a well-estimated N x N matrix."""
    return min(NARROW, dof // 2) >= N


def _most_probable(correlation: Panel, k: int, dof: int) -> Floats:
    """Each series' share of noise under k factors, by Fisher scoring from Joreskog's start.

    A weak prior ties the log shares together. Without it the likelihood often declares one series
    free of noise, and spends a factor on it.
    """
    N = len(correlation)
    shares = (1 - k / (2 * N)) / np.linalg.inv(correlation + FLOOR * np.eye(N)).diagonal().real
    prior = 2 / (dof * PRIOR_SD**2)
    for _ in range(MAX_STEPS):
        values, vectors = np.linalg.eigh(correlation / np.sqrt(np.outer(shares, shares)))
        noise, deviation = vectors[:, : N - k], np.log(shares) - np.log(shares).mean()
        gradient = abs(noise) ** 2 @ (values[: N - k] - 1) - prior * deviation
        information = abs(noise @ noise.conj().T) ** 2 + prior * np.eye(N)
        step = np.linalg.solve(information, gradient)
        shares = np.maximum(shares * np.exp(step.clip(-1, 1)), FLOOR)
        if dof * (step @ gradient) < 0.5:  # what is left to gain is within sampling error
            break
    return shares
