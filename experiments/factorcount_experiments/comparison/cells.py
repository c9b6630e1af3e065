"""Two runs side by side, one cell and estimator at a time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from factorcount.spectrum import Floats
from factorcount_experiments.comparison.shifts import Moments, Shift
from factorcount_experiments.simulation.chunk import UNDEFINED
from factorcount_experiments.store.layout import CellKey
from factorcount_experiments.store.results import Results

# Another CPU or BLAS moves a noise estimate by about 1e-15 of itself.
ROUNDING = 1e-9

MISSES, DISTANCE, MAE, NO_ANSWER = "misses", "distance from the true count", "MAE", "no answer"


@dataclass(frozen=True)
class Change:
    """One estimator in one cell. `shifts` holds each loss that could be compared."""

    cell: CellKey
    estimator: str
    changed: bool
    paired: bool
    shifts: dict[str, Shift]
    replications: int = 0  # the fewer of the two runs'


@dataclass
class Entry:
    """What a run's tables say about one estimator in one cell."""

    values: dict[str, float] = field(default_factory=dict)
    losses: dict[str, Moments] = field(default_factory=dict)
    answered: int = 0
    failed: int = 0
    undefined: int = 0

    @property
    def total(self) -> int:
        return self.answered + self.failed + self.undefined


Entries = dict[CellKey, dict[str, Entry]]


def entries(results: Results) -> Entries:
    """Every cell and estimator of which the run has at least one replication."""
    found: Entries = defaultdict(lambda: defaultdict(Entry))
    for row in results.summary.itertuples(index=False):
        entry, n = found[row[:4]][row.estimator], int(row.replications)
        entry.values[row.metric], entry.answered, entry.failed = row.value, n, int(row.failures)
        if n and row.metric == "hit_rate":
            entry.losses[MISSES] = _share(1 - row.value, n)
        elif n and row.metric == "mae":
            entry.losses[MAE] = Moments(n, row.value, np.nan_to_num(row.mcse) ** 2 * n * (n - 1))
    for row in results.tables.notes.itertuples(index=False):
        if row.status == UNDEFINED:
            found[row[:4]][row.estimator].undefined = int(row.replications)
    seen = defaultdict(list)
    for *key, name, count, times in results.tables.counts.itertuples(index=False, name=None):
        if (truth := results.fixed_truth(tuple(key))) is not None:
            seen[tuple(key), name].append((abs(count - truth), times))
    for (key, name), pairs in seen.items():
        found[key][name].losses[DISTANCE] = Moments.of(*np.array(pairs, dtype=float).T)
    kept = {
        key: {name: entry for name, entry in row.items() if entry.total or not results.partial}
        for key, row in found.items()
    }
    return {key: row for key, row in kept.items() if row}


def changes(old: Results, new: Results, before: Entries, after: Entries) -> Iterator[Change]:
    """Compare what both runs have: draw by draw where they share their draws."""
    for key in sorted(before.keys() & after.keys()):
        pairs = _shared_draws(old, new, key) if same_design(old, new, key) else {}
        for name in (name for name in before[key] if name in after[key]):
            a, b, rows = before[key][name], after[key][name], pairs.get(name)
            if rows is None or len(rows) < min(a.total, b.total):
                yield Change(
                    key,
                    name,
                    not _same_summary(a, b),
                    False,
                    _unpaired(a, b),
                    min(a.total, b.total),
                )
                continue
            x, y, truth = rows[["estimate_x", "estimate_y", "truth_x"]].to_numpy().T
            same = _close(x, y) and (rows["status_x"] == rows["status_y"]).all()
            same = same and (a.total != b.total or _same_summary(a, b))
            shifts = _paired(x, y, truth, counts="hit_rate" in a.values)
            yield Change(key, name, not same, True, shifts, len(rows))


def same_design(old: Results, new: Results, key: CellKey) -> bool:
    """Whether both runs have this cell's replications, from one seed and design."""
    if not all(run.has_replications and key in run.cells for run in (old, new)):
        return False
    first, second = ((run.config["seed"], run.cells[key]["design"]) for run in (old, new))
    return first == second


def _shared_draws(old: Results, new: Results, key: CellKey) -> dict[str, pd.DataFrame]:
    rows = old.replications(key).merge(new.replications(key), on=["estimator", "replication"])
    # One seed and design still give other draws if a generator has changed.
    return dict(iter(rows.groupby("estimator"))) if _close(rows.trace_x, rows.trace_y) else {}


def _paired(x: Floats, y: Floats, truth: Floats, counts: bool) -> dict[str, Shift]:
    shifts = {NO_ANSWER: Shift.paired(1.0 * np.isnan(x), 1.0 * np.isnan(y))}
    both = ~np.isnan(x + y)
    if both.any():
        y = np.where(np.isclose(x, y, rtol=ROUNDING, atol=0), x, y)
        a, b = abs(x - truth)[both], abs(y - truth)[both]
        if counts:
            shifts[MISSES] = Shift.paired(np.sign(a), np.sign(b))
            shifts[DISTANCE] = Shift.paired(a, b)
        else:
            shifts[MAE] = _relative(Shift.paired(a, b), a.mean(), b.mean())
    return shifts


def _unpaired(a: Entry, b: Entry) -> dict[str, Shift]:
    shifts = {
        loss: Shift.unpaired(a.losses[loss], b.losses[loss]) for loss in a.losses.keys() & b.losses
    }
    if MAE in shifts:
        shifts[MAE] = _relative(shifts[MAE], a.losses[MAE].mean, b.losses[MAE].mean)
    if most := max(a.total, b.total):
        # A lone summary.csv does not say how many replications an undefined estimator sat out.
        sizes = [(entry.answered, entry.total or most) for entry in (a, b)]
        shifts[NO_ANSWER] = Shift.unpaired(*(_share(1 - k / n, n) for k, n in sizes))
    return shifts


def _relative(shift: Shift, old: float, new: float) -> Shift:
    """As a share of the two runs' mean, so that cells of all sizes count alike."""
    return shift.over((old + new) / 2 or 1.0)


def _share(p: float, n: int) -> Moments:
    return Moments(n, p, n * p * (1 - p))


def _same_summary(a: Entry, b: Entry) -> bool:
    if (a.answered, a.failed, a.values.keys()) != (b.answered, b.failed, b.values.keys()):
        return False
    # A bias near zero is a difference of larger numbers, and has their rounding.
    floor = ROUNDING * np.nan_to_num(a.values.get("rmse", 0.0))
    x, y = ([entry.values[metric] for metric in a.values] for entry in (a, b))
    return bool(np.allclose(x, y, rtol=ROUNDING, atol=floor, equal_nan=True))


def _close(x: Floats, y: Floats) -> bool:
    return bool(np.allclose(x, y, rtol=ROUNDING, atol=0, equal_nan=True))
