"""The kinds of output. The name under which an estimator returns a value decides its kind."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from math import isfinite
from numbers import Real
from typing import Any

import numpy as np

from factorcount.spectrum import Floats
from factorcount_experiments.scoring import statistics
from factorcount_experiments.scoring.metrics import LEVELS, QUANTILES, split_element
from factorcount_experiments.scoring.statistics import Statistic

Metrics = dict[str, Statistic]

ARRAY = " array"


class OutputError(ValueError):
    """An estimator returned something that cannot be scored."""


class NoValueError(OutputError):
    """One output has no usable value, as when it is NaN. The others of that call still count."""


@dataclass(frozen=True)
class Output:
    """Any number, set against the truth of the same name if there is one.

    `values` and `truths` have one entry for each replication. A truth that is not given is NaN.
    """

    name: str

    needs_truth = False  # whether a user is told when there is none

    @property
    def truth(self) -> str | None:
        """The name of the truth that it is scored against."""
        return self.name

    @property
    def parts(self) -> tuple[str, ...]:
        """The names under which it is returned and stored."""
        return (self.name,)

    def stored(self, value: Any, truth: Any) -> tuple[float, float]:
        """The estimate and the truth that are kept of one replication."""
        number = self._number(value)
        if truth is not None and not isinstance(truth, int | float) and np.ndim(truth) > 0:
            raise OutputError(f"returned one number as {self.name}, whose truth is an array")
        return number, np.nan if truth is None else float(truth)

    def metrics(self, values: Floats, truths: Floats) -> Metrics:
        """By their names in summary.csv."""
        metrics = {"mean": statistics.mean(values), "sd": statistics.standard_deviation(values)}
        metrics |= {name: statistics.quantile(values, p) for name, p in QUANTILES.items()}
        if is_given(truths):
            metrics |= _errors(values - truths)
        return self._named(metrics)

    def scores(self, values: Floats, truths: Floats) -> dict[str, Floats]:
        """For each metric that is a mean, the values that it is the mean of.

        The first is the one on which estimators are compared.
        """
        if not is_given(truths):
            return self._named({"mean": values})
        errors = values - truths
        return self._named({"mae": abs(errors), "bias": errors, "mean": values})

    def influences(self, values: Floats, truths: Floats) -> dict[str, Floats]:
        """For every metric, values whose mean moves with it, by the delta method."""
        influences = self.scores(values, truths)
        for metric in self.metrics(values, truths).keys() - influences.keys():
            if (p := QUANTILES.get(metric.rpartition(".")[2])) is not None:
                influences[metric] = (values > np.quantile(values, p)).astype(float)
                continue
            errors = values - (values.mean() if metric.endswith("sd") else truths)
            influences[metric] = abs(errors) if metric == "log10_mae" else errors**2
        return influences

    def _named(self, by_measure: dict[str, Any]) -> dict[str, Any]:
        return {f"{self.name}.{measure}": value for measure, value in by_measure.items()}

    def _number(self, value: Any) -> float:
        if isinstance(value, np.ndarray | np.bool_) and value.size == 1:
            value = value.item()
        if isinstance(value, float | Real) and isfinite(value):
            return float(value)
        if isinstance(value, np.ndarray):
            raise OutputError(f"returned an array as {self.name}, which must be one number")
        raise NoValueError(f"returned {value} as {self.name}, not a finite number")


class Count(Output):
    needs_truth = True

    def stored(self, value: Any, truth: Any) -> tuple[float, float]:
        number, truth = super().stored(value, truth)
        if number < 0 or not number.is_integer():
            raise OutputError(
                f"returned {value}, not a count. Return any other number under a name, as in "
                "{'share': 0.4}; a noise estimator takes `n_factors`, or is given with "
                "`kind: noise`"
            )
        return number, truth

    def metrics(self, values: Floats, truths: Floats) -> Metrics:
        metrics = {"mean": statistics.mean(values), "sd": statistics.standard_deviation(values)}
        if is_given(truths):
            metrics["hit_rate"] = statistics.share(values == truths)
            metrics["under_rate"] = statistics.share(values < truths)
            metrics["over_rate"] = statistics.share(values > truths)
        return self._named(metrics)

    def scores(self, values: Floats, truths: Floats) -> dict[str, Floats]:
        scores = {}
        if is_given(truths):
            scores["hit_rate"] = (values == truths).astype(float)
            scores["under_rate"] = (values < truths).astype(float)
            scores["over_rate"] = (values > truths).astype(float)
        return self._named(scores | {"mean": values})

    def _named(self, by_measure: dict[str, Any]) -> dict[str, Any]:
        """Those of a lone count are the measures alone."""
        return by_measure if self.name == "count" else super()._named(by_measure)


class AllRight(Output):
    """1 if every element of a vector of counts is right, and else 0."""

    def metrics(self, values: Floats, truths: Floats) -> Metrics:
        return self._named({"hit_rate": statistics.share(values)})

    def scores(self, values: Floats, truths: Floats) -> dict[str, Floats]:
        return self._named({"hit_rate": values})


class NoiseVariance(Output):
    """The one number of a noise estimator."""

    @property
    def truth(self) -> str:
        return "noise_variance"

    def metrics(self, values: Floats, truths: Floats) -> Metrics:
        metrics = _errors(values - truths)
        return metrics | {"log10_mae": statistics.log10(metrics["mae"])}

    def scores(self, values: Floats, truths: Floats) -> dict[str, Floats]:
        return {"mae": abs(values - truths), "bias": values - truths}


class PValue(Output):
    """A test rejects where its p-value is at most the level."""

    @property
    def truth(self) -> None:
        return None

    def stored(self, value: Any, truth: Any) -> tuple[float, float]:
        number = self._number(value)
        if not 0 <= number <= 1:
            raise NoValueError(f"returned {number} as {self.name}, which is not between 0 and 1")
        return number, np.nan

    def metrics(self, values: Floats, truths: Floats) -> Metrics:
        scores = self.scores(values, truths)
        return {metric: statistics.share(rejects) for metric, rejects in scores.items()}

    def scores(self, values: Floats, truths: Floats) -> dict[str, Floats]:
        rejects = {f"reject_{end}": values <= LEVELS[end] for end in ("05", "01", "10")}
        return self._named(
            {measure: is_rejected.astype(float) for measure, is_rejected in rejects.items()}
        )


class Interval(Output):
    """NAME_low and NAME_high. `values` has a column for each."""

    needs_truth = True

    @property
    def parts(self) -> tuple[str, ...]:
        return f"{self.name}_low", f"{self.name}_high"

    def _number(self, value: Any) -> float:
        if isinstance(value, Real) and np.isinf(float(value)):
            return float(value)  # a one-sided interval
        return Output(" or ".join(self.parts))._number(value)

    def metrics(self, values: Floats, truths: Floats) -> Metrics:
        metrics = {}
        for metric, scores in self.scores(values, truths).items():
            statistic = statistics.mean if metric.endswith(".width") else statistics.share
            metrics[metric] = statistic(scores)
        return metrics

    def scores(self, values: Floats, truths: Floats) -> dict[str, Floats]:
        low, high = values.T
        scores = {}
        if is_given(truths):
            scores["coverage"] = ((low <= truths) & (truths <= high)).astype(float)
        if np.isfinite(values).all():
            scores["width"] = high - low
        return self._named(scores)


class _Array(Output):
    """It is scored where it is computed, and only the score is stored."""

    needs_truth = True
    measure = ""

    def score(self, estimate: Floats, truth: Floats) -> float:
        raise NotImplementedError

    def stored(self, value: Any, truth: Any) -> tuple[float, float]:
        estimate = self._matrix(value)
        if truth is None:
            return np.nan, np.nan
        return self.score(estimate, self._matrix(truth)), np.nan

    def metrics(self, values: Floats, truths: Floats) -> Metrics:
        return {
            name: statistics.mean(scores) for name, scores in self.scores(values, truths).items()
        }

    def scores(self, values: Floats, truths: Floats) -> dict[str, Floats]:
        return self._named({self.measure: values}) if is_given(values) else {}

    def _matrix(self, value: Any) -> Floats:
        matrix = np.asarray(value, dtype=float)
        if matrix.ndim not in (1, 2) or not np.isfinite(matrix).all():
            raise NoValueError(f"{self.truth} must be a matrix of finite numbers")
        return matrix[:, None] if matrix.ndim == 1 else matrix


class FactorSpace(_Array):
    measure = "trace_r2"

    def score(self, estimate: Floats, truth: Floats) -> float:
        """tr(F' P F) / tr(F' F), where P projects on the estimate: how much of the truth it spans.

        This is the form of Doz, Giannone and Reichlin (2012). A redundant factor cannot lower it.
        """
        if len(estimate) != len(truth):
            raise OutputError(f"returned {self.truth} with {len(estimate)} rows, not {len(truth)}")
        if not truth.any():
            return 1.0  # without factors, nothing is missed
        if estimate.shape[1] == 0:
            return 0.0
        fitted = estimate @ np.linalg.lstsq(estimate, truth)[0]
        return float((fitted**2).sum() / (truth**2).sum())


class FactorsExplained(FactorSpace):
    """Stock and Watson's (2002) trace R^2, in which the estimate and the truth change places.

    It is the share of the estimate that the truth spans, so a redundant factor lowers it.
    """

    measure = "trace_r2_sw"

    def score(self, estimate: Floats, truth: Floats) -> float:
        if not estimate.any():
            return float(not truth.any())
        return super().score(truth, estimate)

    def _named(self, by_measure: dict[str, Any]) -> dict[str, Any]:
        return {f"{FACTORS.name}.{measure}": value for measure, value in by_measure.items()}


class CommonComponent(_Array):
    measure = "mse"

    def _matrix(self, value: Any) -> Floats:
        array = np.asarray(value, dtype=float)
        if not np.isfinite(array).all():
            raise NoValueError(f"{self.truth} must be an array of finite numbers")
        return array

    def score(self, estimate: Floats, truth: Floats) -> float:
        if estimate.shape != truth.shape:
            raise OutputError(
                f"returned {self.truth} with the shape {estimate.shape}, not {truth.shape}"
            )
        return float(((estimate - truth) ** 2).mean())


class _OfAnyName(_Array):
    """Its score is stored as "NAME array", since a number may have any name."""

    @property
    def truth(self) -> str:
        return self.name.removesuffix(ARRAY)

    def _named(self, by_measure: dict[str, Any]) -> dict[str, Any]:
        return {f"{self.truth}.{measure}": value for measure, value in by_measure.items()}


class AnyArray(_OfAnyName, CommonComponent):
    """Scored as the common component is."""


class Loadings(_OfAnyName, FactorSpace):
    """N x k, and scored as factors are."""


COUNT = Count("count")
NOISE = NoiseVariance("noise variance")  # no output of a user's has a space in its name
FACTORS = FactorSpace("factors")
FACTORS_EXPLAINED = FactorsExplained("factors explained")  # stored beside FACTORS
COMMON = CommonComponent("common")
LOADINGS = Loadings(f"loadings{ARRAY}")
ALL_RIGHT = AllRight("count[all]")

# What an estimator's `kind` says of the one number that it returns.
KINDS: dict[str, Output] = {"count": COUNT, "noise": NOISE}


@lru_cache(maxsize=4096)
def output_of(part: str) -> Output:
    """The output that a returned or stored name belongs to. An element is NAME[ELEMENT]."""
    for output in (COUNT, NOISE, FACTORS, FACTORS_EXPLAINED, COMMON, LOADINGS, ALL_RIGHT):
        if part == output.name:
            return output
    if part.endswith(ARRAY):
        return AnyArray(part)
    if part.startswith("count[") and part.endswith("]"):
        return Count(part)
    if split_element(part)[0].endswith("p_value"):
        return PValue(part)
    name, _, end = part.rpartition("_")
    if name and end in ("low", "high"):
        return Interval(name)
    return Output(part)


def outputs_of(parts: Iterable[str]) -> list[Output]:
    return list(dict.fromkeys(map(output_of, parts)))


def is_given(truths: Floats | float) -> bool:
    return not np.isnan(truths).any()


def _errors(errors: Floats) -> Metrics:
    return {
        "bias": statistics.mean(errors),
        "mae": statistics.mean(abs(errors)),
        "rmse": statistics.root_mean_square(errors),
    }
