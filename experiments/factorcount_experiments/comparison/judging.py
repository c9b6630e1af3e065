"""The tests behind a verdict."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from factorcount_experiments.analysis.shifts import Shift, by_stream
from factorcount_experiments.comparison import losses
from factorcount_experiments.comparison.cells import Change
from factorcount_experiments.comparison.losses import MAE, MISSES
from factorcount_experiments.designs.cell import describe
from factorcount_experiments.scoring.metrics import printed


@dataclass(frozen=True)
class Test:
    z: float  # positive is worse
    text: str  # where, and the figure
    has_direction: bool = True  # if not, either sign only means that the runs differ


def tests(changes: Sequence[Change]) -> Iterator[Test]:
    """Every test that could have gone either way: per cell, and over all cells."""
    moved = [change for change in changes if change.changed]
    for change in moved:
        for loss, shift in change.shifts.items():
            if shift.null_error:
                yield Test(
                    shift.z,
                    f"in {describe(*change.cell)}: {effect(loss, shift)}",
                    losses.has_direction(loss),
                )
    if not moved or len(changes) == 1:
        return
    for loss, shift in overall(changes).items():
        if shift.null_error:
            yield Test(
                shift.z,
                f"on average over the cells: {effect(loss, shift)}",
                losses.has_direction(loss),
            )
            yield from _by_side(loss, [c.shifts[loss] for c in moved if loss in c.shifts])


def _by_side(loss: str, shifts: list[Shift]) -> Iterator[Test]:
    """Gains in some cells and losses in others cancel in the mean, so each side is summed apart.

    Of m cells that did not change, Binomial(m, 1/2) fall on a side, and their z^2 sum to a
    chi-square with that many degrees of freedom.
    """
    from scipy.special import bdtr, chdtrc, ndtri  # slow to import

    # Cells that share their random numbers count as one.
    shifts = [Shift.mean_of(group) for group in by_stream(shifts)]
    m = sum(bool(shift.null_error) for shift in shifts)
    weights = np.diff(bdtr(np.arange(m + 1), m, 0.5))
    for sign in (1, -1):
        if len(side := [shift for shift in shifts if sign * shift.z > 0]) > 1:
            p = weights @ chdtrc(np.arange(1, m + 1), sum(shift.z**2 for shift in side))
            text = f"in {len(side)} cells taken together: {effect(loss, Shift.mean_of(side))}"
            yield Test(
                sign * max(-float(ndtri(max(p, 1e-300))), 0), text, losses.has_direction(loss)
            )


def deciding(own: Sequence[Test], critical: float) -> list[Test]:
    """The strongest test each for worse, better and different, of those that pass."""
    passing = sorted((test for test in own if abs(test.z) > critical), key=lambda t: -abs(t.z))
    worse = [test for test in passing if test.has_direction and test.z > 0]
    better = [test for test in passing if test.has_direction and test.z < 0]
    different = [test for test in passing if not test.has_direction]
    return worse[:1] + better[:1] + different[:1]


def overall(changes: Sequence[Change]) -> dict[str, Shift]:
    compared = sorted({loss for change in changes for loss in change.shifts})
    return {
        loss: Shift.mean_of([change.shifts[loss] for change in changes if loss in change.shifts])
        for loss in compared
    }


def effect(loss: str, shift: Shift) -> str:
    if loss == MISSES:
        return f"hit rate {-shift.difference:+z.4f} ({shift.error:.4f})"
    if loss == MAE:
        return f"MAE {100 * shift.difference:+z.3g}% ({100 * shift.error:.2g}%)"
    value, error = printed(loss, losses.sign(loss) * shift.difference, shift.error, 4, "+")
    if losses.is_distance(loss):
        aim = "its level" if loss.endswith("coverage") else "zero"
        return f"distance of {loss} from {aim} {value} ({error})"
    return f"{loss} {value} ({error})"
