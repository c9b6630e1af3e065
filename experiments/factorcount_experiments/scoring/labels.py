"""An estimate meets its truth by name if both have names, and otherwise by position.

Names are the axes of a pandas object, or of what R has named.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from factorcount.words import listing
from factorcount_experiments.scoring.outputs import OutputError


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
            places = {own: place for place, own in enumerate(true_names)}
            truth = truth.take([places[own] for own in names], axis=axis)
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
