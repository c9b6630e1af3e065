"""Serial correlation in the noise: estimate it and filter it out, one lag at a time."""

import numpy as np

from factorcount.criteria.auto.shrinkage import (
    EVIDENCE,
    FLOOR,
    inner,
    orthonormal,
    signal_share,
    squares,
)
from factorcount.spectrum import Floats, Panel

MAX_LAGS = 4
PERIODS_PER_LAG = 8
MAX_SUSPECTS = 5
LEFT_BY_FACTORS = 0.4  # of the persistence, once the suspects are out
_POWER_STEPS = 3
_MAX_CORRELATION = 0.995  # keeps the filter finite at a unit root
_STEP = 0.15  # of the likelihood's grid, in arcsines


def remove_persistence(noise: Panel, paths: Panel) -> tuple[Panel, Panel, Panel, Floats]:
    """Whiten `noise` (T x N) over time with Burg's lattice filter, and `paths` (T x k) with it.

    `paths` are the orthonormal directions already regressed out of the noise. They get the pooled
    filter: a filter for each series would turn one factor into several.

    Returns the filtered noise and paths, what to add to the loadings on the paths (from least
    squares to generalised least squares), and each series' first autocorrelation.
    """
    suspects = _persistent_components(noise, paths)
    if suspects is None:
        filtered, extra, steps = _fit(noise, paths)
    else:
        net = noise - suspects @ (suspects.conj().T @ noise)
        steps = _fit(net, np.column_stack([paths, suspects]))[2]
        filtered, extra = _apply(noise, [own for own, _ in steps]), np.zeros(1)
    first = steps[0][0].real if steps else np.zeros(noise.shape[1])
    return filtered, _apply(paths, [pooled for _, pooled in steps]), extra, first


def _persistent_components(noise: Panel, paths: Panel) -> Panel | None:
    """The leading components of `noise`, if they hold most of its persistence.

    Then they are likely to be factors not yet found, which a filter fitted to them would erase.
    """
    T, N = noise.shape
    dof = T - paths.shape[1]
    # So few that they could not hold most of the persistence of autoregressive noise.
    count = min(MAX_SUSPECTS, (N - paths.shape[1]) // 4, dof // 16)
    before = _persistence(noise, paths)
    if count < 1 or before < EVIDENCE * (2 / N) ** 0.5 / dof:
        return None
    unit = noise / (np.sqrt(squares(noise)) + FLOOR)
    leading = unit[:, :count]
    for _ in range(_POWER_STEPS):
        leading = unit @ orthonormal(unit.conj().T @ leading)
    wider = orthonormal(np.column_stack([paths, leading]))
    leading = wider[:, paths.shape[1] :]
    after = _persistence(noise - leading @ (leading.conj().T @ noise), wider)
    return leading if after < LEFT_BY_FACTORS * before else None


def _persistence(noise: Panel, paths: Panel) -> float:
    """The mean square of the series' first autocorrelations, less its sampling error."""
    dof = len(noise) - paths.shape[1]
    sample = _reflection(noise[1:], noise[:-1]) + _reflection(paths[1:], paths[:-1]).sum() / dof
    return float(np.mean(abs(sample) ** 2) - 1 / len(noise))


def _fit(noise: Panel, paths: Panel) -> tuple[Panel, Panel, list[tuple[Panel, Panel]]]:
    """The filtered noise, the change of loadings, and each lag's own and pooled coefficients."""
    T, N = noise.shape
    dof = T - paths.shape[1]
    extra = np.zeros(1)
    steps: list[tuple[Panel, Panel]] = []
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
        steps.append((_bounded(own), _bounded(pooled)))
        noise, noise_back = _lattice_step(noise, noise_back, _bounded(own), lag)
        paths, paths_back = _lattice_step(paths, paths_back, _bounded(pooled), lag)
    return noise, extra, steps


def _apply(errors: Panel, coefficients: list[Panel]) -> Panel:
    back = errors
    for lag, coefficient in enumerate(coefficients, 1):
        errors, back = _lattice_step(errors, back, coefficient, lag)
    return errors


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
