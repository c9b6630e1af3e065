"""A simple recipe from published parts, against which to see what `auto` adds."""

import numpy as np

from factorcount.criteria.landa_kluger import equalised
from factorcount.criteria.sequential import py
from factorcount.limits import DEFAULT_MAX_FACTORS, require_room
from factorcount.registry import CRITERIA
from factorcount.spectrum import Counts, Panel, Spectrum, as_floating, column_squares


@CRITERIA.register(
    source="unpublished",
    assumes="noise with one AR(1) coefficient, whose variance may differ by series and by period",
    slow=True,
    published=False,
)
def baseline(spectrum: Spectrum, panel: Panel, max_factors: int = DEFAULT_MAX_FACTORS) -> Counts:
    """Filter by the mean first autocorrelation, equalise as `dyson` does, and apply `py`."""
    require_room(spectrum, max_factors, spare=2)
    if (rank := np.count_nonzero(spectrum.eigenvalues)) <= max(max_factors, spectrum.size // 2):
        return np.minimum(rank, max_factors)  # the median singular value is no noise
    X = as_floating(panel)
    lagged = np.einsum("ti,ti->i", X[:-1].conj(), X[1:])
    rho = np.mean(lagged / column_squares(X).clip(np.finfo(float).tiny))
    X = X[1:] - rho * X[:-1]
    X = equalised(X - X.mean(axis=0) * spectrum.demeaned)
    return py(Spectrum.from_panel(X, demean=spectrum.demeaned), max_factors)
