"""The randomised tests of Barigozzi and Trapani (2022), J. Business & Economic Statistics 40."""

from statistics import NormalDist

import numpy as np

from factorcount.criteria.options import Seed, check_number, generator
from factorcount.dynamic.tools import checked
from factorcount.limits import DEFAULT_MAX_FACTORS, require_eigenvalues
from factorcount.registry import TREND_CRITERIA
from factorcount.spectrum import Floats, Panel, Spectrum

POINTS = np.array([-2.4, -0.75, 0.75, 2.4])
WEIGHTS = np.array([0.05, 0.45, 0.45, 0.05])


@TREND_CRITERIA.register(source="Barigozzi & Trapani 2022", assumes="stationary noise")
def barigozzi_trapani(
    spectrum: Spectrum,
    panel: Panel,
    max_factors: int = DEFAULT_MAX_FACTORS,
    *,
    level: float = 0.05,
    rng: Seed = 0,
) -> int:
    """Count the leading eigenvalues that a randomised test takes to diverge as a trend's would.

    With phi from `exponents`, draw R normals xi for each u of +-0.75 and +-2.4, and form
    sum(2 [phi xi <= u] - 1) / sqrt R. A trend stands unless the weighted sum of the squares exceeds
    the chi-square(1) point at `level` / min(N, T). R is 2 N for the first and max(100, N/3) after.
    A linear trend counts as one (Barigozzi and Trapani 2022).
    """
    check_number("level", level, below=1)
    require_eigenvalues(spectrum, max_factors, spare=2)
    rng = generator(rng)
    N = spectrum.N
    bound = NormalDist().inv_cdf(level / min(N, spectrum.T) / 2) ** 2

    def stands(exponent: float, R: int) -> bool:
        below = rng.standard_normal((len(POINTS), R)) <= POINTS[:, None] * np.exp(-exponent)
        return bool(WEIGHTS @ (2 * below.sum(axis=1) - R) ** 2 / R < bound)

    linear, stochastic = exponents(spectrum, checked(panel), max_factors)
    count = 1 if max_factors > 0 and stands(linear[0], R=2 * N) else 0
    while count < max_factors:
        R = 2 * N if count == 0 else max(100, N // 3)
        if not stands(stochastic[count], R):
            break
        count += 1
    return count


def exponents(spectrum: Spectrum, X: Floats, K: int) -> tuple[Floats, Floats]:
    """ln phi_p = z_p / (s_p N^delta), for z = a / T^3 and for z = a ln ln T / T^2.

    a are the eigenvalues of X'X, and s_p is a quarter of the mean of those of dX'dX / T from the
    p-th on. delta = 1e-5 + max(0, 1 - ln T / (2 ln N)).
    """
    T, N = X.shape
    changes = Spectrum.from_panel(np.diff(X, axis=0), demean=False)
    s = changes.tails[:K] * (T - 1) / T / (N - np.arange(K)) / 4
    delta = 1e-5 + max(0, 1 - np.log(T) / (2 * np.log(N)))
    a = spectrum.eigenvalues[:K] * spectrum.dof / (np.maximum(s, 1e-14 * s[:1]) * N**delta)
    return a / T**3, a * np.log(np.log(T)) / T**2
