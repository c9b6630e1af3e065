"""Which series and periods to keep of a panel with gaps."""

from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from factorcount.cells.dates import show
from factorcount.errors import InputError
from factorcount.record import Kind, Note, Record
from factorcount.words import plural

Missing = Literal["balance", "drop-series", "drop-periods", "em"]
LEAST_OBSERVED = 0.25  # below this share, imputation would invent a series or period


def largest_block(seen: np.ndarray, *, fix_start: bool, fix_end: bool) -> tuple[int, int]:
    """The run of periods [first, stop) whose complete series hold the most values."""
    T, N = seen.shape
    widths = np.arange(1, N + 1)
    runs = np.zeros(N, dtype=np.int64)  # for how long each series has been observed
    best_area = 0
    best = 0, T
    for stop in range(1, T + 1):
        runs = np.where(seen[stop - 1], runs + 1, 0)
        if stop < T and (fix_end or seen[stop].all()):
            continue
        # The k longest runs that end here make a block as long as the k-th.
        lengths = np.sort(runs)[::-1]
        usable = (widths >= min(N, 3)) & (lengths >= 3)
        if fix_start:
            usable &= lengths == stop
        areas = np.where(usable, widths * lengths, 0)
        k = N - 1 - int(areas[::-1].argmax())  # of equal areas, the widest
        if areas[k] > 0 and areas[k] >= best_area:
            best_area = int(areas[k])
            best = stop - int(lengths[k]), stop
    return best


def largest_set(seen: np.ndarray) -> np.ndarray:
    """The series whose complete rows, wherever they stand, hold the most values.

    Series join one by one, each time the one that costs fewest rows, and the best stage is kept.
    No quick search can be sure of the very best set.
    """
    T, N = seen.shape
    rows = np.ones(T, dtype=bool)
    costs = (~seen).sum(axis=0).astype(float)
    stage = np.empty(N, dtype=int)  # at which each series joined
    areas = np.zeros(N)
    for k in range(N):
        j = int(costs.argmin())
        lost = rows & ~seen[:, j]
        rows &= ~lost
        costs -= (~seen[lost]).sum(axis=0)
        costs[j] = np.inf
        stage[j] = k
        if k + 1 >= min(N, 3) and rows.sum() >= 3:
            areas[k] = (k + 1) * rows.sum()
    return stage <= N - 1 - int(areas[::-1].argmax())  # of equal areas, the widest


def without_empty(panel: pd.DataFrame, record: Record) -> pd.DataFrame:
    seen = panel.notna().to_numpy()
    series = seen.any(axis=0)
    periods = seen.any(axis=1)
    record.drop(panel.columns[~series], "no values")
    if series.any() and not periods.all():
        record.steps.append(_dropped(Kind.DROPPED_EMPTY, panel.index[~periods]))
    return panel.iloc[periods, series]


def _dropped(kind: Kind, periods: pd.Index, **facts: float) -> Note:
    return Note(kind, count=len(periods), labels=list(map(show, periods)), **facts)


def resolve(
    panel: pd.DataFrame,
    missing: Missing | None,
    bounds: tuple[bool, bool],
    record: Record,
    ordered: bool = True,
) -> pd.DataFrame:
    """The part of the panel to use. `bounds` says whether a start and an end were given.

    Gaps remain only under ``em``.
    """
    seen = panel.notna().to_numpy()
    if seen.all():
        return panel
    if missing == "em":
        kept = _often_observed(panel, seen, record)
    elif missing == "drop-series" or (missing is None and all(bounds)):
        reason = "gaps in the window" if any(bounds) else "gaps"
        kept = _Kept(np.ones(len(seen), dtype=bool), np.asarray(seen.all(axis=0)), reason)
    elif missing == "drop-periods":
        kept = _complete_periods(panel, seen, record)
    elif ordered:
        kept = _balanced(panel, seen, missing, bounds, record)
    else:
        series = largest_set(seen)
        kept = _complete_periods(panel, seen[:, series], record)._replace(series=series)
    record.drop(panel.columns[~kept.series], kept.reason)
    _check_what_is_left(seen, kept.periods, kept.series, _advice(missing, ordered), record)
    return panel.iloc[kept.periods, kept.series]


class _Kept(NamedTuple):
    """Which periods and series stay, and the reason for dropping the other series."""

    periods: np.ndarray
    series: np.ndarray
    reason: str


def _often_observed(panel: pd.DataFrame, seen: np.ndarray, record: Record) -> _Kept:
    series = seen.mean(axis=0) >= LEAST_OBSERVED
    periods = seen[:, series].sum(axis=1) >= max(LEAST_OBSERVED * series.sum(), 1)
    if not periods.all():
        dropped = panel.index[~periods]
        record.steps.append(_dropped(Kind.DROPPED_SPARSE, dropped, share=LEAST_OBSERVED))
    return _Kept(periods, series, f"observed in under {LEAST_OBSERVED:.0%} of the periods")


def _complete_periods(panel: pd.DataFrame, seen: np.ndarray, record: Record) -> _Kept:
    complete = np.asarray(seen.all(axis=1))
    if not complete.all():
        record.steps.append(_dropped(Kind.DROPPED_WITH_GAPS, panel.index[~complete]))
    return _Kept(complete, np.ones(seen.shape[1], dtype=bool), "gaps")


def _balanced(
    panel: pd.DataFrame,
    seen: np.ndarray,
    missing: Missing | None,
    bounds: tuple[bool, bool],
    record: Record,
) -> _Kept:
    """The largest block; or by default the complete periods, if scattered gaps break it up."""
    T, N = seen.shape
    fix_start, fix_end = bounds if missing is None else (False, False)
    first, stop = largest_block(seen, fix_start=fix_start, fix_end=fix_end)
    series = np.asarray(seen[first:stop].all(axis=0))
    in_the_block = (stop - first) * series.sum()
    in_complete_periods = seen.all(axis=1).sum() * N
    if missing is None and not any(bounds) and in_complete_periods > 1.5 * in_the_block:
        return _complete_periods(panel, seen, record)
    ends = {"first": show(panel.index[first]), "last": show(panel.index[stop - 1])}
    record.steps.append(
        Note(Kind.KEPT_BLOCK, **ends, kept=stop - first, series=series.sum(), T=T, N=N)
    )
    periods = np.zeros(T, dtype=bool)
    periods[first:stop] = True
    return _Kept(periods, series, "gaps in the block kept")


def _advice(missing: Missing | None, ordered: bool) -> str:
    choose = "Choose another window with --start and --end (start=, end=)"
    if not ordered:
        choose = "Choose other series with --keep or --drop"
    fill = ', or fill the gaps with --missing em (missing="em")'
    return f"{choose}{'' if missing == 'em' else fill}."


def _check_what_is_left(
    seen: np.ndarray,
    periods: np.ndarray,
    series: np.ndarray,
    advice: str,
    record: Record,
) -> None:
    if series.sum() < min(2, len(series)) or periods.sum() < min(3, len(periods)):
        raise InputError(
            f"Missing values leave {plural(series.sum(), 'series')} and "
            f"{plural(periods.sum(), 'period')}, which is too few. {advice}"
        )
    if (share := seen[np.ix_(periods, series)].sum() / seen.sum()) < 0.5:
        record.warnings.append(
            f"Because of gaps, only {share:.0%} of the values are used. {advice}"
        )
