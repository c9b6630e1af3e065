"""The steps of preparation, in order."""

from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from factorcount.cells import dates
from factorcount.criteria.auto.degenerate import (
    Noiseless,
    count_distinct_rows,
    has_no_noise,
)
from factorcount.criteria.auto.order import are_sorted_by_score, in_order
from factorcount.errors import InputError
from factorcount.limits import DEFAULT_MAX_FACTORS
from factorcount.preparation import gaps, redundancy, wandering
from factorcount.preparation.constants import is_constant, varies_by_rounding
from factorcount.preparation.imputation import impute, with_noise
from factorcount.preparation.window import describe, window
from factorcount.record import Kind, Note, Record
from factorcount.spectrum import Counts, Floats, Spectrum, gram
from factorcount.standardizing import standardized
from factorcount.transforms import transformed
from factorcount.words import listing, plural

Transform = Literal["auto", "none", "diff", "logdiff"]

_FEWEST_CHANGES = 10  # from gap to value or back; fewer may come together by chance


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
    ordered: bool | None = None  # whether the rows are in time order, if that is known
    # The panel before it was scaled is `means` + `scales` * X, series by series.
    means: Floats | None = None
    scales: Floats | None = None


def transformed_window(
    panel: pd.DataFrame,
    start: Any,
    end: Any,
    transform: Transform,
    record: Record,
    ordered: bool | None = True,
) -> pd.DataFrame:
    inside = window(panel.index, start, end)
    if transform == "auto":
        if (codes := _automatic_codes(panel.to_numpy(), inside, record, ordered)) is not None:
            panel, inside = _differenced(*_for_differencing(panel, inside, record), codes)
            record.transformed = wandering.in_words(codes)
    elif transform != "none":
        panel, inside = _differenced_as_asked(panel, inside, transform, record)
    if start is not None or end is not None:
        panel = panel[inside]
        record.steps.append(Note(Kind.KEPT_WINDOW, window=describe(start, end)))
    return panel


def without_gaps(
    panel: pd.DataFrame,
    missing: gaps.Missing | None,
    fixed: tuple[bool, bool],
    record: Record,
    ordered: bool | None,
) -> pd.DataFrame:
    """`fixed` says whether the user gave the start, and the end."""
    if np.isfinite(panel.to_numpy()).all():
        return panel
    _refuse_infinities(panel)
    panel = gaps.without_empty(panel, record)
    require_enough(panel.shape, record)
    # A constant series must not decide which periods are kept.
    panel = panel.iloc[:, _varying(panel.to_numpy(), panel.columns, record)[0]]
    require_enough(panel.shape, record)
    if ordered is None:
        ordered = any(fixed) or _shows_order(panel.to_numpy())
    return gaps.resolve(panel, missing, fixed, record, ordered)


def _shows_order(X: Floats) -> bool:
    """Whether neighbouring rows are alike, in their values or in where their gaps are."""
    gaps = np.isnan(X)
    share = gaps.mean(axis=0)
    changes = np.count_nonzero(gaps[1:] != gaps[:-1])
    changes_by_chance = 2 * len(X) * (share * (1 - share)).sum()
    if changes_by_chance > _FEWEST_CHANGES and changes < changes_by_chance / 2:
        return True  # as where series start late
    reduced = in_order(np.nan_to_num(standardized(X)[0]), demeaned=True, ordered=None)
    return isinstance(reduced, Noiseless) or reduced.ordered


def _automatic_codes(
    X: Floats, inside: np.ndarray, record: Record, ordered: bool | None
) -> Counts | None:
    """None if the panel is to be left as it is. A FRED file's own codes have the last word."""
    if ordered is False or record.differenced or not inside.any():
        return None
    X = X if inside.all() else X[inside]
    codes = wandering.codes_for(X)
    if (codes == wandering.LEVEL).all():
        return None
    if ordered is None and are_sorted_by_score(np.nan_to_num(standardized(X)[0])):
        return None
    return codes


def _for_differencing(
    panel: pd.DataFrame, inside: np.ndarray, record: Record
) -> tuple[pd.DataFrame, np.ndarray]:
    """The window and the period before it, so that its own first period is not lost."""
    if dates.is_dated(panel.index) and dates.frequency_of(dates.days(panel.index)) == "daily":
        trading = panel.notna().any(axis=1).to_numpy()  # a holiday is not a gap
        panel = panel[trading]
        inside = inside[trading]
    needed = inside | np.append(inside[1:], False)
    panel = panel[needed]
    inside = inside[needed]
    require_enough(panel.shape, record)
    _refuse_infinities(panel)
    return panel, inside


def _differenced_as_asked(
    panel: pd.DataFrame, inside: np.ndarray, transform: Transform, record: Record
) -> tuple[pd.DataFrame, np.ndarray]:
    panel, inside = _for_differencing(panel, inside, record)
    if transform == "logdiff":
        positive = ~(panel.to_numpy() <= 0).any(axis=0)
        if not positive.all():
            record.drop(panel.columns[~positive], "not positive, so without a logarithm")
            record.warnings.append(
                f"Dropped {plural((~positive).sum(), 'series')} with values of zero or less, which "
                'have no logarithm. To keep them use --transform diff (transform="diff").'
            )
            panel = panel.iloc[:, positive]
    what = "first differences of logarithms" if transform == "logdiff" else "first differences"
    record.steps.append(f"Took {what}.")
    code = wandering.LOG_CHANGE if transform == "logdiff" else wandering.CHANGE
    return _differenced(panel, inside, np.full(panel.shape[1], code))


def _differenced(
    panel: pd.DataFrame, inside: np.ndarray, codes: Counts
) -> tuple[pd.DataFrame, np.ndarray]:
    X = panel.to_numpy(copy=True)
    for code in np.unique(codes):
        with np.errstate(over="ignore", invalid="ignore"):
            X[:, codes == code] = transformed(X[:, codes == code], panel.index, code)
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
    constant = is_constant(high, low) | np.isnan(high) | varies_by_rounding(X, high, low)
    record.drop(names[constant], "constant")
    return ~constant, np.maximum(abs(high), abs(low))


def decompose(
    panel: pd.DataFrame,
    demean: bool,
    standardize: bool,
    seed: int,
    record: Record,
    ordered: bool | None = None,
) -> Prepared:
    """Scale the series, fill any gaps, drop the redundant, and take the eigenvalues."""
    require_enough(panel.shape, record)
    X = panel.to_numpy()
    names = panel.columns
    varying, size = _varying(X, names, record)
    if not varying.all():
        X = X[:, varying]
        names = names[varying]
        size = size[varying]
        require_enough(X.shape, record)
    scaled = _Scaled(*standardized(X, demean=demean), names)
    precision = float(np.finfo(float).eps * np.median(size / scaled.deviations))

    has_gaps = bool(np.isnan(scaled.Z.sum()))
    scaled = scaled.only(
        _originals(np.nan_to_num(scaled.Z) if has_gaps else scaled.Z, names, record)
    )
    if has_gaps:
        scaled = _imputed(scaled, demean, seed, record, ordered)

    data = _prepared(scaled, panel.index, demean, standardize)
    l = _positive_eigenvalues(data, precision)
    if len(l) < data.spectrum.size:
        needed = redundancy.independent_series(scaled.Z, len(l), data.spectrum.size)
        if needed is not None:
            _report_combinations(needed, len(l), scaled.names, record)
            scaled = scaled.only(needed)
            data = _prepared(scaled, panel.index, demean, standardize)
        elif has_no_noise(scaled.Z, l, demean):
            data = replace(data, exact_rank=len(l))
        else:
            record.warnings.append(_about_lost_rank(scaled.Z, len(l), demean))
    if data.exact_rank is None:
        _warn_of_scales(data.spectrum, len(l), None if standardize else scaled, record)
    record.note_scaling(demean, standardize)
    scales = scaled.deviations if standardize else np.full(len(scaled.names), data.unit)
    return replace(data, means=_means(panel, scaled, demean), scales=scales)


def _means(panel: pd.DataFrame, scaled: "_Scaled", demean: bool) -> Floats:
    """What was taken from each series. Filled gaps count in it, so it is found from one value."""
    if not demean:
        return np.zeros(len(scaled.names))
    X = panel.to_numpy()
    columns = panel.columns.get_indexer(scaled.names)
    rows = np.isfinite(X).argmax(axis=0)[columns]
    with np.errstate(over="ignore"):
        return X[rows, columns] - scaled.Z[rows, np.arange(len(rows))] * scaled.deviations


class _Scaled(NamedTuple):
    """Standardised series, with their standard deviations and names."""

    Z: Floats
    deviations: Floats
    names: pd.Index

    def only(self, keep: np.ndarray) -> "_Scaled":
        if keep.all():
            return self
        return _Scaled(self.Z[:, keep], self.deviations[keep], self.names[keep])


def _prepared(scaled: _Scaled, periods: pd.Index, demean: bool, standardize: bool) -> Prepared:
    X, unit = (scaled.Z, 1.0) if standardize else in_own_units(scaled.Z, scaled.deviations)
    matrix = gram(X)
    spectrum = Spectrum.from_gram(matrix, X.shape[1], len(X), demeaned=demean)
    return Prepared(X, scaled.Z, periods, scaled.names, matrix, spectrum, unit, exact_rank=None)


def _positive_eigenvalues(data: Prepared, precision: float) -> Floats:
    l = data.spectrum.eigenvalues
    if data.X is not data.standardized and l[-1] < max(1e-9, precision**2) * l[0]:
        # Rank that is lost only to units is not lost.
        Z = data.standardized
        T, N = data.X.shape
        l = Spectrum.from_gram(gram(Z), N, T, demeaned=data.spectrum.demeaned).eigenvalues
    return l[: redundancy.numerical_rank(l, precision)]


def _about_lost_rank(Z: Floats, rank: int, demean: bool) -> Note | str:
    repeats = len(Z) - count_distinct_rows(Z)
    if rank >= len(Z) - repeats - demean:
        return Note(Kind.REPEATED_ROWS, rank=rank, count=repeats)
    return (
        f"The panel has rank {rank} only, as when its series are interpolated or smoothed from "
        "fewer. That rank is no count of factors, and criteria that expect noise in every series "
        "may count too many."
    )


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
        record.warnings.append(Note(Kind.DEPENDENT_ROWS, rank=rank))
    elif keep.mean() < 0.9:
        record.warnings.append(
            f"The {len(names)} series have rank {rank}, so factors were counted among {rank} "
            f"independent ones. If the panel is meant to have no noise, the count is {rank}."
        )


def _imputed(
    scaled: _Scaled, demean: bool, seed: int, record: Record, ordered: bool | None
) -> _Scaled:
    rows = np.arange(len(scaled.Z))
    if not (_shows_order(scaled.Z) if ordered is None else ordered):
        # Each row then gets the same draws wherever it stands.
        rows = np.argsort(np.nansum(scaled.Z**2, axis=1))
    missing = np.isnan(scaled.Z[rows])
    Z, k, settled = impute(scaled.Z[rows], demean=demean)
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
    Z, change = standardized(with_noise(Z, missing, k, demean=demean, seed=seed), demean=demean)
    with np.errstate(over="ignore"):
        deviations = np.minimum(scaled.deviations * change, np.finfo(float).max)
    return _Scaled(Z[np.argsort(rows)], deviations, scaled.names)


def _warn_of_scales(
    spectrum: Spectrum, rank: int, unscaled: _Scaled | None, record: Record
) -> None:
    """`unscaled` is given if the series are counted in their own units."""
    if unscaled and (large := unscaled.deviations / 10 > np.median(unscaled.deviations)).any():
        record.warnings.append(
            f"The series differ widely in scale ({listing(unscaled.names[large])}: over 10 times "
            "the median standard deviation), and a large series passes for a factor. Standardise "
            "them."
        )
    elif spectrum.eigenvalues[int(0.9 * (min(rank, spectrum.size) - 1))] == 0:
        record.warnings.append(
            "Many eigenvalues are at the level of rounding, so there is little noise to compare "
            "factors with. Smoothed or interpolated series do this; use the raw ones."
        )
