"""A verdict for each estimator, allowing for the number of tests behind them all."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import NormalDist

from factorcount.errors import InputError
from factorcount_experiments.comparison import cells, setups
from factorcount_experiments.comparison.cells import MAE, MISSES, Change
from factorcount_experiments.comparison.shifts import Shift
from factorcount_experiments.designs.cell import describe
from factorcount.presentation.document import Table
from factorcount.presentation.render import plain
from factorcount_experiments.store.results import Results, find_runs

# The chance of calling anything better or worse when nothing is (Bonferroni, two-sided). It is
# well under 5% because many comparisons often share one old run, and so share its luck.
LEVEL = 0.02
_MOVERS = 3

UNCHANGED, WITHIN_NOISE, BETTER, WORSE = "unchanged", "changed within noise", "better", "worse"


@dataclass(frozen=True)
class Comparison:
    """What `compare` found. Print it to read it."""

    verdicts: dict[str, str]  # by estimator
    changes: dict[str, list[Change]]
    differences: list[str]  # between the configs
    missing: list[str]  # what only one run has
    critical: float  # the z that a test must pass

    @property
    def worse(self) -> bool:
        return WORSE in self.verdicts.values()

    @property
    def changed(self) -> bool:
        return bool(self.missing) or set(self.verdicts.values()) != {UNCHANGED}

    def __str__(self) -> str:
        every = [change for changes in self.changes.values() for change in changes]
        compared = {change.cell for change in every}
        paired = len(compared - {change.cell for change in every if not change.paired})
        parts = [
            f"{len(compared)} cells compared: {paired} paired draw by draw, "
            f"{len(compared) - paired} unpaired.",
            "\n".join([*self.differences, *self.missing]),
            plain(self._table()),
            "\n".join(self._movers()),
            f"Something is significantly worse (z above {self.critical:.2f})."
            if self.worse
            else "Nothing is significantly worse, but something changed."
            if self.changed
            else "Nothing changed.",
        ]
        return "\n\n".join(filter(None, parts))

    def _table(self) -> Table:
        rows = []
        for name, changes in self.changes.items():
            overall = _overall(changes)
            loss = next((loss for loss in (MISSES, MAE) if loss in overall), None)
            moved = f"{sum(change.changed for change in changes)} of {len(changes)}"
            effect = (
                _effect(loss, overall[loss]) if loss and self.verdicts[name] != UNCHANGED else ""
            )
            rows.append([name, self.verdicts[name], moved, effect])
        header = ["estimator", "verdict", "cells changed", "mean difference (s.e.)"]
        return Table(header, rows, text_columns=4)

    def _movers(self) -> Iterator[str]:
        for name, changes in self.changes.items():
            if moved := [change for change in changes if change.changed]:
                yield f"{name} moved most in:"
            sign = {WORSE: 1, BETTER: -1}.get(self.verdicts[name])
            tests = [
                (sign * shift.z if sign else abs(shift.z), describe(*change.cell), loss, shift)
                for change in moved
                for loss, shift in sorted(change.shifts.items(), reverse=True)
            ]
            by_cell: dict[str, str] = {}
            for _, cell, loss, shift in sorted(tests, key=lambda test: -test[0]):
                by_cell.setdefault(cell, _effect(loss, shift) if shift.z else "other values")
            yield from (f"  {cell}: {text}" for cell, text in list(by_cell.items())[:_MOVERS])


def compare(old: str | Path, new: str | Path) -> Comparison:
    """Compare two results folders, or two folders of them."""
    olds, news = _matched(old, new)
    changes: dict[str, list[Change]] = defaultdict(list)
    differences: list[str] = []
    missing = [
        f"Run only in {'OLD' if k in olds else 'NEW'}: {k}" for k in sorted(olds.keys() ^ news)
    ]
    for name in sorted(olds.keys() & news):
        a, b, prefix = olds[name], news[name], f"{name}: " if name else ""
        before, after = cells.entries(a), cells.entries(b)
        found = sorted(cells.changes(a, b, before, after), key=_order(a))
        for change in found:
            changes[change.estimator].append(change)
        differences += [prefix + line for line in setups.differences(a, b)]
        missing += [prefix + line for line in setups.missing(before, after)]
        if any(not c.paired and cells.same_design(a, b, c.cell) for c in found):
            differences.append(
                f"{prefix}Some cells share seed and design but not their stored draws: a generator "
                "has changed, or chunks are missing."
            )
    if not changes:
        raise InputError("\n".join([f"{old} and {new} share no cell and estimator.", *missing]))

    scores = {name: _scores(own) for name, own in changes.items()}
    critical = NormalDist().inv_cdf(1 - LEVEL / 2 / max(1, sum(map(len, scores.values()))))
    verdicts = {name: _verdict(changes[name], scores[name], critical) for name in changes}
    return Comparison(verdicts, dict(changes), differences, missing, critical)


def _matched(old: str | Path, new: str | Path) -> tuple[dict[str, Results], dict[str, Results]]:
    olds, news = find_runs(old), find_runs(new)
    if ("" in olds) != ("" in news):
        many, runs = (new, news) if "" in olds else (old, olds)
        raise InputError(f"{many} holds several runs. Name one of them: {', '.join(runs)}.")
    return olds, news


def _order(results: Results) -> Callable[[Change], int]:
    places = {name: place for place, name in enumerate(results.estimators)}
    return lambda change: places.get(change.estimator, len(places))


def _overall(changes: Sequence[Change]) -> dict[str, Shift]:
    losses = {loss for change in changes for loss in change.shifts}
    return {
        loss: Shift.mean_of([change.shifts[loss] for change in changes if loss in change.shifts])
        for loss in losses
    }


def _scores(changes: Sequence[Change]) -> list[float]:
    """The z of every test that could have gone either way: per cell, and over all cells."""
    shifts = [shift for change in changes if change.changed for shift in change.shifts.values()]
    if shifts and len(changes) > 1:
        shifts += _overall(changes).values()
    return [shift.z for shift in shifts if shift.null_error]


def _verdict(changes: Sequence[Change], scores: Sequence[float], critical: float) -> str:
    if any(z > critical for z in scores):
        return WORSE
    if any(z < -critical for z in scores):
        return BETTER
    return WITHIN_NOISE if any(change.changed for change in changes) else UNCHANGED


def _effect(loss: str, shift: Shift) -> str:
    if loss == MISSES:
        return f"hit rate {-shift.difference:+z.4f} ({shift.error:.4f})"
    if loss == MAE:
        return f"MAE {100 * shift.difference:+z.3g}% ({100 * shift.error:.2g}%)"
    return f"{loss} {shift.difference:+z.4f} ({shift.error:.4f})"
