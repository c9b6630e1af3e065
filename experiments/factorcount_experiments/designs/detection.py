"""How strong a factor must be to show in the eigenvalues of correlated or uneven noise."""

import numpy as np

from factorcount.spectrum import Floats


def detection_edge(a: Floats, b: Floats) -> float:
    """The least spike whose sample eigenvalue leaves the noise B^(1/2) xi A^(1/2).

    `a` holds the N eigenvalues of A and `b` the T of B; the factor and its loadings point in
    random directions. Let x_a(p) solve sum_i a_i x / (1 - a_i x) = T p, and x_b(p) likewise. The
    noise's eigenvalues end at the minimum of z = p / (x_a x_b), and there the spike that would put
    an eigenvalue at z is z / ((1 + p) (1 + p T / N)). For white noise it is sqrt(N / T).
    """
    from scipy.optimize import brentq, minimize_scalar  # slow to import, and seldom needed

    N, T = len(a), len(b)

    def x(values: Floats, p: float) -> float:
        r = values / values.max()
        top = T * p / (0.5 + T * p)  # the largest value alone passes T p here
        return brentq(lambda y: (r * y / (1 - r * y)).sum() - T * p, 0, top) / values.max()

    def z(log_p: float) -> float:
        p = np.exp(log_p)
        return p / (x(a, p) * x(b, p))

    end = minimize_scalar(z, bounds=(-np.log(2 * T), np.log(2 * N)), options={"xatol": 1e-8})
    p = np.exp(end.x)
    return float(end.fun / ((1 + p) * (1 + p * T / N)))
