"""Two runs side by side, one cell and estimator at a time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from math import isclose, isnan
from typing import NamedTuple

import numpy as np
import pandas as pd

from factorcount.spectrum import Floats
from factorcount_experiments.analysis.differences import Difference, Moments
from factorcount_experiments.analysis.run import Run
from factorcount_experiments.analysis.scores import Scores, score_table
from factorcount_experiments.config.record import CellKey
from factorcount_experiments.scoring.metrics import (
    DISTANCE,
    NO_ANSWER,
    aim,
    level_of_quantile,
    measure_of,
)
from factorcount_experiments.scoring.statistics import ROUNDING
from factorcount_experiments.simulation.tally import INCOMPLETE, UNDEFINED

_JUDGED = ("mae", "bias", "coverage", "width", "trace_r2", "mse", "reject_05")


def is_loss(metric: str, metrics: Collection[str]) -> bool:
    """Whether a metric is judged. A mean is, only for want of a truth."""
    output, dot, measure = metric.rpartition(".")
    if measure == "mean":
        return not {f"{output}{dot}hit_rate", f"{output}.mae"} & set(metrics)
    return measure in _JUDGED or metric in ("hit_rate", DISTANCE, NO_ANSWER)


def is_distance(loss: str) -> bool:
    return measure_of(loss).better == "nearer"


def sign(loss: str) -> int:
    """What turns the metric of this name into a loss."""
    return -1 if measure_of(loss).better == "higher" else 1


def has_direction(loss: str) -> bool:
    """A rejection rate has none: it should be low under the null, and high elsewhere."""
    return measure_of(loss).better is not None


_TOO_LOW = 3  # standard errors, by which a coverage is plainly under its level


@dataclass(frozen=True)
class Change:
    """One estimator in one cell. `differences` holds each loss that could be compared."""

    cell: CellKey
    estimator: str
    changed: bool
    paired: bool
    differences: dict[str, Difference]
    replications: int = 0  # the fewer of the two runs'
    untested: str = ""  # why what changed could not be tested


@dataclass
class Entry:
    """What a run's tables say about one estimator in one cell."""

    values: dict[str, float] = field(default_factory=dict)
    errors: dict[str, float] = field(default_factory=dict)
    losses: dict[str, Moments] = field(default_factory=dict)
    answered: int = 0
    failed: int = 0
    undefined: int = 0
    incomplete: int = 0  # of those answered

    @property
    def total(self) -> int:
        return self.answered + self.failed + self.undefined

    def less_its_aim(self, loss: str) -> Moments:
        moments = self.losses[loss]
        return moments._replace(mean=moments.mean - aim(loss, self.values))


class StoredRows(NamedTuple):
    """One estimator's stored rows in one cell, as columns and sorted by output."""

    replications: np.ndarray
    outputs: np.ndarray
    statuses: np.ndarray
    estimates: Floats
    scores: Scores

    @property
    def size(self) -> int:
        return len(np.unique(self.replications))


Entries = dict[CellKey, dict[str, Entry]]


def entries(results: Run) -> Entries:
    """Every cell and estimator of which the run has at least one replication."""
    by_cell: Entries = defaultdict(lambda: defaultdict(Entry))
    lines = list(results.summary.itertuples(index=False))
    for row in lines:
        entry = by_cell[row[:4]][row.estimator]
        entry.values[row.metric] = row.value
        entry.errors[row.metric] = row.mcse
        if row.replications >= entry.answered:  # of the output that it gave most often
            entry.answered = int(row.replications)
            entry.failed = int(row.failures)
    for row in lines:
        entry = by_cell[row[:4]][row.estimator]
        n = int(row.replications)
        if np.isnan(row.value) or (n > 1 and np.isnan(row.mcse) and row.metric != "hit_rate"):
            continue
        if n and row.metric == "hit_rate":
            entry.losses[row.metric] = _share(1 - row.value, n)
        elif n and is_loss(row.metric, entry.values):
            entry.losses[row.metric] = Moments.behind(sign(row.metric) * row.value, row.mcse, n)
    for row in results.tables.notes.itertuples(index=False):
        if row.status == UNDEFINED:
            by_cell[row[:4]][row.estimator].undefined = int(row.replications)
        elif row.status == INCOMPLETE:
            by_cell[row[:4]][row.estimator].incomplete = int(row.replications)
    seen = defaultdict(list)
    for *key, name, count, times in results.tables.counts.itertuples(index=False, name=None):
        if (truth := results.fixed_truth(tuple(key))) is not None:
            seen[tuple(key), name].append((abs(count - truth), times))
    for (key, name), pairs in seen.items():
        by_cell[key][name].losses[DISTANCE] = Moments.of(*np.array(pairs, dtype=float).T)
    kept = {
        key: {name: entry for name, entry in row.items() if entry.total or not results.partial}
        for key, row in by_cell.items()
    }
    return {key: row for key, row in kept.items() if row}


def changes(old: Run, new: Run, before: Entries, after: Entries) -> Iterator[Change]:
    """Compare what both runs have: draw by draw where they share their draws."""
    for key in sorted(before.keys() & after.keys()):
        pairs = _shared_draws(old, new, key) if same_design(old, new, key) else {}
        stream = old.stream(key), new.stream(key)
        for name, entry in before[key].items():
            if name in after[key]:
                yield _change(key, name, entry, after[key][name], pairs.get(name), stream)


def _change(
    key: CellKey,
    name: str,
    old: Entry,
    new: Entry,
    rows: tuple[StoredRows, StoredRows] | None,
    stream: object,
) -> Change:
    """`rows` are the estimator's in the two runs, on the draws that these share."""
    fewer = min(old.total, new.total)
    if rows is None or rows[0].size < fewer:
        differences = _judged(_unpaired(old, new, stream), old, new)
        others, untested = _of_other_metrics(old, new, stream)
        changed = not _same_summary(old, new)
        return Change(key, name, changed, False, differences | others, fewer, untested)
    same = _same_rows(*rows)
    differences = _judged(_paired(*rows, (old, new), stream), old, new)
    untested = ""
    if same and old.total == new.total and not _same_summary(old, new):
        same = False
        untested = "the replications are the same, so a summary.csv is not that of its run"
    elif not same and old.answered and new.answered and differences.keys() <= {NO_ANSWER}:
        untested = "the two runs have no output in common"
    return Change(key, name, not same, True, differences, rows[0].size, untested)


def _judged(differences: dict[str, Difference], old: Entry, new: Entry) -> dict[str, Difference]:
    """An interval that covers too seldom is not the better for being short."""
    for loss in [loss for loss in differences if loss.endswith(".coverage")]:
        for entry in (old, new):
            level = aim(loss, entry.values)
            error = (level * (1 - level) / entry.answered) ** 0.5
            if entry.values.get(loss, level) < level - _TOO_LOW * error:
                differences.pop(loss.removesuffix("coverage") + "width", None)
    return differences


def _of_other_metrics(old: Entry, new: Entry, stream: object) -> tuple[dict[str, Difference], str]:
    """Shifts of the metrics that moved, where no loss of their output did; and what is untested."""
    shared = [metric for metric in old.values if metric in new.values]
    if old.answered and new.answered and not shared:
        return {}, "the two runs have no metric in common"
    moved = [metric for metric in shared if not _same_value(metric, old, new)]
    judged = old.losses.keys() & new.losses
    explained = {metric.rpartition(".")[0] for metric in moved if metric in judged}
    if DISTANCE in judged and old.losses[DISTANCE] != new.losses[DISTANCE]:
        explained.add("")
    differences = {}
    untested = ""
    for metric in moved if old.answered and new.answered else ():
        if metric.rpartition(".")[0] in explained:
            continue
        figures = [
            (sign(metric) * entry.values[metric], entry.errors[metric], entry.answered)
            for entry in (old, new)
        ]
        if np.isfinite(figures).all():
            before, after = (Moments.behind(*figure) for figure in figures)
            differences[metric] = Difference.unpaired(before, after, stream)
        elif min(old.answered, new.answered) > 1:
            untested = f"{metric} differs, and has no Monte Carlo error to be judged by"
    return differences, untested


def same_design(old: Run, new: Run, key: CellKey) -> bool:
    """Whether both runs have this cell's replications, from one stream and design."""
    if not all(run.has_replications and key in run.cells for run in (old, new)):
        return False
    first, second = ((run.stream(key), run.cells[key].design) for run in (old, new))
    return first == second


def _shared_draws(old: Run, new: Run, key: CellKey) -> dict[str, tuple[StoredRows, StoredRows]]:
    """Each estimator's rows in the two runs, for the replications that both have."""
    before, after = (
        run.replications(key).set_index(["estimator", "replication"]) for run in (old, new)
    )
    before, after = (
        before[before.index.isin(after.index)].reset_index(),
        after[after.index.isin(before.index)].reset_index(),
    )
    # One seed and design still give other draws if a generator has changed.
    if not _close(*(rows.groupby("replication")["trace"].first() for rows in (before, after))):
        return {}
    new_answers = _answers(after)
    return {name: (answers, new_answers[name]) for name, answers in _answers(before).items()}


def _answers(rows: pd.DataFrame) -> dict[str, StoredRows]:
    scores = score_table(rows)
    columns = [rows[name].to_numpy() for name in ("replication", "output", "status", "estimate")]
    return {
        str(name): StoredRows._make([*(column[places] for column in columns), scores[str(name)]])
        for name, places in rows.groupby("estimator").indices.items()
    }


def _same_rows(old: StoredRows, new: StoredRows) -> bool:
    return (
        np.array_equal(old.replications, new.replications)
        and np.array_equal(old.outputs, new.outputs)
        and np.array_equal(old.statuses, new.statuses)
        and _close(old.estimates, new.estimates)
    )


def _paired(
    old: StoredRows, new: StoredRows, entries: tuple[Entry, Entry], stream: object
) -> dict[str, Difference]:
    before, after = old.scores, new.scores
    differences = {}
    for loss in (name for name in before if name in after and is_loss(name, before)):
        both, in_old, in_new = np.intersect1d(
            before[loss].index, after[loss].index, return_indices=True
        )
        if not len(both):
            continue
        a = sign(loss) * before[loss].to_numpy()[in_old]
        b = sign(loss) * after[loss].to_numpy()[in_new]
        scale = np.nanmax(abs(old.estimates)) if loss in ("mae", "bias") else abs(a)
        b = np.where(abs(a - b) > ROUNDING * scale, b, a)
        a, b = (
            pd.Series(scores - aim(loss, e.values), both)
            for scores, e in zip((a, b), entries, strict=True)
        )
        paired = Difference.paired_distances if is_distance(loss) else Difference.paired
        differences[loss] = paired(a, b, stream)
        if loss == "mae":
            differences[loss] = _relative(differences[loss], a.mean(), b.mean())
    return differences


def _unpaired(a: Entry, b: Entry, stream: object) -> dict[str, Difference]:
    differences = {}
    for loss in a.losses.keys() & b.losses:
        unpaired = Difference.unpaired_distances if is_distance(loss) else Difference.unpaired
        differences[loss] = unpaired(a.less_its_aim(loss), b.less_its_aim(loss), stream)
    if "mae" in differences:
        differences["mae"] = _relative(
            differences["mae"], a.losses["mae"].mean, b.losses["mae"].mean
        )
    if most := max(a.total, b.total):
        # A lone summary.csv does not say how many replications an undefined estimator sat out.
        sizes = [(entry.answered - entry.incomplete, entry.total or most) for entry in (a, b)]
        before, after = (_share(1 - k / n, n) for k, n in sizes)
        differences[NO_ANSWER] = Difference.unpaired(before, after, stream)
    return differences


def _relative(difference: Difference, old: float, new: float) -> Difference:
    """As a share of the two runs' mean, so that cells of all sizes count alike."""
    return difference.times(1 / ((old + new) / 2 or 1.0))


def _share(p: float, n: int) -> Moments:
    return Moments(n, p, n * p * (1 - p))


def _same_summary(a: Entry, b: Entry) -> bool:
    # An earlier release has no quantiles in its summary.
    only_in_one = [name for name in a.values.keys() ^ b.values if level_of_quantile(name) is None]
    if (a.answered, a.failed) != (b.answered, b.failed) or only_in_one:
        return False
    return all(_same_value(metric, a, b) for metric in a.values.keys() & b.values)


def _same_value(metric: str, a: Entry, b: Entry) -> bool:
    # A bias near zero is a difference of larger numbers, and has their rounding.
    floor = ROUNDING * np.nan_to_num(a.values.get(metric.removesuffix("bias") + "rmse", 0.0))
    x, y = a.values[metric], b.values[metric]
    return isclose(x, y, rel_tol=ROUNDING, abs_tol=floor) or (isnan(x) and isnan(y))


def _close(x: Floats, y: Floats) -> bool:
    return bool(np.allclose(x, y, rtol=ROUNDING, atol=0, equal_nan=True))
