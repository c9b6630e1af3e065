"""The Tracy-Widom laws, which the largest eigenvalue of real or complex white noise follows."""

from functools import cache, lru_cache

import numpy as np

from factorcount.spectrum import Floats

_NODES = 32
_SUPPORT = (-8.0, 16.0)  # each tail beyond it holds less than 1e-12
_BISECTIONS = 36


def cdf(s: float, *, is_complex: bool = False) -> float:
    """F_1(s) = det(I - A), or F_2(s) = det(I - A^2), where A has the kernel Ai(x + y + s) on x > 0.

    The determinant is evaluated by Gauss-Legendre quadrature (Bornemann 2010).
    """
    from scipy.special import airy  # slow to import, and few calls need it

    low, high = _SUPPORT
    if not low < s < high:
        return float(s >= high)
    x, w = (values * (high - s) / 2 for values in _quadrature())
    a = np.linalg.eigvalsh(np.sqrt(np.outer(w, w)) * airy(np.add.outer(x, x) + s)[0])
    return float(np.prod(1 - a**2 if is_complex else 1 - a))


@lru_cache(maxsize=256)
def quantile(p: float, *, is_complex: bool = False) -> float:
    """The s at which `cdf` reaches p."""
    low, high = _SUPPORT
    for _ in range(_BISECTIONS):
        s = (low + high) / 2
        low, high = (s, high) if cdf(s, is_complex=is_complex) < p else (low, s)
    return (low + high) / 2


def bound(N: float, dof: float, level: float, *, is_complex: bool = False) -> float:
    """What l_1 of unit white noise exceeds with probability `level`: (mu + s sigma) / dof.

    mu = (sqrt n + sqrt p)^2 and sigma = sqrt(mu) (1/sqrt n + 1/sqrt p)^(1/3), where n = dof and
    p = N, each less 1/2 for real data (Johnstone 2006).
    """
    shift = 0 if is_complex else 0.5
    n = dof - shift
    p = N - shift
    mu = (n**0.5 + p**0.5) ** 2
    sigma = mu**0.5 * (n**-0.5 + p**-0.5) ** (1 / 3)
    return (mu + quantile(1 - level, is_complex=is_complex) * sigma) / dof


@cache
def _quadrature() -> tuple[Floats, Floats]:
    """Nodes and weights on (0, 1)."""
    x, w = np.polynomial.legendre.leggauss(_NODES)
    return (x + 1) / 2, w / 2
