"""The tests behind a verdict."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from factorcount_experiments.analysis.differences import Difference, by_stream
from factorcount_experiments.comparison.cells import Change, has_direction, is_distance, sign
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
        for loss, difference in change.differences.items():
            if difference.null_error:
                yield Test(
                    difference.z,
                    f"in {describe(*change.cell)}: {effect(loss, difference)}",
                    has_direction(loss),
                )
    if not moved or len(changes) == 1:
        return
    for loss, difference in overall(changes).items():
        if difference.null_error:
            yield Test(
                difference.z,
                f"on average over the cells: {effect(loss, difference)}",
                has_direction(loss),
            )
            yield from _by_side(loss, [c.differences[loss] for c in moved if loss in c.differences])


def _by_side(loss: str, differences: list[Difference]) -> Iterator[Test]:
    """Gains in some cells and losses in others cancel in the mean, so each side is summed apart.

    Of m cells that did not change, Binomial(m, 1/2) fall on a side, and their z^2 sum to a
    chi-square with that many degrees of freedom.
    """
    from scipy.special import bdtr, chdtrc, ndtri  # slow to import

    # Cells that share their random numbers count as one.
    differences = [Difference.mean_of(group) for group in by_stream(differences)]
    m = sum(bool(difference.null_error) for difference in differences)
    weights = np.diff(bdtr(np.arange(m + 1), m, 0.5))
    for way in (1, -1):
        if len(side := [difference for difference in differences if way * difference.z > 0]) > 1:
            p = weights @ chdtrc(np.arange(1, m + 1), sum(difference.z**2 for difference in side))
            text = f"in {len(side)} cells taken together: {effect(loss, Difference.mean_of(side))}"
            yield Test(way * max(-float(ndtri(max(p, 1e-300))), 0), text, has_direction(loss))


def deciding(candidates: Sequence[Test], critical: float) -> list[Test]:
    """The strongest test each for worse, better and different, of those that pass."""
    passing = sorted(
        (test for test in candidates if abs(test.z) > critical), key=lambda t: -abs(t.z)
    )
    worse = [test for test in passing if test.has_direction and test.z > 0]
    better = [test for test in passing if test.has_direction and test.z < 0]
    different = [test for test in passing if not test.has_direction]
    return worse[:1] + better[:1] + different[:1]


def overall(changes: Sequence[Change]) -> dict[str, Difference]:
    compared = sorted({loss for change in changes for loss in change.differences})
    return {
        loss: Difference.mean_of(
            [change.differences[loss] for change in changes if loss in change.differences]
        )
        for loss in compared
    }


def effect(loss: str, difference: Difference) -> str:
    if loss == "hit_rate":
        return f"hit rate {-difference.value:+z.4f} ({difference.error:.4f})"
    if loss == "mae":
        return f"MAE {100 * difference.value:+z.3g}% ({100 * difference.error:.2g}%)"
    value, error = printed(loss, sign(loss) * difference.value, difference.error, 4, "+")
    if is_distance(loss):
        aim = "its level" if loss.endswith("coverage") else "zero"
        return f"distance of {loss} from {aim} {value} ({error})"
    return f"{loss} {value} ({error})"
