"""Ways of reading Wang and Jiang's Section 5, which does not say how the data were prepared."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from factorcount.criteria import CRITERIA
from factorcount.criteria.bai_ng import pc_curve
from factorcount.criteria.penalties import g2, g3
from factorcount.criteria.wang_jiang import pc_star_curve
from factorcount.spectrum import Floats, Spectrum
from factorcount.standardizing import standardized

PC = ["pc_p1", "pc_p2", "pc_p3"]
PC_STAR = ["pc_star_p1", "pc_star_p2", "pc_star_p3"]
NAMES = PC + PC_STAR


def _demeaned(X: Floats) -> Spectrum:
    return Spectrum.from_panel(X)


def _standardised(X: Floats) -> Spectrum:
    return Spectrum.from_panel(standardized(X)[0])


PREPARATIONS: dict[str, Callable[[Floats], Spectrum]] = {
    "levels, standardised": _standardised,
    "levels, demeaned": _demeaned,
    "levels, raw": lambda X: Spectrum.from_panel(X, demean=False),
    "levels less 100": lambda X: Spectrum.from_panel(X - 100, demean=False),
    "levels less each period's mean": lambda X: _demeaned(X - X.mean(axis=1, keepdims=True)),
    "levels rounded to one decimal": lambda X: _standardised(X.round(1)),
    "levels rounded to whole numbers": lambda X: _standardised(X.round()),
    "differences, demeaned": lambda X: _demeaned(np.diff(X, axis=0)),
    "differences, standardised": lambda X: _standardised(np.diff(X, axis=0)),
    "second differences, standardised": lambda X: _standardised(np.diff(X, 2, axis=0)),
    "12-month differences, standardised": lambda X: _standardised(X[12:] - X[:-12]),
    "a long export folded the wrong way": lambda X: _standardised(X.T.reshape(X.shape)),
}


def counts(spectrum: Spectrum, m0: int, **options: str) -> list[int]:
    return [int(CRITERIA[name](spectrum=spectrum, max_factors=m0, **options)) for name in NAMES]


def _with_printed_g1(spectrum: Spectrum, m0: int) -> list[int]:
    def printed(N: int, T: int) -> float:
        return (N + T) / (N * T) * np.log((N + T) / (N * T))

    by_criterion = counts(spectrum, m0)
    by_criterion[0] = int(pc_curve(spectrum, m0, printed).argmin())
    by_criterion[3] = int(pc_star_curve(spectrum, m0, printed).argmin())
    return by_criterion


def _exchanged(s: Spectrum, m0: int) -> list[int]:
    return counts(Spectrum(s.eigenvalues, N=s.T, T=s.N), m0)


FORMULAS: dict[str, Callable[[Spectrum, int], list[int]]] = {
    "as documented": counts,
    "estimated spikes": lambda s, m0: counts(s, m0, spikes="estimated"),
    "g1 as printed": _with_printed_g1,
    "N and T exchanged": _exchanged,
    "singular values": lambda s, m0: counts(replace(s, eigenvalues=s.eigenvalues**0.5), m0),
}


def try_readings(panels: Mapping[str, Floats], published: pd.DataFrame) -> pd.DataFrame:
    """Each count, by preparation, formula, panel, m0 and criterion, with the published one."""
    rows = []
    for preparation, prepare in PREPARATIONS.items():
        spectra = {name: prepare(X) for name, X in panels.items()}
        for formula, count in FORMULAS.items():
            for cell in published.to_dict("records"):
                panel = cell["panel"]
                m0 = cell["max_factors"]
                for name, its_count in zip(NAMES, count(spectra[panel], m0), strict=True):
                    rows.append((preparation, formula, panel, m0, name, its_count, cell[name]))
    columns = ["preparation", "formula", "panel", "max_factors", "criterion", "count", "published"]
    return pd.DataFrame(rows, columns=columns)


def flatness(spectrum: Spectrum, p2: int, p3: int) -> tuple[float, float]:
    """l_{p2+1} / l_{p3}, and the most that it can be if PC_p2 and PC_p3 count p2 < p3 factors.

    PC_p counts the eigenvalues above N sigma^2 g. So l_{p2+1} <= N sigma^2 g2 and
    l_{p3} >= N sigma^2 g3, and their ratio is at most g2 / g3 whatever stands for sigma^2.
    """
    l = spectrum.eigenvalues
    N = spectrum.N
    T = spectrum.T
    return float(l[p2] / l[p3 - 1]), g2(N, T) / g3(N, T)
