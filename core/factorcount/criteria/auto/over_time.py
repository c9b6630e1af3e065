"""The noise over time: one autoregression, a scale for each period and frequency, and its tails."""

from functools import partial

import numpy as np

from factorcount.criteria.auto.degenerate import ZERO
from factorcount.spectrum import Floats, Panel, column_squares

EVIDENCE = 2.5  # standard errors that a trait of the noise must show before it is modelled
OUTLYING = (
    0.75  # standard errors past the largest by chance, from where one row's scale is believed
)
LOPSIDED = 12  # a row with this many times the usual leverage has a component to itself
SAMPLE = 512  # series that are enough to judge the tails by
CALMEST = 0.2  # a period without noise (a holiday, a filled gap) must not take over the panel
CLIP_LEVELS = (4.0, 2.5, 1.75, 1.25)  # in mean absolute residuals
LEAST_GAIN = 1.03  # from clipping; a smaller one is likely to be chance
TINY = 1e-300


def whiten(rest: Panel, taken: Panel, paths: Panel, k: int) -> tuple[Panel, Panel, Floats, bool]:
    """Whiten the noise, which is `rest` (T x N) and `taken`, and treat `paths` in the same way.

    The first `k` paths are those of components, and a further one is the mean's.
    Returns the new `rest` and `paths` (the old may be overwritten), the periods' scales, and
    whether anything changed.
    """
    (T, N), parts = rest.shape, [rest, taken, paths]
    lagged = sum(np.vdot(part[:-1], part[1:]) for part in parts[:2])
    total = sum(np.vdot(part, part) + np.vdot(part[1:-1], part[1:-1]) for part in parts[:2])
    if persistent := abs(rho := 2 * lagged / total) > EVIDENCE / (N * T) ** 0.5:  # Burg's estimate
        gain = max(1 - abs(rho) ** 2, 1 / T**2) ** -0.5
        parts = [np.vstack([part[:1], (part[1:] - rho * part[:-1]) * gain]) for part in parts]

    basis = np.linalg.qr(parts[2])[0]
    periods = _scales(_power(parts[0]) + _power(parts[1]), parts[0][:, :SAMPLE], N, basis)
    if volatile := bool((periods != 1).any()):
        parts = [part / periods[:, None] for part in parts]

    real = not np.iscomplexobj(rest)
    forth, back = (np.fft.rfft, np.fft.irfft) if real else (np.fft.fft, np.fft.ifft)
    waves = partial(forth, axis=0, norm="ortho")
    power = np.sum([_power(waves(block)) for block in _blocks(*parts[:2])], axis=0)
    frequencies = _scales(power, waves(parts[0][:, :SAMPLE]), N, waves(basis[:, :k]))
    frequencies[0] = 1  # a mean is either removed or a factor
    if cyclical := bool((frequencies != 1).any()):
        for block in _blocks(parts[0], parts[2]):
            block[:] = back(waves(block) / frequencies[:, None], T, 0, "ortho")
    return parts[0], parts[2], periods, bool(persistent or volatile or cyclical)


def _blocks(*parts: Panel) -> list[Panel]:
    """Views of a few series each: a transform of all at once would be as large as the panel."""
    return [part[:, i : i + SAMPLE] for part in parts for i in range(0, part.shape[1], SAMPLE)]


def _power(part: Panel) -> Floats:
    return column_squares(part.T)


def _scales(variances: Floats, sample: Panel, N: int, basis: Panel) -> Floats:
    """Each row's noise scale, shrunk to 1 by the James-Stein rule unless it is outlying.

    `variances` are the rows' sums of squares over N series, of which `sample` holds the first.
    """
    rows = len(sample)
    # A row that has a component to itself hides its noise there.
    leverage = column_squares(basis.T)
    odds = leverage / np.maximum(1 - leverage, 1 / rows**2)
    variances *= np.maximum(1, odds / max(LOPSIDED * np.median(odds), 1))
    logs = np.log(np.maximum(variances / (np.median(variances) + TINY), CALMEST**2))

    power = abs(sample) ** 2
    power /= power.mean(axis=0) + TINY
    power = power[power.mean(axis=1) > ZERO]  # an empty row has the tails of rounding error
    kurtosis = np.mean(np.mean(power**2, axis=1) / power.mean(axis=1) ** 2) if len(power) else 0
    sampling = max(kurtosis - 1, 0) / (N - 1)
    uneven = logs.var() > sampling * (1 + EVIDENCE * (2 / rows) ** 0.5)
    shrunk = logs * (1 - sampling / logs.var()) if uneven else 0 * logs
    excess = logs - (np.sqrt(2 * np.log(rows)) + OUTLYING) * sampling**0.5
    return np.exp(np.where(excess > 0, np.maximum(shrunk, excess), shrunk) / 2)


def clip(rest: Panel, leverage: Floats) -> Panel | None:
    """Huber's clipping, at the level that best shows a faint signal; None if no level helps.

    Clipping by psi multiplies a faint factor's signal-to-noise ratio by (E psi')^2 var / E psi^2,
    which is below 1 for Gaussian noise and nearly 2 for Student's t with 3 degrees of freedom.
    """

    def sizes(part: Panel) -> Floats:
        size = abs(part) / np.sqrt(np.maximum(1 - leverage, 1 / len(part) ** 2))[:, None]
        return size / (size.mean(axis=0) + TINY)

    size = sizes(rest[:, :SAMPLE])
    variance, best, chosen = np.vdot(size, size), LEAST_GAIN, None
    for level in CLIP_LEVELS:
        slope, cut = np.count_nonzero(size < level) / size.size, np.minimum(size, level)
        gain = slope**2 * variance / (np.vdot(cut, cut) + TINY)
        if gain > best:
            best, chosen = gain, (level, slope)
        elif gain < 1:
            break
    if chosen is None:
        return None
    level, slope = chosen
    clipped = rest * (level / slope / np.maximum(sizes(rest), level))
    # Clipping skewed noise shifts every series the same way, which would pass for a factor.
    return clipped + (rest.mean(axis=0) - clipped.mean(axis=0))
