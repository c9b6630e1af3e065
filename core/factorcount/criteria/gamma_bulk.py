"""Bulk eigenvalue matching with uneven noise: Ke, Ma and Lin (2023), JASA 118, 374-392."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from factorcount.criteria.counting import leading, rank_or
from factorcount.criteria.options import check_number
from factorcount.errors import NotApplicableError
from factorcount.limits import DEFAULT_MAX_FACTORS, require_eigenvalues
from factorcount.registry import CRITERIA
from factorcount.spectrum import Counts, Floats, Spectrum, gram

_SHAPES = np.geomspace(0.1, 50, 16)  # the authors' range; spectra between these are interpolated
_FINER = np.linspace(0, len(_SHAPES) - 1, 151)
_DRAWS_FOR_MEAN = 10
_DRAWS_FOR_TOP = 200


@CRITERIA.register(
    source="Ke, Ma & Lin 2023",
    assumes="independent noise whose variances across series follow a Gamma law",
    slow=True,
)
def bema_gamma(
    spectrum: Spectrum,
    max_factors: int = DEFAULT_MAX_FACTORS,
    *,
    trim: float = 0.2,
    level: float = 0.1,
) -> Counts:
    """Count the l_m above the upper `level` point of the top eigenvalue of fitted noise.

    The noise variances are v times Gamma(shape). Shape and v fit the mean simulated spectrum to the
    sample's by least squares, once the share `trim` is left out at each end (Ke, Ma and Lin 2023).
    The simulated panels are the same in every call.
    """
    check_number("trim", trim, below=0.5, zero=True)
    check_number("level", level, below=1)
    require_eigenvalues(spectrum, max_factors)
    n = spectrum.size
    l = spectrum.eigenvalues
    size = (spectrum.N, spectrum.dof, spectrum.is_complex)
    middle = slice(max(int(n * trim) - 1, 0), int(n * (1 - trim)))
    if len(range(n)[middle]) < 3:
        raise NotApplicableError(
            f"bema_gamma has under 3 of {n} eigenvalues to fit at trim={trim}."
        )
    curves = _mean_spectra(*size)[:, middle]  # a row for each shape
    squares = (curves**2).sum(axis=1)
    counts = np.zeros(l.shape[:-1], dtype=np.intp)
    for replication in np.ndindex(counts.shape):
        products = curves @ l[replication][middle]
        best = (products / np.sqrt(squares)).argmax()
        variance = products[best] / squares[best]
        bound = variance * _top_point(size, _FINER[best], level)
        counts[replication] = leading(l[replication][:max_factors] > bound)
    return rank_or(counts, spectrum, max_factors)


def _top_point(size: tuple[int, int, bool], place: float, level: float) -> float:
    """The upper `level` point of the top eigenvalue, at a `place` between two of `_SHAPES`."""
    around = [int(np.floor(place)), int(np.ceil(place))]
    logs = [np.log(np.quantile(_tops(*size, j), 1 - level)) for j in around]
    return float(np.exp(np.interp(place, around, logs)))


def _spectra(N: int, dof: int, is_complex: bool, shape: float, draws: int) -> Iterator[Floats]:
    """Spectra of noise with mean variance 1. All shapes share their random numbers."""
    from scipy.special import gammaincinv  # slow to import

    rng = np.random.default_rng(0)
    for _ in range(draws):
        Z = rng.standard_normal((dof, N))
        Z = (Z + 1j * rng.standard_normal((dof, N))) / 2**0.5 if is_complex else Z
        variances = gammaincinv(shape, rng.random(N)) / shape
        yield np.linalg.eigvalsh(gram(Z * np.sqrt(variances)))[::-1].clip(1e-100) / dof


@lru_cache(maxsize=64)
def _mean_spectra(N: int, dof: int, is_complex: bool) -> Floats:
    means = [np.mean([*_spectra(N, dof, is_complex, s, _DRAWS_FOR_MEAN)], axis=0) for s in _SHAPES]
    grid = np.arange(len(_SHAPES))
    return np.exp([np.interp(_FINER, grid, column) for column in np.log(means).T]).T


@lru_cache(maxsize=1024)
def _tops(N: int, dof: int, is_complex: bool, place: int) -> Floats:
    return np.array([l[0] for l in _spectra(N, dof, is_complex, _SHAPES[place], _DRAWS_FOR_TOP)])
