"""The factors, loadings and noise that go with a count, labelled and in the user's units."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from factorcount.api.results import labelled
from factorcount.criteria.auto import Diagnosis
from factorcount.criteria.auto.shape import few_rows_of
from factorcount.noise import adaptive
from factorcount.preparation.components import principal_components
from factorcount.preparation.pipeline import Prepared
from factorcount.record import Record
from factorcount.spectrum import Floats, column_squares

_NEXT = 2  # components that are shown after the factors
_FEWEST_PERIODS = 60  # among fewer, three often have most of a factor by chance


def extract(data: Prepared, k: int, diagnosis: Diagnosis | None, record: Record) -> dict[str, Any]:
    """The fields of a result that follow from k. A `diagnosis` adds its doubtful components."""
    l = data.spectrum.eigenvalues
    factors, loadings = principal_components(data.X, data.gram, l, _worth_finding(k, diagnosis, l))
    explained = _explained(data, loadings, shown=min(k + _NEXT, len(l)))
    unit = _reporting_unit(data, record)
    panel = None
    if data.is_matrix:
        loadings *= (len(factors) / data.spectrum.T) ** 0.5
        factors = np.full((data.spectrum.T, k), np.nan)
    else:
        values = data.X if unit == 1 else data.X * unit
        panel = pd.DataFrame(values, data.periods.copy(), data.series.copy(), copy=False)
    eigenvalues = l * unit**2
    eigenvalues.flags.writeable = False
    return {
        "factors": labelled(factors[:, :k], data.periods),
        "loadings": labelled(loadings[:, :k] * unit, data.series),
        "explained": labelled(explained, data.series),
        "noise_variance": float(adaptive(data.spectrum, k)) * unit**2,
        "eigenvalues": eigenvalues,
        "panel": panel,
        "scaling": _scaling(data, unit),
        "few_periods": _few_periods(factors[:, :k], data.periods),
    }


def _scaling(data: Prepared, unit: float) -> pd.DataFrame | None:
    if data.means is None or data.scales is None:
        return None
    return pd.DataFrame({"mean": data.means, "scale": data.scales / unit}, data.series.copy())


def _few_periods(factors: Floats, periods: pd.Index) -> dict[str, tuple[Hashable, ...]]:
    """The factors of which three periods or fewer have most of the sum of squares."""
    if len(factors) < _FEWEST_PERIODS or not np.isfinite(factors).all():
        return {}
    rows_by_factor = few_rows_of(factors, share=0.5)
    return {f"F{j + 1}": tuple(periods[np.sort(rows)]) for j, rows in rows_by_factor.items()}


def _worth_finding(k: int, diagnosis: Diagnosis | None, l: Floats) -> int:
    """The directions of noise are slow to find in a large panel, and say nothing."""
    if diagnosis is None:
        return k
    last = max(k, diagnosis.plausible[1])
    return min(last if diagnosis.has_gap else last + _NEXT, len(l))


def _explained(data: Prepared, loadings: Floats, shown: int) -> Floats:
    """Each component's share of each series' variance, with NaN for those that were not found."""
    N, n_known = loadings.shape
    variances = np.maximum(column_squares(data.X) / len(data.X), np.finfo(float).tiny)
    shares = np.full((N, max(n_known, shown)), np.nan)
    shares[:, :n_known] = abs(loadings) ** 2 / variances[:, None]
    return shares


def _reporting_unit(data: Prepared, record: Record) -> float:
    """What brings the results back to the user's units, if a float can hold their squares."""
    if 1e-140 < data.unit < 1e140:
        return data.unit
    record.steps.append(
        f"Divided the panel by {data.unit:.0e}; variances are in that unit, squared."
    )
    return 1.0
