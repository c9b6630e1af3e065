"""From what an estimator returned in one replication to the numbers that are stored."""

from collections.abc import Mapping
from difflib import get_close_matches
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from factorcount_experiments.scoring.outputs import (
    FACTORS,
    FACTORS_EXPLAINED,
    NOISE,
    Output,
    OutputError,
    output_of,
)

_SPECIAL_NAMES = ("count", "p_value", "factors", "common")


class Stored(NamedTuple):
    estimate: float
    truth: float
    remark: str  # why some metric is missing, if one is


def scored(returned: Mapping[str, Any], truths: Mapping[str, Any]) -> dict[str, Stored]:
    """Check each output, and set it beside its truth."""
    if not returned:
        raise OutputError("returned no outputs")
    found = {}
    for part, value in returned.items():
        output = _checked_output(part, tuple(returned))
        if not isinstance(value, int | float) and np.ma.is_masked(value):
            raise OutputError(f"returned a masked value as {part}")
        if output.truth and output.truth in truths:
            found[part] = Stored(*output.stored(value, truths[output.truth]), remark="")
        else:
            found[part] = Stored(*output.stored(value, None), _remark(output, tuple(truths)))
    for part in found if len(found) > 1 else ():
        low, *high = output_of(part).parts
        if high and found[low].estimate > found[high[0]].estimate:
            raise OutputError(f"returned {low} above {high[0]}")
    if FACTORS.name in found and FACTORS.name in truths:
        stored = FACTORS_EXPLAINED.stored(returned[FACTORS.name], truths[FACTORS.name])
        found[FACTORS_EXPLAINED.name] = Stored(*stored, remark="")
    return found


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
