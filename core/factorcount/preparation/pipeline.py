"""The steps of preparation, in order."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from factorcount.errors import InputError
from factorcount.limits import DEFAULT_MAX_FACTORS
from factorcount.preparation import gaps, redundancy
from factorcount.preparation.imputation import impute, with_noise
from factorcount.preparation.scaling import is_constant, standardized
from factorcount.preparation.window import describe, window
from factorcount.reading.cells import dates
from factorcount.reading.record import Record, listing, plural
from factorcount.reading.transforms import transformed
from factorcount.spectrum import Floats, Spectrum, gram

Transform = Literal["none", "diff", "logdiff"]


@dataclass(frozen=True, eq=False)
class Prepared:
    """The matrix that the criteria see, and its decomposition."""

    X: Floats  # T x N
    standardized: Floats  # the same, with unit variances
    periods: pd.Index
    series: pd.Index
    gram: Floats
    spectrum: Spectrum
    unit: float  # X times this is in the user's units
    exact_rank: int | None  # if the panel has no noise
    is_matrix: bool = False  # only the covariance matrix is known, and X is a root of it


def select(
    panel: pd.DataFrame,
    start: Any,
    end: Any,
    transform: Transform,
    missing: gaps.Missing | None,
    record: Record,
) -> pd.DataFrame:
    """Transform, cut the window, and drop what cannot be used."""
    inside = window(panel.index, start, end)
    if transform != "none":
        panel, inside = _differenced(panel, inside, transform, record)
    if start is not None or end is not None:
        panel = panel[inside]
        record.steps.append(f"Kept the periods {describe(start, end)}.")
    if np.isfinite(panel.to_numpy()).all():
        return panel
    _refuse_infinities(panel)
    panel = gaps.without_empty(panel, record)
    require_enough(panel.shape, record)
    # A constant series must not decide which periods are kept.
    panel = panel.iloc[:, _varying(panel.to_numpy(), panel.columns, record)[0]]
    require_enough(panel.shape, record)
    return gaps.resolve(panel, missing, (start is not None, end is not None), record)


def _differenced(
    panel: pd.DataFrame, inside: np.ndarray, transform: Transform, record: Record
) -> tuple[pd.DataFrame, np.ndarray]:
    """Differences are taken before the window is cut, so that its first period is not lost."""
    if dates.is_dated(panel.index) and dates.frequency_of(dates.days(panel.index)) == "daily":
        trading = panel.notna().any(axis=1).to_numpy()  # a holiday is not a gap
        panel, inside = panel[trading], inside[trading]
    needed = inside | np.append(inside[1:], False)
    panel, inside = panel[needed], inside[needed]
    require_enough(panel.shape, record)
    _refuse_infinities(panel)
    if transform == "logdiff":
        positive = ~(panel.to_numpy() <= 0).any(axis=0)
        if not positive.all():
            record.drop(panel.columns[~positive], "not positive, so without a logarithm")
            record.warnings.append(
                f"Dropped {plural((~positive).sum(), 'series')} with values of zero or less, which "
                'have no logarithm. To keep them use --transform diff (transform="diff").'
            )
            panel = panel.iloc[:, positive]
    with np.errstate(over="ignore", invalid="ignore"):
        X = transformed(panel.to_numpy(), panel.index, 5 if transform == "logdiff" else 2)
    record.steps.append(f"Took first differences{' of logarithms' * (transform == 'logdiff')}.")
    return pd.DataFrame(X, panel.index, panel.columns).iloc[1:], inside[1:]


def _refuse_infinities(panel: pd.DataFrame) -> None:
    if (infinite := np.isinf(panel.to_numpy())).any():
        t, j = np.argwhere(infinite)[0]
        raise InputError(
            f"The panel has {plural(infinite.sum(), 'infinite value')}, the first in series "
            f"{panel.columns.tolist()[j]!r} at period {dates.show(panel.index[t])}. Correct "
            "infinities, or make them gaps (NaN, or --na-value inf)."
        )


def require_enough(shape: tuple[int, ...], record: Record) -> None:
    T, N = shape
    if T < 3 or N < 2:
        raise InputError(
            f"Counting factors needs at least 3 periods and 2 series that vary; there are "
            f"{plural(T, 'period')} and {plural(N, 'series')}.{record.summary_of_dropped()}"
        )


def _varying(X: Floats, names: pd.Index, record: Record) -> tuple[np.ndarray, Floats]:
    """Which series are not constant, and the largest absolute value of each series."""
    high, low = np.fmax.reduce(X, axis=0), np.fmin.reduce(X, axis=0)
    constant = is_constant(high, low) | np.isnan(high)
    record.drop(names[constant], "constant")
    return ~constant, np.maximum(abs(high), abs(low))


def decompose(
    panel: pd.DataFrame, demean: bool, standardize: bool, seed: int, record: Record
) -> Prepared:
    """Scale the series, fill any gaps, drop the redundant, and take the eigenvalues."""
    require_enough(panel.shape, record)
    X, names = panel.to_numpy(), panel.columns
    varying, size = _varying(X, names, record)
    if not varying.all():
        X, names, size = X[:, varying], names[varying], size[varying]
        require_enough(X.shape, record)
    Z, deviations = standardized(X, size, demean=demean)

    precision = float(np.finfo(float).eps * np.median(size / deviations))

    has_gaps = bool(np.isnan(Z.sum()))
    keep = _originals(np.nan_to_num(Z) if has_gaps else Z, names, record)
    if not keep.all():
        Z, names, deviations = Z[:, keep], names[keep], deviations[keep]
    if has_gaps:
        Z = _imputed(Z, demean, seed, record)
        Z, change = standardized(Z, np.ones(len(names)), demean=demean)
        with np.errstate(over="ignore"):
            deviations = np.minimum(deviations * change, np.finfo(float).max)

    def spectrum_of(X: Floats) -> tuple[Floats, Spectrum]:
        matrix = gram(X)
        return matrix, Spectrum.from_gram(matrix, X.shape[1], len(X), demeaned=demean)

    X, unit = (Z, 1.0) if standardize else in_own_units(Z, deviations)
    matrix, spectrum = spectrum_of(X)
    l = spectrum.eigenvalues
    if not standardize and l[-1] < max(1e-9, precision**2) * l[0]:
        l = spectrum_of(Z)[1].eigenvalues  # rank that is lost only to units is not lost
    rank = redundancy.numerical_rank(l, precision)
    noiseless = False
    if rank < len(l):
        independent = redundancy.independent_series(Z, rank, len(l))
        noiseless = independent is None
        if independent is not None:
            _report_combinations(independent, rank, names, record)
            Z, names, deviations = Z[:, independent], names[independent], deviations[independent]
            X, unit = (Z, 1.0) if standardize else in_own_units(Z, deviations)
            matrix, spectrum = spectrum_of(X)
    if not noiseless:
        _warn_of_scales(spectrum, None if standardize else deviations, names, record)
    record.note_scaling(demean, standardize)
    return Prepared(X, Z, panel.index, names, matrix, spectrum, unit, rank if noiseless else None)


def in_own_units(Z: Floats, deviations: Floats) -> tuple[Floats, float]:
    """Z unstandardised, and its unit: 1, unless powers of the variances could overflow."""
    power = int(np.floor(np.log10(deviations.max())))
    unit = 10.0 ** max(power, -307) if abs(power) > 20 else 1.0
    return Z * (deviations / unit), unit


def _originals(Z: Floats, names: pd.Index, record: Record) -> np.ndarray:
    """Which series are not copies. If nearly all are, the panel is without noise: all stay."""
    first = redundancy.originals(Z)
    keep = first == np.arange(len(names))
    if keep.sum() == 1 or keep.sum() <= min(DEFAULT_MAX_FACTORS, len(names) / 3):
        return np.ones_like(keep)
    for copy, original in zip(names[~keep], names[first[~keep]], strict=True):
        record.drop([copy], f"a duplicate of {original}")
    return keep


def _report_combinations(keep: np.ndarray, rank: int, names: pd.Index, record: Record) -> None:
    record.drop(names[~keep], "an exact combination of other series")
    if keep.all():
        record.warnings.append(
            f"The panel has rank {rank} only: some periods repeat or combine others exactly. "
            "Remove them, since the criteria can take them for factors."
        )
    elif keep.mean() < 0.9:
        record.warnings.append(
            f"The {len(names)} series have rank {rank}, so factors were counted among {rank} "
            f"independent ones. If the panel is meant to have no noise, the count is {rank}."
        )


def _imputed(Z: Floats, demean: bool, seed: int, record: Record) -> Floats:
    missing = np.isnan(Z)
    Z, k, settled = impute(Z, demean=demean)
    record.steps.append(
        f"Filled {plural(missing.sum(), 'gap')} ({missing.mean():.1%} of the values) by EM, "
        f"from {plural(k, 'factor')} and random noise (seed {seed})."
    )
    if missing.mean() > 0.1:
        record.warnings.append(
            f"{missing.mean():.0%} of the values are imputed, and the criteria take them as "
            "observed. Compare with the count on a balanced block (--missing balance)."
        )
    if not settled:
        record.warnings.append("The EM iteration did not settle. Drop the sparsest series.")
    return with_noise(Z, missing, k, demean=demean, seed=seed)


def _warn_of_scales(
    spectrum: Spectrum, deviations: Floats | None, names: pd.Index, record: Record
) -> None:
    if deviations is not None and (large := deviations / 10 > np.median(deviations)).any():
        record.warnings.append(
            f"The series differ widely in scale ({listing(names[large])}: over 10 times the median "
            "standard deviation), and a large series passes for a factor. Standardise them."
        )
    elif spectrum.eigenvalues[int(0.9 * (spectrum.size - 1))] == 0:
        record.warnings.append(
            "Many eigenvalues are at the level of rounding, so there is little noise to compare "
            "factors with. Smoothed or interpolated series do this; use the raw ones."
        )
