"""The dynamic eigenvalues of a panel whose series have each been made white.

A filter for each series changes the number of static factors, but not that of shocks. Afterwards
independent series have a known top eigenvalue at every frequency, whatever their own dynamics.
"""

from dataclasses import dataclass

import numpy as np

from factorcount.criteria.auto.bulk import edge_of_twins
from factorcount.dynamic.density import bandwidth, smoothed_eigenvalues
from factorcount.dynamic.shocks.ratios import difference_ratios
from factorcount.limits import DEFAULT_MAX_FACTORS
from factorcount.spectrum import Floats, column_squares
from factorcount.standardizing import without_units


@dataclass(frozen=True)
class Coherence:
    """`mu` holds the eigenvalues' means over frequency. Each pools `n` frequencies of N series."""

    mu: Floats
    N: int
    n: int

    @property
    def count(self) -> int:
        """The number of shocks by the difference ratio of `ddr`, given that there is one."""
        ratios = difference_ratios(np.maximum(self.mu, 1e-14 * self.mu[0]))
        return int(ratios[:DEFAULT_MAX_FACTORS].argmax()) + 1

    def edge(self, twins: int = 1) -> float:
        return edge_of_twins(self.N, self.n, twins)


def coherence(X: Floats) -> Coherence:
    """Filter each series by its own AR(1), then divide by what is left of its own spectrum."""
    Z = without_units(X)
    rho = np.einsum("ti,ti->i", Z[1:], Z[:-1]) / np.maximum(column_squares(Z[:-1]), 1e-12)
    transforms = np.fft.fft(without_units(Z[1:] - rho * Z[:-1]), axis=0, norm="ortho")
    M = bandwidth(len(transforms))
    power = abs(transforms) ** 2
    spectra = sum(np.roll(power, shift, axis=0) for shift in range(-M, M + 1)) / (2 * M + 1)
    mu = smoothed_eigenvalues(transforms / np.sqrt(spectra + 1e-12)).mean(axis=0)
    return Coherence(mu, N=X.shape[1], n=2 * M + 1)
