"""The probes' values, against those in the baseline."""

import json
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed
from threadpoolctl import threadpool_limits

from factorcount.errors import InputError
from factorcount.writing import write_atomic
from tools.regression import probes

FILE = "quantities.json"
TOLERANCE = 1e-7  # another BLAS moves an iterated fit by far less

Values = dict[str, list[float]]


def compute(jobs: int = -1) -> Values:
    names = list(probes.probes())
    return dict(zip(names, Parallel(jobs, batch_size=4)(map(delayed(_one), names)), strict=True))


def _one(name: str) -> list[float]:
    with threadpool_limits(1):
        return probes.run(probes.probes()[name])


def write(values: Values, baseline: Path) -> None:
    lines = (
        f" {json.dumps(name)}: {json.dumps([float(f'{x:.11g}') for x in own])}"
        for name, own in values.items()
    )
    write_atomic(baseline / FILE, "{\n" + ",\n".join(lines) + "\n}\n")


def read(baseline: Path) -> Values:
    try:
        return json.loads((baseline / FILE).read_bytes())
    except (OSError, ValueError):
        raise InputError(f"{baseline} has no readable {FILE}: run `make baseline`.") from None


def difference(old: list[float] | None, new: list[float] | None) -> str | None:
    """How a probe's values changed, in words; None if they did not."""
    if old is None or new is None:
        return "is new" if old is None else "is gone"
    if len(old) != len(new):
        return f"has {len(new)} values in place of {len(old)}"
    apart = np.flatnonzero(~np.isclose(new, old, TOLERANCE, TOLERANCE, equal_nan=True))
    if not len(apart):
        return None
    k = apart[0]
    return f"{len(apart)} of {len(old)} values moved, the first from {old[k]:.8g} to {new[k]:.8g}"


def differences(old: Values, new: Values) -> dict[str, str]:
    found = {name: difference(old.get(name), new.get(name)) for name in old | new}
    return {name: text for name, text in found.items() if text}
