"""Serial correlation in the noise: estimate it and filter it out, one lag at a time."""

import numpy as np

from factorcount.criteria.auto.shrinkage import EVIDENCE, FLOOR, inner, signal_share, squares
from factorcount.spectrum import Floats, Panel

MAX_LAGS = 4
PERIODS_PER_LAG = 8
_MAX_CORRELATION = 0.995  # keeps the filter finite at a unit root
_STEP = 0.15  # of the likelihood's grid, in arcsines


def remove_persistence(noise: Panel, paths: Panel) -> tuple[Panel, Panel, Panel, Floats]:
    """Whiten `noise` (T x N) over time with Burg's lattice filter, and `paths` (T x k) with it.

    `paths` are the orthonormal directions already regressed out of the noise. They get the pooled
    filter: a filter for each series would turn one factor into several.

    Returns the filtered noise and paths, what to add to the loadings on the paths (from least
    squares to generalised least squares), and each series' first autocorrelation.
    """
    T, N = noise.shape
    dof = T - paths.shape[1]
    first, extra = np.zeros(N), np.zeros((paths.shape[1], N))
    noise_back, paths_back = noise, paths
    for lag in range(1, min(MAX_LAGS, T // PERIODS_PER_LAG) + 1):
        sample = _reflection(noise[lag:], noise_back[:-1])
        # Regressing out a path takes its autocorrelation out of the noise.
        pooled = sample.mean() + _reflection(paths[lag:], paths_back[:-1]).sum() / dof
        if abs(pooled) < EVIDENCE / (N * dof) ** 0.5:
            pooled = 0 * pooled
        elif lag == 1:
            pooled, extra = _restricted_likelihood(noise, paths, pooled)
            noise = noise_back = noise - paths @ extra
            sample = _reflection(noise[1:], noise[:-1])
        sampling = np.mean(1 - abs(sample) ** 2) / (dof - lag)
        # The likelihood leans towards the series that it predicts best; so must the centre.
        centre = np.average(
            sample, weights=1 / (abs(sample - pooled) ** 2 + 1 - abs(sample) ** 2 + FLOOR)
        )
        own = pooled + (sample - centre) * signal_share(sample.var(), sampling, N)
        if not own.any():
            break
        if lag == 1:
            first = _bounded(own).real
        noise, noise_back = _lattice_step(noise, noise_back, _bounded(own), lag)
        paths, paths_back = _lattice_step(paths, paths_back, _bounded(pooled), lag)
    return noise, paths, extra, first


def _reflection(forward: Panel, backward: Panel) -> Panel:
    """The correlation between forward and backward prediction errors, by column."""
    return 2 * inner(backward, forward) / (squares(forward) + squares(backward) + FLOOR**2)


def _restricted_likelihood(noise: Panel, paths: Panel, start: Panel) -> tuple[Panel, Panel]:
    """The pooled AR(1) coefficient by REML, and the regression on `paths` that goes with it.

    The sample autocorrelation of residuals is far too low in a short panel. REML is not, and is
    cheap: a' (1 - rho^2) Cov^-1 b is a quadratic in rho, whose three terms are computed once.
    """
    dof, phase = len(noise) - paths.shape[1], start / abs(start)
    neighbours = np.zeros_like(paths)
    neighbours[1:] += phase * paths[:-1]
    neighbours[:-1] += phase.conj() * paths[1:]
    interior = paths.copy()
    interior[[0, -1]] = 0
    terms = np.stack([paths, -neighbours, interior]).conj().mT
    path_path, path_noise = terms @ paths, terms @ noise
    total, lagged = squares(noise), (phase.conj() * inner(noise[:-1], noise[1:])).real
    noise_noise = np.stack([total, -2 * lagged, total - squares(noise[[0, -1]])])

    def evaluate(angles: Floats) -> tuple[Floats, Panel]:
        powers = np.sin(angles)[:, None] ** np.arange(3)
        a, b = (np.einsum("gp,pij->gij", powers, term) for term in (path_path, path_noise))
        slopes = np.linalg.inv(a) @ b
        left = powers @ noise_noise - np.einsum("gkn,gkn->gn", b.conj(), slopes).real
        fit = dof * np.log(np.maximum(left, FLOOR**2)).mean(axis=1)
        return fit + np.linalg.slogdet(a)[1] - np.log(1 - powers[:, 2]), slopes

    limit = np.arcsin(_MAX_CORRELATION)
    angle = np.arcsin(min(float(abs(start)), _MAX_CORRELATION))
    for step in (_STEP, _STEP / 2, _STEP / 4):  # Newton's method, by parabolas
        angle = min(angle, limit - step)
        below, here, above = evaluate(angle + step * np.arange(-1, 2))[0]
        move = (below - above) / 2 / max(below + above - 2 * here, FLOOR)
        angle = np.clip(angle + step * np.clip(move, -3, 3), 0, limit)
        if abs(move) < 0.25:
            break
    return phase * np.sin(angle), evaluate(np.array([angle]))[1][0]


def _bounded(correlation: Panel) -> Panel:
    return correlation / np.maximum(1, abs(correlation) / _MAX_CORRELATION)


def _lattice_step(errors: Panel, back: Panel, coefficient: Panel, lag: int) -> tuple[Panel, Panel]:
    """Add one lag. Earlier periods keep their shorter filters, so none is lost."""
    gain = (1 - abs(coefficient) ** 2) ** -0.5
    forward, backward = errors[lag:], back[:-1]
    return (
        np.concatenate([errors[:lag], (forward - coefficient * backward) * gain]),
        (backward - coefficient.conj() * forward) * gain,
    )
