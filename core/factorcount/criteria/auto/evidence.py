"""How far each whitened eigenvalue stands above the noise beneath it."""

from dataclasses import dataclass

import numpy as np

from factorcount.spectrum import Floats

# Tracy-Widom as a shifted gamma law (shape, scale, shift), for real and for complex data.
_GAMMA = {False: (46.446, 0.186054, 9.84801), True: (79.6595, 0.101037, 9.81961)}
_TYPICAL_TOP = -1.2  # the mean of the real law

MAX_DISPERSION = 0.005  # the mean squared correlation that whitened noise may still have
HALF_DOUBT = 2.0  # standard errors of misfit at which the edge moves half way to the fitted one


@dataclass(frozen=True)
class Evidence:
    """For each leading eigenvalue, the test of whether it is only the largest of the noise.

    Attributes
    ----------
    z : the Tracy-Widom statistic, as a standard normal score.
    height : the distance above a typical largest noise eigenvalue, in Tracy-Widom units.
    ratio : the eigenvalue over the edge.
    drop : its strength over that of the next, or of a component at the edge.
    doubt : from 0 to 1, the evidence that the eigenvalues beneath it are not white noise's.
    """

    z: Floats
    height: Floats
    ratio: Floats
    drop: Floats
    doubt: Floats


def weigh(l: Floats, N: int, dof: int, count: int, is_complex: bool) -> Evidence:
    """Test each of the first `count` eigenvalues `l` against a Marchenko-Pastur law for the rest.

    That law's variance is c in white noise, and moves towards the sample's as far as the evidence
    goes. The edge and its scale are Johnstone's, with one series fewer for the fitted scales.
    """
    N_left, dof_left = N - np.arange(count), dof - np.arange(count)
    n, m = np.minimum(N_left, dof_left), np.maximum(N_left, dof_left)
    # Summing from the small end avoids cancelling against a dominant factor.
    sums = np.cumsum(l[::-1] ** [[1], [2]], axis=1) / np.arange(1, len(l) + 1)
    mean, square = sums[:, ::-1][:, 1 : count + 1]
    variance, white = square / mean**2 - 1, (n - 1) / (m - 1) * (1 - 1 / (N_left - 1))
    misfit = np.maximum(variance / white - 1, 0) * (n - 1) / 2  # in standard errors
    doubt = misfit**2 / (HALF_DOUBT**2 + misfit**2)
    excess = np.minimum(doubt * (variance - white), MAX_DISPERSION * (n - 1))

    series, periods = N_left - 1 + is_complex / 2, dof_left - 0.5 + is_complex / 2
    width = np.sqrt(series * periods * (1 + excess / white)) / m
    edge = (series + periods) / m + excess + 2 * width
    unit = n ** (-2 / 3) * width * (1 + (n / m + excess) / width) ** (4 / 3) * np.sqrt(1 + doubt)
    # The eigenvalues beneath lack the largest one's share of the noise.
    level = mean * (n - 1) / np.maximum(n - edge - _TYPICAL_TOP * unit, 0.3 * n)
    statistic = (l[:count] / level - edge) / unit
    z = normal_score(statistic, is_complex)
    c = N_left / dof_left
    own, following = (l[j : count + j] / mean * m / dof_left - 1 - c for j in (0, 1))
    drop = own / np.maximum(following, 2 * c**0.5)
    return Evidence(z, statistic - _TYPICAL_TOP, l[:count] / level / edge, drop, doubt)


def normal_score(statistic: Floats, is_complex: bool) -> Floats:
    """The normal quantile that matches a Tracy-Widom one, by Wilson and Hilferty's cube root."""
    shape, scale, shift = _GAMMA[is_complex]
    return (np.cbrt((statistic + shift) / (shape * scale)) - 1 + 1 / (9 * shape)) * 3 * shape**0.5
