"""Which series and periods to keep of a panel with gaps."""

from typing import Literal

import numpy as np
import pandas as pd

from factorcount.errors import InputError
from factorcount.reading.cells.dates import show
from factorcount.reading.record import Record, listing, plural

Missing = Literal["balance", "drop-series", "drop-periods", "em"]
LEAST_OBSERVED = 0.25  # below this share, imputation would invent a series or period


def largest_block(seen: np.ndarray, *, fix_start: bool, fix_end: bool) -> tuple[int, int]:
    """The run of periods [first, stop) whose complete series hold the most values."""
    T, N = seen.shape
    series = np.arange(1, N + 1)
    runs = np.zeros(N, dtype=np.int64)
    best = (0, 0, T)
    for stop in range(1, T + 1):
        runs = (runs + 1) * seen[stop - 1]
        if (fix_end and stop < T) or (stop < T and seen[stop].all()):
            continue
        # The k longest runs that end here make a block as long as the k-th.
        lengths = np.sort(runs)[::-1]
        usable = (series >= min(N, 3)) & (lengths >= 3) & ((lengths == stop) | (not fix_start))
        areas = series * lengths * usable
        k = int(N - 1 - areas[::-1].argmax())
        if areas[k] > 0 and areas[k] >= best[0]:
            best = (int(areas[k]), stop - int(lengths[k]), stop)
    return best[1], best[2]


def without_empty(panel: pd.DataFrame, record: Record) -> pd.DataFrame:
    seen = panel.notna().to_numpy()
    series = seen.any(axis=0)
    periods = seen.any(axis=1)
    record.drop(panel.columns[~series], "no values")
    if series.any() and not periods.all():
        empty = panel.index[~periods]
        record.steps.append(
            f"Dropped {plural(len(empty), 'period')} with no values: {_some(empty)}."
        )
    return panel.iloc[periods, series]


def _some(periods: pd.Index) -> str:
    return listing(map(show, periods), limit=3)


def resolve(
    panel: pd.DataFrame, missing: Missing | None, bounds: tuple[bool, bool], record: Record
) -> pd.DataFrame:
    """The part of the panel to use. `bounds` says whether a start and an end were given.

    Gaps remain only under ``em``.
    """
    seen = panel.notna().to_numpy()
    if seen.all():
        return panel
    periods = np.ones(len(seen), dtype=bool)
    series = np.ones(seen.shape[1], dtype=bool)
    reason = "gaps"
    if missing == "em":
        series = seen.mean(axis=0) >= LEAST_OBSERVED
        periods = seen[:, series].sum(axis=1) >= max(LEAST_OBSERVED * series.sum(), 1)
        reason = f"observed in under {LEAST_OBSERVED:.0%} of the periods"
        if not periods.all():
            dropped = panel.index[~periods]
            record.steps.append(
                f"Dropped {plural(len(dropped), 'period')} with under {LEAST_OBSERVED:.0%} of the "
                f"series: {_some(dropped)}."
            )
    elif missing == "drop-series" or (missing is None and all(bounds)):
        series = seen.all(axis=0)
        reason = "gaps in the window" if any(bounds) else "gaps"
    elif missing == "drop-periods":
        periods = _complete_periods(panel, seen, record)
    else:
        fix_start, fix_end = bounds if missing is None else (False, False)
        first, stop = largest_block(seen, fix_start=fix_start, fix_end=fix_end)
        whole = seen[first:stop].all(axis=0)
        scattered = seen.all(axis=1).sum() * len(series) > 1.5 * (stop - first) * whole.sum()
        if missing is None and not any(bounds) and scattered:
            periods = _complete_periods(panel, seen, record)
        else:
            periods[:first] = periods[stop:] = False
            series = whole
            reason = "gaps in the block kept"
            record.steps.append(
                f"Kept the largest balanced block: {show(panel.index[first])} to "
                f"{show(panel.index[stop - 1])}, {stop - first:,} of {len(seen):,} periods and "
                f"{whole.sum():,} of {len(whole):,} series."
            )
    record.drop(panel.columns[~series], reason)
    _check_what_is_left(seen, periods, series, missing, record)
    return panel.iloc[periods, series]


def _complete_periods(panel: pd.DataFrame, seen: np.ndarray, record: Record) -> np.ndarray:
    complete = np.asarray(seen.all(axis=1))
    dropped = panel.index[~complete]
    record.steps.append(f"Dropped {plural(len(dropped), 'period')} with gaps: {_some(dropped)}.")
    return complete


def _check_what_is_left(
    seen: np.ndarray,
    periods: np.ndarray,
    series: np.ndarray,
    missing: Missing | None,
    record: Record,
) -> None:
    advice = "Choose another window with --start and --end (start=, end=)"
    advice += "." if missing == "em" else ', or fill the gaps with --missing em (missing="em").'
    if series.sum() < min(2, len(series)) or periods.sum() < min(3, len(periods)):
        raise InputError(
            f"Missing values leave {plural(series.sum(), 'series')} and "
            f"{plural(periods.sum(), 'period')}, which is too few. {advice}"
        )
    if (share := seen[np.ix_(periods, series)].sum() / seen.sum()) < 0.5:
        record.warnings.append(
            f"Because of gaps, only {share:.0%} of the values are used. {advice}"
        )
