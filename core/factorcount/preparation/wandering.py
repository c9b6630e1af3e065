"""What `transform="auto"` does: it differences series that wander, in logs if that suits them."""

from typing import NamedTuple

import numpy as np

from factorcount.spectrum import Counts, Floats, autocorrelations
from factorcount.standardizing import standardized

LEVEL, CHANGE, LOG_CHANGE = 1, 2, 5  # FRED's codes

# With r a series' autocorrelation, T (1 - r) stays bounded in a random walk, and is under 20 in
# about 99 of 100. The bounds on r itself serve short panels.
_WANDERS = 20, 0.6
_CALM = 60, 0.5
_FEW = 0.1  # of the series
_FEWEST_PERIODS = 10
_LOG_EVIDENCE = 2.0  # a gain in log likelihood


class _Kinds(NamedTuple):
    wanders: np.ndarray
    calm: np.ndarray

    @property
    def doubtful(self) -> np.ndarray:
        return ~(self.wanders | self.calm)


def codes_for(X: Floats) -> Counts:
    """A code for each series of X, which may have gaps.

    A factor's level in some series and its change in others would count twice. So all series are
    treated alike, unless they are plainly of two kinds.
    """
    codes = np.full(X.shape[1], LEVEL)
    has_values = np.isfinite(X).sum(axis=0) >= _FEWEST_PERIODS
    judged = has_values & (np.fmax.reduce(X, axis=0) > np.fmin.reduce(X, axis=0))
    if not judged.any() or np.isinf(X).any():
        return codes
    Z = standardized(X if judged.all() else X[:, judged])[0]
    kinds = _kinds(Z)
    about_lines = _about_lines(Z)
    mostly_trend = np.nansum(about_lines**2, axis=0) < np.nansum(Z**2, axis=0) / 2
    moving = kinds.wanders | mostly_trend
    if moving.mean() < _FEW or moving.sum() <= (kinds.doubtful & ~moving).sum():
        return codes
    codes[:] = CHANGE
    if _are_two_kinds(kinds, about_lines):
        codes[np.flatnonzero(judged)[kinds.calm]] = LEVEL
    differenced = codes == CHANGE
    positive = differenced & ~(X <= 0).any(axis=0)
    # A series that is positive by chance, among many that are not, is one of their kind.
    are_amounts = positive.sum() > differenced.sum() / 2 and (positive & judged).any()
    if are_amounts and np.median(_gain_from_logs(X[:, positive & judged])) > _LOG_EVIDENCE:
        codes[positive] = LOG_CHANGE
    return codes


def in_words(codes: Counts) -> str:
    """What was done, and what the factors are then factors of."""
    changed, logged = (codes != LEVEL).sum(), (codes == LOG_CHANGE).sum()
    which = "The series" if changed == len(codes) else f"{changed} of the {len(codes)} series"
    how = " in logs" if logged == changed else f", {logged} of them in logs" if logged else ""
    of_what = "growth rates" if logged == changed else "changes"
    if changed < len(codes):
        of_what += " and the other series' levels"
    return (
        f"{which} wander, so they were differenced{how}: what is counted is common to their "
        f'{of_what}. To count in levels, give --transform none (transform="none").'
    )


def _kinds(Z: Floats) -> _Kinds:
    T = np.isfinite(Z).sum(axis=0)
    r = _autocorrelations(Z)
    wanders = (T * (1 - r) < _WANDERS[0]) & (r > _WANDERS[1])
    return _Kinds(wanders, calm=(T * (1 - r) > _CALM[0]) | (r < _CALM[1]))


def _autocorrelations(Z: Floats) -> Floats:
    """From the changes between each series' successive values, so that a gap is passed over."""
    if np.isfinite(Z.sum()):
        return autocorrelations(Z)
    closed_up = np.take_along_axis(Z, np.isnan(Z).argsort(axis=0, stable=True), axis=0)
    return 1 - np.nansum(np.diff(closed_up, axis=0) ** 2, axis=0) / np.nansum(Z**2, axis=0) / 2


def _about_lines(Z: Floats) -> Floats:
    """Each demeaned series less its linear trend."""
    time = np.arange(len(Z))[:, None] + (0 * Z if np.isnan(Z.sum()) else 0.0)
    time -= np.nanmean(time, axis=0)
    return Z - np.nansum(time * Z, axis=0) / np.nansum(time**2, axis=0) * time


def _are_two_kinds(kinds: _Kinds, about_lines: Floats) -> bool:
    """Whether many series are calm, few are doubtful, and the others wander about their trends."""
    if kinds.calm.mean() < _FEW or kinds.doubtful.sum() > kinds.calm.sum() / 2:
        return False
    with np.errstate(invalid="ignore"):  # a straight line leaves nothing
        return bool(_kinds(about_lines).wanders.sum() > kinds.wanders.sum() / 3)


def _gain_from_logs(X: Floats) -> Floats:
    """For each series, Box and Cox's log likelihood of its changes in logs, less that in levels."""
    logs = np.log(X)
    in_mean_units = np.exp(logs - np.nanmean(logs, axis=0))  # so the Jacobian is 1
    squares = []
    for changes in (np.diff(in_mean_units, axis=0), np.diff(logs, axis=0)):
        count = np.isfinite(changes).sum(axis=0)
        mean = np.nansum(changes, axis=0) / np.maximum(count, 1)
        squares.append(np.nansum((changes - mean) ** 2, axis=0) + np.finfo(float).tiny)
    return count / 2 * (np.log(squares[0]) - np.log(squares[1]))
