"""Step 4: test how far each whitened eigenvalue stands above the noise beneath it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from factorcount.criteria.auto.constants import (
    EDGE_WIDTH,
    FIRST_PENALTY,
    HALF_MISFIT,
    MOST_DISPERSION,
)
from factorcount.spectrum import Floats

# Tracy-Widom as a shifted gamma law (shape, scale, shift), for real and for complex data.
_GAMMA = {False: (46.446, 0.186054, 9.84801), True: (79.6595, 0.101037, 9.81961)}
_TYPICAL_TOP = -1.2  # the mean of the real law


@dataclass(frozen=True)
class Evidence:
    """For each leading eigenvalue, the test of whether it is only the largest of the noise.

    Attributes
    ----------
    z : the Tracy-Widom statistic, on the scale of a normal score. In white noise its spread is
        near 1, but its mean is below 0, by up to 0.7, since the series' scales were fitted.
    height : the distance above a typical largest noise eigenvalue, in Tracy-Widom units.
    ratio : the eigenvalue over the edge.
    strength : the variance of a factor that would give it, in units of the noise's.
    drop : its strength over that of the next, or of a component at the edge.
    misfit : from 0 to 1, the evidence that the eigenvalues beneath it are not white noise's.
    """

    z: Floats
    height: Floats
    ratio: Floats
    strength: Floats
    drop: Floats
    misfit: Floats

    @cached_property
    def significant(self) -> int:
        """The number of components that the test favours."""
        return int(support(self).argmax())


def weigh(l: Floats, N: int, dof: int, count: int, is_complex: bool) -> Evidence:
    """Test each of the first `count` eigenvalues `l` against a Marchenko-Pastur law for the rest.

    That law's variance is c in white noise, and moves towards the sample's as far as the evidence
    goes. The edge and its scale are Johnstone's, with one series fewer for the fitted scales.
    """
    N_left = N - np.arange(count)
    dof_left = dof - np.arange(count)
    n, m = np.minimum(N_left, dof_left), np.maximum(N_left, dof_left)
    mean = _means_beneath(l, count)
    variance = _means_beneath(l**2, count) / mean**2 - 1

    white_variance = (n - 1) / (m - 1) * (1 - 1 / (N_left - 1))
    standard_errors = np.maximum(variance / white_variance - 1, 0) * (n - 1) / 2
    misfit = standard_errors**2 / (HALF_MISFIT**2 + standard_errors**2)
    excess = np.minimum(misfit * (variance - white_variance), MOST_DISPERSION * (n - 1))

    correction = 0.5 if is_complex else 0.0
    series = N_left - 1 + correction
    periods = dof_left - 0.5 + correction
    width = np.sqrt(series * periods * (1 + excess / white_variance)) / m
    edge = (series + periods) / m + excess + 2 * width
    unit = n ** (-2 / 3) * width * (1 + (n / m + excess) / width) ** (4 / 3) * np.sqrt(1 + misfit)
    # The eigenvalues beneath lack the largest one's share of the noise.
    level = mean * (n - 1) / np.maximum(n - edge - _TYPICAL_TOP * unit, 0.3 * n)
    statistic = (l[:count] / level - edge) / unit

    # A factor of strength s has an eigenvalue near s + 1 + c, and the edge is at s = 2 sqrt(c).
    c = N_left / dof_left
    strength = l[:count] / mean * m / dof_left - 1 - c
    following = l[1 : count + 1] / mean * m / dof_left - 1 - c
    return Evidence(
        z=normal_score(statistic, is_complex),
        height=statistic - _TYPICAL_TOP,
        ratio=l[:count] / level / edge,
        strength=strength,
        drop=strength / np.maximum(following, 2 * c**0.5),
        misfit=misfit,
    )


def support(evidence: Evidence) -> Floats:
    """Twice the log odds of 0, 1, 2, ... factors against none: the sum of z^2 less a penalty each.

    The next factor's strength could be anything below the last one's. The wider that range, the
    less likely it is to fall just at the edge, so the penalty grows with its logarithm. It is at
    least 1, the mean of z^2 by chance, and up to 1 more where the noise beneath is not white.
    """
    later = 2 * np.log(np.maximum(evidence.height[:-1] / EDGE_WIDTH, 1))
    penalties = np.append(FIRST_PENALTY, np.maximum(later, 1)) + evidence.misfit
    return np.append(0, np.cumsum(np.maximum(evidence.z, 0) ** 2 - penalties))


def _means_beneath(values: Floats, count: int) -> Floats:
    """For each of the first `count` values, the mean of those after it."""
    # Summing from the small end avoids cancelling against a dominant factor.
    means = np.cumsum(values[::-1]) / np.arange(1, len(values) + 1)
    return means[::-1][1 : count + 1]


def normal_score(statistic: Floats, is_complex: bool) -> Floats:
    """The normal quantile that matches a Tracy-Widom one, by Wilson and Hilferty's cube root."""
    shape, scale, shift = _GAMMA[is_complex]
    return (np.cbrt((statistic + shift) / (shape * scale)) - 1 + 1 / (9 * shape)) * 3 * shape**0.5
