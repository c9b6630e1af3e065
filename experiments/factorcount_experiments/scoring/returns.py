"""From what an estimator returned in one replication to the numbers that are stored."""

from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from factorcount.words import listing
from factorcount_experiments.scoring.metrics import split_element
from factorcount_experiments.scoring.outputs import (
    ALL_RIGHT,
    ARRAY,
    COMMON,
    COUNT,
    FACTORS,
    FACTORS_EXPLAINED,
    LOADINGS,
    NOISE,
    Count,
    Interval,
    NoValueError,
    Output,
    OutputError,
    output_of,
)


def aligned(name: str, value: Any, truth: Any, axes: int = 2) -> tuple[Any, Any]:
    """The estimate, and the truth in the estimate's order along the first `axes`."""
    value, truth = _as_labelled(value), _as_labelled(truth)
    if not (hasattr(value, "axes") and hasattr(truth, "axes")):
        return value, truth
    if np.ndim(value) == 2 and np.ndim(truth) == 1:
        value = value.squeeze() if np.size(value) > 1 else value.iloc[:, 0]
    for axis, (ours, theirs) in enumerate(zip(value.axes[:axes], truth.axes, strict=False)):
        names, true_names = list(map(str, ours)), list(map(str, theirs))
        if names == true_names:
            continue
        if sorted(names) == sorted(true_names) and len(set(names)) == len(names):
            places = {label: place for place, label in enumerate(true_names)}
            truth = truth.take([places[label] for label in names], axis=axis)
        elif not (_is_numbered(ours) or _is_numbered(theirs)):
            raise OutputError(
                f"returned {name} with the names {listing(names)}, and its truth has "
                f"{listing(true_names)}. Give both the same names"
            )
    return value, truth


def labels_of(vector: Any) -> list[str] | None:
    """The names of its elements, if it has any."""
    if not hasattr(vector, "axes") or _is_numbered(vector.axes[0]):
        return None
    return list(map(str, vector.axes[0]))


def _as_labelled(value: Any) -> Any:
    if not isinstance(value, Mapping):
        return value
    import pandas as pd  # which most workers never need

    return pd.Series(value)


def _is_numbered(axis: Sequence[Any]) -> bool:
    return list(axis) == list(range(len(axis)))


_SPECIAL_NAMES = ("count", "p_value", "factors", "common")


class Stored(NamedTuple):
    estimate: float
    truth: float
    remark: str  # why some metric is missing, if one is


class ScoredCall(NamedTuple):
    stored: dict[str, Stored]
    lacking: dict[Output, str]  # why each of the other outputs has no value


def scored(returned: Mapping[str, Any], truths: Mapping[str, Any]) -> ScoredCall:
    """Check each output, and set it beside its truth. At least one must have a value."""
    if not returned:
        raise OutputError("returned no outputs")
    stored: dict[str, Stored] = {}
    lacking: dict[Output, str] = {}
    for name in sorted(returned, key=str):
        output = _checked_output(name, tuple(returned))
        truth = truths[output.truth] if output.truth and output.truth in truths else None
        remark = "" if truth is not None else _remark(output, tuple(truths))
        try:
            pieces = _pieces(name, output, returned[name], truth)
        except NoValueError as error:
            lacking[output] = str(error)
            continue
        for part, value, its_truth in pieces:
            try:
                stored[part] = Stored(*output_of(part).stored(value, its_truth), remark)
            except NoValueError as error:
                lacking[output_of(part)] = str(error)
    lacking = _unusable_intervals(stored) | lacking
    stored = {part: entry for part, entry in stored.items() if output_of(part) not in lacking}
    if not stored:
        raise OutputError(next(iter(lacking.values())))

    counts = [entry for part, entry in stored.items() if part.startswith("count[")]
    if counts and COUNT.truth in truths and not any(isinstance(kind, Count) for kind in lacking):
        is_right = all(count.estimate == count.truth for count in counts)
        stored[ALL_RIGHT.name] = Stored(float(is_right), 1.0, remark="")
    if FACTORS.name in stored and FACTORS.name in truths:
        pair = aligned(FACTORS.name, returned[FACTORS.name], truths[FACTORS.name], axes=1)
        stored[FACTORS_EXPLAINED.name] = Stored(*FACTORS_EXPLAINED.stored(*pair), remark="")
    return ScoredCall(stored, lacking)


def _unusable_intervals(stored: Mapping[str, Stored]) -> dict[Output, str]:
    unusable: dict[Output, str] = {}
    for output in filter(lambda kind: isinstance(kind, Interval), map(output_of, stored)):
        low, high = output.parts
        if low not in stored or high not in stored:
            name = split_element(output.name)[0]
            unusable[output] = f"returned two ends of {name} that do not match"
        elif stored[low].estimate > stored[high].estimate:
            unusable[output] = f"returned {low} above {high}"
    return unusable


def _pieces(name: str, output: Output, value: Any, truth: Any) -> list[tuple[str, Any, Any]]:
    """What is stored of one returned value: its name, or each element's, with the truth of each."""
    if not isinstance(value, int | float) and np.ma.is_masked(value):
        raise NoValueError(f"returned a masked value as {name}")
    if np.ndim(truth) and (value is None or (isinstance(value, float) and np.isnan(value))):
        raise NoValueError(f"returned {value} as {name}")
    if name in (FACTORS.truth, LOADINGS.truth):
        value, truth = aligned(name, value, truth, axes=1)  # the columns are in no order
    else:
        value, truth = aligned(name, value, truth)
    if isinstance(value, int | float) or output in (FACTORS, COMMON, NOISE):
        return [(name, value, truth)]
    array = np.asarray(value)
    labels = labels_of(value)
    if array.size == 1 and np.ndim(truth) == 0 and (labels is None or truth is not None):
        return [(name, array if array.ndim else value, truth)]
    if array.ndim == 0:
        return [(name, value, truth)]
    if array.ndim > 1 and array.size == max(array.shape) and np.ndim(truth) == 1:
        array = array.ravel()  # a column, as R and many formulas give it
    if array.ndim > 1 or name == LOADINGS.truth:
        if type(output) is not Output:
            raise OutputError(f"returned {name} with the shape {array.shape}, not as a vector")
        if truth is None:
            raise OutputError(f"returned an array as {name}, and the model has no truth so named")
        return [(name + ARRAY, array, truth)]
    if truth is not None and np.shape(truth) != array.shape:
        raise OutputError(
            f"returned {len(array)} values as {name}, whose truth has {np.size(truth)}"
        )
    labels = labels or labels_of(truth) or [str(k + 1) for k in range(len(array))]
    if not labels or len(set(labels)) < len(labels) or (output == COUNT and "all" in labels):
        raise OutputError(
            f"returned {name} with no elements, or without a name of its own for each"
        )
    ending = name.removeprefix(output.name)  # of an interval
    truths = [None] * len(array) if truth is None else np.asarray(truth).tolist()
    return [
        (f"{output.name}[{label}]{ending}", element, own_truth)
        for label, element, own_truth in zip(labels, array.tolist(), truths, strict=True)
    ]


@lru_cache(maxsize=1024)
def _checked_output(part: str, returned: tuple[str, ...]) -> Output:
    if not (isinstance(part, str) and part.isidentifier()) and part != NOISE.name:
        raise OutputError(f"returned the name {part!r}. Use letters, digits and underscores")
    output = output_of(part)
    for other in output.parts:
        if other not in returned:
            raise OutputError(
                f"returned {part} without {other}; it returned {', '.join(map(str, returned))}"
            )
    return output


@lru_cache(maxsize=1024)
def _remark(output: Output, truths: tuple[str, ...]) -> str:
    """What to tell the user about an output that has no truth. A plain statistic needs none."""
    if output.truth is None:
        return ""
    known = {name.lower(): name for name in (*_SPECIAL_NAMES, *truths) if name != output.name}
    near = get_close_matches(output.name.lower(), known, n=1, cutoff=0.75)
    if not near and not output.needs_truth:
        return ""
    remark = (
        f"The model gives no truth named {output.name} (it gives {', '.join(truths) or 'none'}), "
        f"so {' and '.join(output.parts)} cannot be set against one."
    )
    return f"{remark} Did you mean {known[near[0]]}?" if near else remark
