"""The noise variance of a user's panel, and its confidence interval."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from factorcount.errors import InputError, NotApplicableError, unknown
from factorcount.limits import require_eigenvalues
from factorcount.noise import NOISE_ESTIMATORS, adaptive
from factorcount.noise.population import PopulationBulk, Spikes
from factorcount.reading.objects import as_matrix
from factorcount.spectrum import Panel, Spectrum


@dataclass(frozen=True)
class NoiseInterval:
    """The `adaptive` noise variance, between confidence limits of the given level."""

    estimate: float
    low: float
    high: float
    level: float


def noise_variance(
    X: ArrayLike,
    n_factors: int,
    *,
    method: str = "adaptive",
    demean: bool = True,
    spikes: Spikes = None,
    bulk: ArrayLike | None = None,
    weights: ArrayLike | None = None,
) -> float:
    """Estimate the variance of the noise that is left once `n_factors` factors are removed.

    Parameters
    ----------
    X : (T, N) array or DataFrame, real or complex, without gaps
    method : str
        ``adaptive``, ``corrected``, ``mle``, ``passemier``, ``kritchman_nadler``,
        ``ulfarsson_solo`` or ``median``.
    demean : bool
        False if the mean is known to be zero.
    spikes : (n_factors,) array, "strong" or "estimated"
        The population spikes in units of sigma^2, for ``corrected`` and ``passemier``. By default
        the factors are taken as strong.
    bulk, weights : arrays of one length
        The other population eigenvalues in units of sigma^2, and their shares. With them
        ``adaptive``, ``corrected`` and ``mle`` estimate sigma^2; without, the mean noise variance.

    Returns
    -------
    float
        The variance, in the squared units of X.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(300, 2)) @ rng.normal(size=(2, 100)) + 2 * rng.normal(size=(300, 100))
    >>> round(noise_variance(X, 2), 1)
    4.0
    """
    if method not in NOISE_ESTIMATORS:
        raise unknown("method", method, NOISE_ESTIMATORS)
    estimator = NOISE_ESTIMATORS[method]
    rbar = 1.0
    if estimator.function is adaptive:
        rbar = PopulationBulk.of(bulk, weights).mean
        bulk = weights = None
    options = {"spikes": spikes, "bulk": bulk, "weights": weights}
    for name, value in options.items():
        if value is not None and name not in estimator.parameters:
            takers = ", ".join(e.name for e in NOISE_ESTIMATORS.values() if name in e.parameters)
            raise InputError(f"method={method!r} does not use {name}. These do: {takers}.")

    panel, unit = _scaled(X, demean)
    spectrum = Spectrum.from_panel(panel, demean=demean)
    require_eigenvalues(spectrum, n_factors, name="n_factors")
    value = estimator(spectrum=spectrum, panel=panel, n_factors=n_factors, **options)
    return _rescaled(float(value) / rbar, unit)


def noise_interval(
    X: ArrayLike, n_factors: int, *, level: float = 0.95, demean: bool = True
) -> NoiseInterval:
    """A confidence interval for the mean noise variance, around the `adaptive` estimate.

    To first order the estimate is an average over periods of q_t, the residual sum of squares of
    period t, so its relative standard error is that of the mean of the q_t. That holds for any
    kurtosis and any correlation across series, provided that the periods are independent.

    X is a (T, N) array or DataFrame without gaps.

    Returns
    -------
    NoiseInterval
        The `estimate`, between the limits `low` and `high`.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(300, 2)) @ rng.normal(size=(2, 100)) + 2 * rng.normal(size=(300, 100))
    >>> interval = noise_interval(X, 2)
    >>> interval.low < 4 < interval.high
    True
    """
    from scipy.special import stdtrit  # slow to import, and needed only here

    if not 0 < level < 1:
        raise InputError(f"level must lie between 0 and 1, such as 0.95; got {level!r}.")
    panel, unit = _scaled(X, demean)
    spectrum = Spectrum.from_panel(panel, demean=demean)
    estimate = float(adaptive(spectrum, n_factors))
    dof = spectrum.dof - n_factors
    if dof < 3:
        raise NotApplicableError(
            f"An interval needs 3 periods more than the mean and the factors use; {dof} are left."
        )
    spread = 0.0
    if estimate > 0:
        q = _residual_squares(panel, n_factors, demean)
        spread = stdtrit(dof - 1, (1 + level) / 2) * q.std(ddof=1) / q.mean() / dof**0.5
    # On the log scale, so that the interval is positive and leans as a variance's law does.
    low, high = estimate * np.exp([-spread, spread])
    estimate, low, high = (_rescaled(float(v), unit) for v in (estimate, low, high))
    return NoiseInterval(estimate, low, high, level)


def _residual_squares(panel: Panel, n_factors: int, demeaned: bool) -> Panel:
    """Each period's residual sum of squares, divided by 1 - its leverage to even out the means."""
    left, singular, _ = np.linalg.svd(panel, full_matrices=False)
    shares = abs(left) ** 2
    leverage = shares[:, :n_factors].sum(axis=1)
    if demeaned:
        leverage += 1 / len(panel)
    squares = shares[:, n_factors:] @ singular[n_factors:] ** 2
    free = 1 - leverage > 1e-8  # a period that is a factor by itself says nothing of the noise
    return squares[free] / (1 - leverage[free])


def _scaled(X: ArrayLike, demean: bool) -> tuple[Panel, float]:
    """The panel in a unit whose squares neither overflow nor vanish, and that unit."""
    panel = _validated(X)
    if demean:
        panel = panel - panel.mean(axis=0)
    unit = float(abs(panel).max()) or 1.0
    return panel / unit, unit


def _rescaled(variance: float, unit: float) -> float:
    result = variance * unit * unit
    if variance > 0 and not 0 < result < np.inf:
        raise InputError(f"The variance of values near {unit:.0e} fits no float: rescale X.")
    return result


def _validated(X: ArrayLike) -> Panel:
    panel = as_matrix(X)
    if min(panel.shape) < 2:
        raise InputError(f"X must have at least 2 periods and 2 series; got shape {panel.shape}.")
    if not np.isfinite(panel).all():
        raise InputError("X has missing or infinite values: drop or fill them first.")
    return panel
