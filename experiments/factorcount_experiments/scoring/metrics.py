"""What tables, figures and comparisons need to know of a metric, given its name.

The metrics of a named output are called OUTPUT.MEASURE, as in mu.bias. Those of a count and of the
noise variance are the measure alone.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

from factorcount.words import figure

LEVELS = {"01": 0.01, "05": 0.05, "10": 0.10}  # of a test, by the ending of the metric's name


QUANTILES = {"median": 0.5, "q05": 0.05, "q25": 0.25, "q75": 0.75, "q95": 0.95}  # in the summary
USUAL_LEVEL = 0.95  # of an interval, unless the estimator returns NAME_level
SUCCESS_RATE = "success_rate"  # right counts among all replications; the hit rate is among answers


# Two further scores, which no summary has.
DISTANCE = "distance from the true count"
NO_ANSWER = "no answer"


@dataclass(frozen=True)
class Measure:
    title: str
    digits: int = 3
    is_share: bool = False
    # None where that depends on the design: a test should reject under the alternative alone.
    # "nearer" is to its `aim`: zero for a bias, and the interval's level for a coverage.
    better: Literal["higher", "lower", "nearer"] | None = None
    is_main: bool = False  # whether reports lead with it, and `mcse=` waits for it


MEASURES = {
    "hit_rate": Measure("Hit rate", is_share=True, better="higher", is_main=True),
    SUCCESS_RATE: Measure("Success rate", is_share=True, better="higher"),
    DISTANCE: Measure("Distance from the true count", better="lower"),
    NO_ANSWER: Measure("No answer", is_share=True, better="lower"),
    "under_rate": Measure("Too few", is_share=True, better="lower"),
    "over_rate": Measure("Too many", is_share=True, better="lower"),
    "log10_mae": Measure("log10 mean absolute error", better="lower", is_main=True),
    "mean": Measure("Mean", digits=2),
    "sd": Measure("Standard deviation", digits=2),
    "median": Measure("Median"),
    "bias": Measure("Bias", digits=4, better="nearer"),
    "mae": Measure("Mean absolute error", digits=4, better="lower"),
    "rmse": Measure("Root mean squared error", digits=4, better="lower"),
    "coverage": Measure("Coverage", is_share=True, better="nearer", is_main=True),
    "width": Measure("Mean width", better="lower"),
    "trace_r2": Measure("Trace R\u00b2", better="higher", is_main=True),
    "trace_r2_sw": Measure("Stock and Watson's trace R\u00b2", better="higher"),
    "mse": Measure("Mean squared error", digits=4, better="lower", is_main=True),
}
for _per_cent in range(1, 100):
    MEASURES[f"q{_per_cent:02}"] = Measure(f"{_per_cent}% quantile")
for _ending, _level in LEVELS.items():
    MEASURES[f"reject_{_ending}"] = Measure(
        f"Rejection rate at {_level:.0%}", is_share=True, is_main=_level == 0.05
    )
    MEASURES[f"power_{_ending}"] = Measure(
        f"Size-adjusted power at {_level:.0%}", is_share=True, better="higher"
    )


def measure_of(metric: str) -> Measure:
    """A user's own metric gets the defaults, with its name for a title."""
    if (count := chosen_count(metric)) is not None:
        return Measure(f"Share with a count of {count}", is_share=True)
    name = metric.rpartition(".")[2]
    return MEASURES.get(name, Measure(name))


def has_units(metric: str) -> bool:
    """Whether its size depends on the model's units, so that no fixed digits suit it."""
    unitless = metric in ("mean", "sd", "log10_mae") or "trace_r2" in metric
    return not (unitless or measure_of(metric).is_share)


def printed(metric: str, value: float, error: float, digits: int, sign: str = "") -> list[str]:
    """A value and its error, with more than `digits` after the point if they are too small."""
    if not has_units(metric):
        return [f"{value:{sign}z.{digits}f}", f"{error:.{digits}f}"]
    return [figure(value, digits, error, sign), figure(error, digits, abs(value))]


def level_of_quantile(metric: str) -> float | None:
    """0.05 for beta.q05, and 0.5 for the median."""
    measure = metric.rpartition(".")[2]
    return int(measure[1:]) / 100 if re.fullmatch(r"q\d\d", measure) else QUANTILES.get(measure)


def split_element(name: str) -> tuple[str, str]:
    """beta[2].bias is beta.bias of the element 2, and count[2].mean is mean of that element."""
    match = re.fullmatch(r"(\w+)\[(.*)\]([\w.]*)", name)
    if not match:
        return name, ""
    return (match[1] + match[3]).removeprefix("count."), match[2]


def with_element(metric: str, element: object) -> str:
    """The inverse of `split_element`."""
    if element == "":
        return metric
    output, _, measure = metric.rpartition(".")
    return f"{output or 'count'}[{element}].{measure}"


def chosen_count(metric: str) -> int | None:
    """The K of count_K, which is the share of the answers that are K."""
    stem, _, number = metric.partition("_")
    return int(number) if stem == "count" and number.isdecimal() else None


def aim(metric: str, values: Mapping[str, float]) -> float:
    """What a bias or a coverage should be. `values` are the estimator's other metrics."""
    output, _, measure = metric.rpartition(".")
    if measure != "coverage":
        return 0.0
    name, element = split_element(output)
    stated = f"{name}_level.mean"
    return values.get(with_element(stated, element), values.get(stated, USUAL_LEVEL))


def title(metric: str) -> str:
    output, _, name = metric.rpartition(".")
    if name not in MEASURES:
        return metric
    if metric == "mean":
        return "Mean count"
    if output in ("", "p_value"):
        return MEASURES[name].title
    return f"{MEASURES[name].title}: {output}"


def main_metrics(metrics: Iterable[str]) -> list[str]:
    """The metrics that sum up each output, of those that a run has."""
    present = list(dict.fromkeys(metrics))

    def is_main(metric: str) -> bool:
        output, dot, name = metric.rpartition(".")
        if name in ("bias", "rmse"):
            return bool(output)  # the noise variance has log10_mae
        if name == "mean":  # all there is to say without a truth
            of_its_level = f"{output.removesuffix('_level')}.coverage"
            return not {f"{output}{dot}hit_rate", f"{output}.bias", of_its_level} & set(present)
        return measure_of(metric).is_main

    return sorted(filter(is_main, present), key=lambda metric: ("." in metric, metric))
