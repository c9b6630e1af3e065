"""The diagnostic of Gagliardini, Ossola and Scaillet (2019), J. Econometrics 212, 503-521."""

import numpy as np

from factorcount.criteria.counting import leading, rank_or
from factorcount.errors import NotApplicableError
from factorcount.limits import DEFAULT_MAX_FACTORS, require_eigenvalues
from factorcount.registry import CRITERIA
from factorcount.spectrum import Counts, Spectrum


@CRITERIA.register(
    source="Gagliardini, Ossola & Scaillet 2019",
    assumes="strong factors, each with a sizeable share of the whole variance",
)
def gos(spectrum: Spectrum, max_factors: int = DEFAULT_MAX_FACTORS) -> Counts:
    """Count the eigenvalues of X'X / (NT) above -a ln a, where a = (sqrt N + sqrt T)^2 / (NT).

    X is first scaled to a mean square of 1, so these eigenvalues are shares of the variance
    (Gagliardini, Ossola and Scaillet 2019).
    """
    require_eigenvalues(spectrum, max_factors)
    N, T = spectrum.N, spectrum.T
    if (a := (N**0.5 + T**0.5) ** 2 / (N * T)) >= 1:
        raise NotApplicableError(f"The penalty of gos is not positive with N={N} and T={T}.")
    passed = spectrum.eigenvalues[..., :max_factors] > -a * np.log(a) * spectrum.tails[..., :1]
    return rank_or(leading(passed), spectrum, max_factors)
