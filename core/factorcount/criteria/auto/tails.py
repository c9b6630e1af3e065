"""Turbulent periods and outlying cells."""

import numpy as np

from factorcount.criteria.auto.shrinkage import FLOOR, signal_share, squares
from factorcount.spectrum import Floats, Panel, gram

CLIP_LEVELS = (4.0, 2.5, 1.75, 1.25)  # in mean absolute residuals
MIN_GAIN = 1.03


def period_scales(noise: Panel, leverage: Floats) -> Floats:
    """Each period's noise scale, shrunk to 1. `leverage` is what the fit took from each period."""
    T, N = noise.shape
    size = abs(noise)
    size /= size.mean(axis=0) + FLOOR
    mean = size.mean(axis=1) + FLOOR
    sampling = np.mean(np.einsum("ti,ti->t", size, size) / (N * mean**2) - 1) / (N - 1)
    rows = noise / (np.sqrt(squares(noise)) + FLOOR)
    rows /= np.sqrt(squares(rows.T))[:, None] + FLOOR
    overlap = (np.sum(squares(gram(rows))) - T) / (T * (T - 1)) - leverage.sum() / (
        T * (T - leverage.sum())
    )
    sampling += max(overlap - 1 / N, 0) / 2
    log_scale = np.log(mean) - np.log(np.maximum(1 - leverage, 1 / T)) / 2
    # A period with no noise at all (a holiday, a filled gap) must not take over the panel.
    log_scale = np.maximum(log_scale - np.median(log_scale), -1.5)
    return np.exp(log_scale * signal_share(float(log_scale.var()), sampling, T))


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
    return noise * (level / slope / np.maximum(size, level)), 1 - slope
