"""Turbulent periods and outlying cells."""

import numpy as np

from factorcount.criteria.auto.shrinkage import FLOOR, signal_share, squares
from factorcount.spectrum import Floats, Panel, gram

OUTLYING = 3.5  # standard errors beyond which a period's scale is believed in full
CALMEST = 0.2  # a period without noise (a holiday, a filled gap) must not take over the panel
CLIP_LEVELS = (4.0, 2.5, 1.75, 1.25)  # in mean absolute residuals
MIN_GAIN = 1.03  # a smaller gain is likely to be chance


def period_scales(noise: Panel, leverage: Floats) -> Floats:
    """Each period's noise scale, shrunk to 1. `leverage` is what the fit took from each period."""
    T, N = noise.shape
    size = abs(noise)
    units = size.mean(axis=0) + FLOOR
    size /= units
    mean, square = size.mean(axis=1) + FLOOR, squares(size.T) + FLOOR**2
    log_scale = np.log(mean) - np.log(np.maximum(1 - leverage, 1 / T)) / 2
    log_scale = np.maximum(log_scale - np.median(log_scale), np.log(CALMEST))

    # A factor still in the residuals also makes some periods large. Unlike volatility, it makes
    # periods resemble each other too, and by the same amount.
    sampling = max(np.mean(square / (N * mean**2) - 1) / (N - 1), FLOOR)
    if log_scale.var() > sampling or log_scale.max() > OUTLYING * sampling**0.5:
        rows = noise / units / np.sqrt(square)[:, None]
        overlap = (squares(gram(rows)).sum() - T) / (T * (T - 1))
        from_fit = leverage.sum() / (T * (T - leverage.sum()))
        sampling += max(overlap - from_fit - 1 / N, 0) / 2
    share = signal_share(float(log_scale.var()), sampling, T)
    scales = np.exp(np.where(log_scale > OUTLYING * sampling**0.5, log_scale, share * log_scale))

    # A period that has a factor to itself hides its noise there. Give it the usual influence.
    odds = leverage / np.maximum(1 - leverage, 1 / T**2)
    influence = odds / max(np.median(odds), 1 / T)
    alone = (odds > 1) & (influence > OUTLYING**2)
    return np.where(alone, np.maximum(scales, influence**0.5), scales)


def clip_outliers(noise: Panel) -> tuple[Panel, float]:
    """Huber's clipping, at the level that best shows a faint signal; and the share clipped.

    Clipping by psi multiplies a faint factor's signal-to-noise ratio by (E psi')^2 var / E psi^2,
    which is below 1 for Gaussian noise and nearly 2 for Student's t with 3 degrees of freedom.
    """
    size = abs(noise)
    size /= size.mean(axis=0) + FLOOR
    variance = np.vdot(size, size)
    best, chosen = MIN_GAIN, None
    for level in CLIP_LEVELS:
        slope = np.count_nonzero(size < level) / size.size
        clipped = np.minimum(size, level)
        gain = slope**2 * variance / (np.vdot(clipped, clipped) + FLOOR)
        if gain > best:
            best, chosen = gain, (level, slope)
        elif gain < 1:
            break
    if chosen is None:
        return noise, 0.0
    level, slope = chosen
    return _keep_means(noise * (level / slope / np.maximum(size, level)), noise), 1 - slope


def _keep_means(clipped: Panel, noise: Panel) -> Panel:
    """Give each series its old mean, in its new units.

    Clipping skewed noise shifts every series the same way, which would pass for a factor. Setting
    the means to zero instead would hide a factor that is constant over time.
    """
    shrinkage = clipped.std(axis=0) / (noise.std(axis=0) + FLOOR)
    clipped -= clipped.mean(axis=0) - shrinkage * noise.mean(axis=0)
    return clipped
