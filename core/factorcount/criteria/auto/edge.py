"""How far each eigenvalue stands above the noise beneath it, and the count that follows."""

from dataclasses import dataclass

import numpy as np

from factorcount.spectrum import Floats

# Tracy-Widom as a shifted gamma law (shape, scale, shift), for real and for complex data.
_GAMMA = {False: (46.446, 0.186054, 9.84801), True: (79.6595, 0.101037, 9.81961)}
_TYPICAL_TOP = -1.2  # the mean of the real law

MAX_DISPERSION = 0.01  # the mean squared correlation that whitened noise may still have
FIRST_PRICE = 5.0  # the z^2 asked of a first factor: about 1% false alarms
MIN_PRICE = 1.5  # the z^2 asked of a factor that follows one at the edge
PS, PB, HI, UNC, LK, DN, DV, E0, C1, SKL = 2.0, -2.5, 9.0, 1.0, 1.0, 2.0, 1.0, 1.0, 0.0, 1.0


@dataclass(frozen=True)
class Scores:
    """For each leading eigenvalue, the test of whether it is only the largest of the noise.

    Attributes
    ----------
    z : the Tracy-Widom statistic, as a standard normal score.
    height : the distance above a typical largest noise eigenvalue, in Tracy-Widom units.
    ratio : the eigenvalue over the edge.
    widening : the width of the noise spectrum beneath it, over that of white noise.
    """

    z: Floats
    height: Floats
    ratio: Floats
    widening: Floats

    def support(self) -> Floats:
        """Twice the log odds of 0, 1, 2, ... factors against none: each earns z^2 and pays a price.

        The next factor's strength could be anything below the last one's. The wider that range,
        the less likely it is to fall just at the edge, so the price grows with its logarithm.
        """
        price = np.clip(PB + PS * np.log(np.maximum(self.height[:-1], 1)), MIN_PRICE, HI)
        return running_total(self.z, np.concatenate([[FIRST_PRICE], price]))


def running_total(z: Floats, price: Floats | float) -> Floats:
    """The sum of z^2 - price over the first 0, 1, 2, ... eigenvalues. A negative z earns nothing."""
    return np.concatenate([[0], np.cumsum(np.maximum(z, 0) ** 2 - price)])


def score(l: Floats, N: int, dof: int, count: int, links: float, is_complex: bool) -> Scores:
    """Test each of the first `count` eigenvalues `l` of a whitened panel against those below it.

    A Marchenko-Pastur law with mean 1, variance k2 and third moment k3, shifted and scaled, ends
    at 1 + k3/k2 + 2 sqrt(k2). White noise has k2 = k3/k2 = c. Each moves from there towards its
    sample value as far as the evidence goes. `links` is the mean number of links per series.
    """
    N_left, dof_left = N - np.arange(count), dof - np.arange(count)
    n, m = np.minimum(N_left, dof_left), np.maximum(N_left, dof_left)
    mean, k2, k3 = _moments_below(l, count)

    # Fitting the scales and the links takes that many sample correlations out of the spectrum.
    kept = np.maximum(1 - links / (N_left - 1), 0.5)
    c = (n - 1) / (m - 1)
    white = c * kept * (1 - 1 / (N_left - 1))
    surprise = np.maximum((k2 / white - 1) * (n - 1) / 2 - E0, 0) ** 2 + LK * links
    trust = surprise / (surprise + 4)
    excess = np.clip(trust * (k2 - white), 0, MAX_DISPERSION * (n - 1) + C1 * c)
    skew = trust * (k3 / np.maximum(k2, white) - c)
    skew = np.clip(skew, SKL * excess, 2 * excess + 3 * excess / np.sqrt(white + excess))

    # Johnstone's centring, less what standardising costs in a finite panel.
    series, periods = N_left - DN, dof_left - DV
    widening = np.sqrt(1 + excess / white)
    width = np.sqrt(series * periods * kept) / m * widening
    edge = (series + periods) / m + skew + 2 * width
    unit = (
        n ** (-2 / 3) * width * (1 + (n / m + skew) / width) ** (4 / 3) * np.sqrt(1 + UNC * trust)
    )

    # The eigenvalues below lack the largest one's share of the noise.
    level = mean * (n - 1) / np.maximum(n - edge - _TYPICAL_TOP * unit, 0.3 * n)
    statistic = (l[:count] / level - edge) / unit
    z = normal_score(statistic, is_complex)
    return Scores(z, statistic - _TYPICAL_TOP, l[:count] / level / edge, widening)


def normal_score(statistic: Floats, is_complex: bool) -> Floats:
    """The normal quantile that matches a Tracy-Widom one, by Wilson and Hilferty's cube root."""
    shape, scale, shift = _GAMMA[is_complex]
    return (np.cbrt((statistic + shift) / (shape * scale)) - 1 + 1 / (9 * shape)) * 3 * shape**0.5


def _moments_below(l: Floats, count: int) -> tuple[Floats, Floats, Floats]:
    """The mean of the eigenvalues after each one, and their central moments in units of it."""
    # Summing from the small end avoids cancelling against a dominant factor.
    means = np.cumsum(l[::-1] ** [[1], [2], [3]], axis=1) / np.arange(1, len(l) + 1)
    m1, m2, m3 = means[:, ::-1][:, 1 : count + 1]
    k2 = m2 / m1**2 - 1
    return m1, k2, m3 / m1**3 - 3 * k2 - 1
