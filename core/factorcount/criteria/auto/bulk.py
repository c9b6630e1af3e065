"""Which components to set aside while the noise is fitted: those above the bulk of eigenvalues."""

from dataclasses import dataclass

import numpy as np

from factorcount import marchenko_pastur
from factorcount.criteria.auto.constants import GAP, MARGIN
from factorcount.criteria.counting import leading
from factorcount.spectrum import Floats


@dataclass(frozen=True)
class Bulk:
    """The eigenvalues that look like noise, and the `k` that stand above them.

    Attributes
    ----------
    level : the noise's variance, in the units of the eigenvalues.
    ratio : c = N / dof.
    end : the end of the bulk, in units of `level`.
    suspicion : for each of the k, from 0 to 1, how far it may be noise that is not yet modelled.
    """

    k: int
    level: float
    ratio: float
    end: float
    suspicion: Floats

    def noise_in_components(self, usual: float) -> Floats:
        """How much noise each component took with it, in units of `level`.

        A true factor takes the `usual` share. A suspect one may be noise through and through, so
        the noise keeps as much of it as the bulk can hold.
        """
        return usual + (self.end - usual) * self.suspicion


def ceiling_for(N: int, dof: int) -> int:
    """Half of the eigenvalues, or fewer if N series cannot identify so many (Ledermann's bound)."""
    ledermann = int((2 * N + 1 - (8 * N + 1) ** 0.5) / 2)
    return min(min(N, dof) // 2, ledermann)


def edge_of_twins(N: int, dof: int, twins: int) -> float:
    """The top eigenvalue of unit noise that comes in sets of so many identical series."""
    return twins * marchenko_pastur.edges(N / twins / dof)[1]


def find_bulk(l: Floats, N: int, dof: int, least_noise: float) -> Bulk:
    """Set aside eigenvalues while each passes the end of the bulk of itself and those beneath.

    The noise is taken to be at least the share `least_noise` of the panel's variance.
    """
    c = N / dof
    end = 1 + c + 2 * MARGIN * c**0.5
    removed = np.arange(ceiling_for(N, dof) + 1)
    tails = np.cumsum(l[::-1])[::-1]
    levels = tails[removed] / ((N - removed) * (1 - removed / dof))
    levels = np.maximum(levels, least_noise * levels[0])
    k = int(leading(l[removed[:-1]] > end * levels[:-1]))
    strength = (l[:k] / levels[k] - 1 - c) / (2 * c**0.5)
    # Unmodelled noise may be behind a component that no gap parts from the edge.
    return Bulk(k, float(levels[k]), c, end, suspicion=np.minimum(1, GAP / strength))
