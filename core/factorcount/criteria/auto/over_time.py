"""The noise over time: one autoregression, a scale for each period and frequency, and its tails."""

import numpy as np

from factorcount.criteria.auto.constants import CALMEST, CLIP_LEVEL, EVIDENCE, LEAST_GAIN, LOPSIDED
from factorcount.criteria.auto.degenerate import ZERO
from factorcount.spectrum import Floats, Panel, column_squares

SAMPLE = 256  # series that are enough to judge the others by, and that are handled at a time
TINY = 1e-300


def whiten(
    rest: Panel, taken: Panel, paths: Panel, k: int, *, ordered: bool = True
) -> tuple[Panel, Panel, Floats, bool]:
    """Whiten the noise, which is `rest` (T x N) and `taken`, and treat `paths` in the same way.

    The first `k` paths are those of components, and a further one is the mean's. Rows that are not
    `ordered` in time get a scale each, and no filter.

    Returns the new `rest` and `paths` (the old may be overwritten), the periods' scales, and
    whether anything changed.
    """
    rho = autoregression(rest, taken) if ordered else 0
    if rho:
        rest, taken, paths = (filtered(part, rho) for part in (rest, taken, paths))

    N = rest.shape[1]
    basis = np.linalg.qr(paths)[0]
    periods = _scales(_power(rest) + _power(taken), rest[:, :SAMPLE], N, basis)
    is_volatile = bool((periods != 1).any())
    if is_volatile:
        for part in (rest, taken, paths):
            part /= periods[:, None]

    is_cyclical = False
    if ordered:
        frequencies = _frequency_scales(rest, taken, basis[:, :k])
        is_cyclical = bool((frequencies != 1).any())
    if is_cyclical:
        for block in _blocks(rest, paths):
            block[:] = _from_waves(_waves(block) / frequencies[:, None], like=block)
    return rest, paths, periods, bool(rho) or is_volatile or is_cyclical


def autoregression(*parts: Panel) -> complex:
    """Burg's estimate of one AR(1) coefficient for all series, or 0 if it is not significant."""
    lagged = sum(np.vdot(part[:-1], part[1:]) for part in parts)
    total = sum(np.vdot(part, part) + np.vdot(part[1:-1], part[1:-1]) for part in parts)
    rho = 2 * lagged / (total + TINY)
    return rho if abs(rho) > EVIDENCE / parts[0].size ** 0.5 else 0


def filtered(part: Panel, rho: complex) -> Panel:
    """Prais and Winsten's transform, which keeps the first period."""
    gain = max(1 - abs(rho) ** 2, 1 / len(part) ** 2) ** -0.5
    result = part.astype(np.result_type(part, rho))
    for block, given in zip(_blocks(result), _blocks(part), strict=True):
        block[1:] = (given[1:] - rho * given[:-1]) * gain
    return result


def _frequency_scales(rest: Panel, taken: Panel, components: Panel) -> Floats:
    power = np.sum([_power(_waves(block)) for block in _blocks(rest, taken)], axis=0)
    scales = _scales(power, _waves(rest[:, :SAMPLE]), rest.shape[1], _waves(components))
    scales[0] = 1  # a mean is either removed or a factor
    return scales


def _waves(part: Panel) -> Panel:
    transform = np.fft.fft if np.iscomplexobj(part) else np.fft.rfft
    return transform(part, axis=0, norm="ortho")


def _from_waves(waves: Panel, like: Panel) -> Panel:
    transform = np.fft.ifft if np.iscomplexobj(like) else np.fft.irfft
    return transform(waves, len(like), axis=0, norm="ortho")


def _blocks(*parts: Panel) -> list[Panel]:
    """Views of a few series each: a transform of all at once would be as large as the panel."""
    return [part[:, i : i + SAMPLE] for part in parts for i in range(0, part.shape[1], SAMPLE)]


def _power(part: Panel) -> Floats:
    return column_squares(part.T)


def _scales(variances: Floats, sample: Panel, N: int, basis: Panel) -> Floats:
    """Each row's noise scale, shrunk to 1 by the James-Stein rule.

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
    return np.exp(logs * (1 - sampling / logs.var()) / 2) if uneven else np.ones_like(logs)


def clip(rest: Panel, leverage: Floats) -> Panel | None:
    """Huber's clipping; None if it would not show a faint signal better.

    Clipping by psi multiplies a faint factor's signal-to-noise ratio by (E psi')^2 var / E psi^2,
    which is below 1 for Gaussian noise and nearly 2 for Student's t with 3 degrees of freedom.
    """

    def sizes(part: Panel) -> Floats:
        size = abs(part) / np.sqrt(np.maximum(1 - leverage, 1 / len(part) ** 2))[:, None]
        return size / (size.mean(axis=0) + TINY)

    size = sizes(rest[:, :SAMPLE])
    slope = np.count_nonzero(size < CLIP_LEVEL) / size.size
    cut = np.minimum(size, CLIP_LEVEL)
    gain = slope**2 * np.vdot(size, size) / (np.vdot(cut, cut) + TINY)
    if gain <= LEAST_GAIN:
        return None
    clipped = rest.copy()
    for block in _blocks(clipped):
        block *= CLIP_LEVEL / slope / np.maximum(sizes(block), CLIP_LEVEL)
    # Clipping skewed noise shifts every series the same way, which would pass for a factor. So each
    # series gets its own mean back, shrunk as the rest of it was.
    clipped += rest.mean(axis=0) / gain**0.5 - clipped.mean(axis=0)
    return clipped
