"""How far each eigenvalue stands above the noise beneath it, and the count that follows."""

from dataclasses import dataclass

import numpy as np

from factorcount.spectrum import Floats

# Tracy-Widom as a shifted gamma law (shape, scale, shift), for real and for complex data.
_GAMMA = {False: (46.446, 0.186054, 9.84801), True: (79.6595, 0.101037, 9.81961)}
_TYPICAL_TOP = -1.2  # the mean of the real law
_FEW_CELLS = 25

MAX_DISPERSION = 0.01  # the mean squared correlation that whitened noise may still have

# What a factor must earn in z^2; see `Scores.support`.
FIRST_PRICE = 4.5
PRICE_RANGE = (1.0, 9.0)  # after a factor at the edge, and after an overwhelming one
EDGE_WIDTH = 3.5  # in Tracy-Widom units: the range of the largest noise eigenvalue
DOUBT_PRICE = 1.5  # on top, where the edge had to be fitted
PLAUSIBLE_LOSS = 3.0  # of support: odds of about 1 to 4.5 against the best count


@dataclass(frozen=True)
class Scores:
    """For each leading eigenvalue, the test of whether it is only the largest of the noise.

    Attributes
    ----------
    z : the Tracy-Widom statistic, as a standard normal score.
    height : the distance above a typical largest noise eigenvalue, in Tracy-Widom units.
    ratio : the eigenvalue over the edge.
    widening : the width of the noise spectrum beneath it, over that of white noise.
    doubt : from 0 to 1, the evidence that this noise is not white.
    """

    z: Floats
    height: Floats
    ratio: Floats
    widening: Floats
    doubt: Floats

    def support(self) -> Floats:
        """Twice the log odds of 0, 1, 2, ... factors against none: each earns z^2 and pays a price.

        The next factor's strength could be anything below the last one's. The wider that range,
        the less likely it is to fall just at the edge, so the price grows with its logarithm.
        """
        room = np.maximum(self.height[:-1] / EDGE_WIDTH, 1)
        price = np.concatenate([[FIRST_PRICE], np.clip(2 * np.log(room), *PRICE_RANGE)])
        return running_total(self.z, price + DOUBT_PRICE * self.doubt)

    def count(self) -> int:
        """The count with the most support."""
        return int(self.support().argmax())

    def plausible(self) -> tuple[int, int]:
        """The least and the greatest count whose support is near the best."""
        support, best = self.support(), self.count()
        # An eigenvalue that is small even for noise speaks against a factor hidden there.
        support[best + 1 :] -= np.cumsum(np.minimum(self.z[best:], 0) ** 2)
        near = np.flatnonzero(support >= support[best] - PLAUSIBLE_LOSS)
        return int(near[0]), int(near[-1])


def running_total(z: Floats, price: Floats | float) -> Floats:
    """The sum of z^2 - price over the first 0, 1, 2, ... scores. A negative z earns nothing."""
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
    # The sample k2 has a relative standard error of 2/n; two of those make the doubt one half.
    surprise = np.maximum((k2 / white - 1) * (n - 1) / 2, 0) ** 2 + links
    doubt = surprise / (surprise + 4)
    excess = np.clip(doubt * (k2 - white), 0, MAX_DISPERSION * (n - 1))
    skew = doubt * (k3 / np.maximum(k2, white) - c)
    # More variance brings some skewness with it, but a few missed factors must not bring much.
    skew = np.clip(skew, excess, 2 * excess + 2 * excess / np.sqrt(white + excess))

    # A standardised panel has the edge of a raw one with about two series and a period fewer
    # (found by simulation). That fails in a table of a few dozen cells, and is withdrawn there.
    slack = _FEW_CELLS / (N_left * dof_left) + 0.5 * is_complex
    series, periods = np.maximum(N_left - 2, N_left / 2) + slack, dof_left - 1 + slack
    widening = np.sqrt(1 + excess / white)
    width = np.sqrt(series * periods * kept) / m * widening
    edge = (series + periods) / m + skew + 2 * width
    unit = n ** (-2 / 3) * width * (1 + (n / m + skew) / width) ** (4 / 3) * np.sqrt(1 + doubt)

    # The eigenvalues below lack the largest one's share of the noise.
    level = mean * (n - 1) / np.maximum(n - edge - _TYPICAL_TOP * unit, 0.3 * n)
    statistic = (l[:count] / level - edge) / unit
    z = normal_score(statistic, is_complex)
    return Scores(z, statistic - _TYPICAL_TOP, l[:count] / level / edge, widening, doubt)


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
