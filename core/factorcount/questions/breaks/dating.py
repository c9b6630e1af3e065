"""Dating breaks by quasi-likelihood, at the settings of its authors' package, fmbqml."""

from math import ceil
from typing import Any

from factorcount.criteria import CRITERIA
from factorcount.criteria.options import check_whole
from factorcount.errors import InputError, unknown
from factorcount.questions.breaks.registries import BREAK_CRITERIA
from factorcount.questions.breaks.search import find_dates
from factorcount.spectrum import Eigenvectors, Floats, Spectrum

_COUNTS = ("ic_p1", "ic_p2", "ic_p3")


def components(
    spectrum: Spectrum, eigenvectors: Eigenvectors, max_factors: int, fitted: int | str
) -> Floats:
    """The leading components: `fitted` of them, or as many as that criterion says."""
    if isinstance(fitted, str):
        if fitted not in _COUNTS:
            raise unknown("criterion for `fitted`:", fitted, _COUNTS)
        fitted = int(CRITERIA[fitted](spectrum=spectrum, max_factors=max_factors))
    check_whole("fitted", fitted, least=0)
    return eigenvectors.factors(fitted)


def qml_dates(
    spectrum: Spectrum,
    eigenvectors: Eigenvectors,
    max_factors: int = 10,
    fitted: int | str = "ic_p1",
    trim: float = 0.1,
    max_dates: int = 5,
) -> list[int]:
    """Each regime has the share `trim` of the periods or more, and more than the components."""
    check_trim(trim)
    check_whole("max_dates", max_dates, least=0)
    F = components(spectrum, eigenvectors, max_factors, fitted)
    shortest = max(ceil(round(trim * len(F), 9)), F.shape[1] + 1)
    return find_dates(F, spectrum.N, shortest, max_dates)


@BREAK_CRITERIA.register(
    source="Duan, Bai & Han 2023", assumes="strong factors, whose variances do not change"
)
def duan_bai_han(
    spectrum: Spectrum,
    eigenvectors: Eigenvectors,
    max_factors: int = 10,
    fitted: int | str = "ic_p1",
    trim: float = 0.1,
    max_dates: int = 5,
) -> int:
    """The number of dates m that minimises U(m) + m (1 + rho) r^2 ln min(N, T)."""
    return len(qml_dates(spectrum, eigenvectors, max_factors, fitted, trim, max_dates))


def check_trim(trim: Any, name: str = "trim", most: float = 0.5) -> None:
    if not isinstance(trim, float) or not 0 < trim < most:
        raise InputError(f"{name} must be a share of the periods, from 0 to {most}; got {trim!r}.")
