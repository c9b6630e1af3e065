"""What two runs are compared on. A loss is a mean over replications, and less of it is better."""

from collections.abc import Collection

from factorcount_experiments.scoring.metrics import measure_of

MISSES = "misses"
DISTANCE = "distance from the true count"
MAE = "MAE"
NO_ANSWER = "no answer"

_JUDGED = ("mae", "bias", "coverage", "width", "trace_r2", "mse", "reject_05")


def is_loss(metric: str, metrics: Collection[str]) -> bool:
    """Whether a metric of a named output is judged. A mean is, only for want of a truth."""
    output, dot, measure = metric.rpartition(".")
    if measure == "mean":
        return not {f"{output}{dot}hit_rate", f"{output}.mae"} & set(metrics)
    return measure in _JUDGED and metric != "mae"  # the noise variance's is relative: MAE


def is_distance(loss: str) -> bool:
    return measure_of(loss).better == "nearer"


def sign(loss: str) -> int:
    """What turns the metric of this name into a loss."""
    return -1 if measure_of(loss).better == "higher" else 1


def has_direction(loss: str) -> bool:
    """A rejection rate has none: it should be low under the null, and high elsewhere."""
    return loss in (MISSES, DISTANCE, MAE, NO_ANSWER) or measure_of(loss).better is not None
