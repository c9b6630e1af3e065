"""Simple recipes from published parts, against which to see what `auto` adds."""

from collections.abc import Callable

import numpy as np

from factorcount.criteria.landa_kluger import equalised
from factorcount.criteria.onatski import ed
from factorcount.criteria.sequential import py
from factorcount.limits import DEFAULT_MAX_FACTORS, require_eigenvalues
from factorcount.registry import CRITERIA
from factorcount.spectrum import Counts, Panel, Spectrum, as_floating, column_squares

_ASSUMES = "noise with one AR(1) coefficient, whose variance may differ by series and by period"


@CRITERIA.register(source="unpublished", assumes=_ASSUMES, slow=True, published=False)
def baseline(spectrum: Spectrum, panel: Panel, max_factors: int = DEFAULT_MAX_FACTORS) -> Counts:
    """Filter by the mean first autocorrelation, equalise as `dyson` does, and apply `py`."""
    require_eigenvalues(spectrum, max_factors, spare=2)
    return _after_whitening(py, spectrum, panel, max_factors)


@CRITERIA.register(source="unpublished", assumes=_ASSUMES, slow=True, published=False)
def baseline_ed(spectrum: Spectrum, panel: Panel, max_factors: int = DEFAULT_MAX_FACTORS) -> Counts:
    """As `baseline`, with Onatski's `ed` in place of `py`. It is the stronger on real panels."""
    require_eigenvalues(spectrum, max_factors, spare=5)
    return _after_whitening(ed, spectrum, panel, max_factors)


def _after_whitening(
    criterion: Callable[[Spectrum, int], Counts], spectrum: Spectrum, panel: Panel, max_factors: int
) -> Counts:
    rank = np.count_nonzero(spectrum.eigenvalues)
    if rank <= max(max_factors, spectrum.size // 2):
        return np.minimum(rank, max_factors)  # the median singular value is no noise
    X = as_floating(panel)
    lagged = np.einsum("ti,ti->i", X[:-1].conj(), X[1:])
    rho = np.mean(lagged / column_squares(X).clip(np.finfo(float).tiny))
    X = X[1:] - rho * X[:-1]
    if spectrum.demeaned:
        X = X - X.mean(axis=0)
    return criterion(Spectrum.from_panel(equalised(X), demean=spectrum.demeaned), max_factors)
