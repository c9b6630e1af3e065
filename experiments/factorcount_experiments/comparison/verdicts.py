"""A verdict for each estimator, allowing for the number of tests behind them all."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from statistics import NormalDist

from factorcount.errors import InputError
from factorcount.presentation.document import Table
from factorcount.presentation.render import plain
from factorcount.words import listing, plural
from factorcount_experiments.analysis.run import Run
from factorcount_experiments.analysis.study import Study
from factorcount_experiments.comparison import cells, judging, setups
from factorcount_experiments.comparison.cells import Change
from factorcount_experiments.comparison.judging import Test, effect
from factorcount_experiments.designs.cell import describe
from factorcount_experiments.scoring.metrics import DISTANCE, NO_ANSWER
from factorcount_experiments.store import sweeps

# The chance of calling anything better or worse when nothing is (Bonferroni, two-sided). It is
# well under 5% because many comparisons often share one old run, and so share its luck.
LEVEL = 0.02
_MOVERS = 3

Point = tuple[str, ...]  # KEY=VALUE for each swept key

UNCHANGED = "unchanged"
WITHIN_NOISE = "changed within noise"
BETTER = "better"
WORSE = "worse"
MIXED = "better here, worse there"
NOT_COMPARED = "not compared"
DIFFERENT = "different"  # in a rejection rate, or in a mean that has no truth


@dataclass(frozen=True)
class Comparison:
    """What `compare` found. Print it to read it."""

    verdicts: dict[str, str]  # by estimator
    changes: dict[str, list[Change]]
    differences: list[str]  # between the configs
    missing: list[str]  # what only one run has
    critical: float  # the z that a test must pass
    deciding: dict[str, list[Test]] = field(default_factory=dict)  # the strongest, each way

    @property
    def worse(self) -> bool:
        """Whether anything is significantly worse, or may be: it differs, or is not compared."""
        return bool({WORSE, MIXED, DIFFERENT, NOT_COMPARED} & set(self.verdicts.values()))

    @property
    def too_few(self) -> list[str]:
        """Changed estimators of which a cell could go from all hits to all misses and not show."""

        def is_blind(change: Change) -> bool:
            largest_square = change.replications if change.paired else 2 * change.replications
            return change.changed and largest_square <= self.critical**2

        return [
            name
            for name, changes in self.changes.items()
            if self.verdicts[name] == WITHIN_NOISE and any(map(is_blind, changes))
        ]

    @property
    def changed(self) -> bool:
        return bool(self.missing) or set(self.verdicts.values()) != {UNCHANGED}

    def __str__(self) -> str:
        every = [change for changes in self.changes.values() for change in changes]
        compared = {change.cell for change in every}
        paired = len(compared - {change.cell for change in every if not change.paired})
        parts = [
            f"{plural(len(compared), 'cell')} compared: {paired} paired draw by draw, "
            f"{len(compared) - paired} unpaired.",
            "\n".join([*self.differences, *self.missing]),
            plain(self._table()),
            "\n".join(self._movers()),
        ]
        if self.too_few:
            parts.append(
                f"Too few replications to judge {listing(self.too_few)} cell by cell: run at least "
                f"{int(self.critical**2) + 1}, and some hundreds to see a few points."
            )
        return "\n\n".join(filter(None, [*parts, self._conclusion()]))

    def _conclusion(self) -> str:
        beyond = f"(z above {self.critical:.2f})"
        if {WORSE, MIXED} & set(self.verdicts.values()):
            return f"Something is significantly worse {beyond}."
        if NOT_COMPARED in self.verdicts.values():
            return "Something changed, and was not compared."
        if self.worse:
            return (
                f"Something differs significantly {beyond}. Whether that is worse depends on the "
                "design: a test should reject under the alternative alone."
            )
        if self.changed:
            return "Nothing is significantly worse, but something changed."
        return "Nothing changed."

    def _table(self) -> Table:
        rows = []
        for name, changes in self.changes.items():
            overall = judging.overall(changes)
            named = [loss for loss in overall if loss not in (DISTANCE, NO_ANSWER)]
            loss = next((loss for loss in ("hit_rate", "mae", *named) if loss in overall), None)
            moved = f"{sum(change.changed for change in changes)} of {len(changes)}"
            mean = effect(loss, overall[loss]) if loss and self.verdicts[name] != UNCHANGED else ""
            verdict = self.verdicts[name]
            if name in self.too_few:
                verdict += ", but too few replications"
            rows.append([name, verdict, moved, mean])
        header = ["estimator", "verdict", "cells changed", "mean difference (s.e.)"]
        return Table(header, rows, text_columns=4)

    def _movers(self) -> Iterator[str]:
        for name, changes in self.changes.items():
            for test in self.deciding.get(name, ()):
                yield f"{name} is {_word(test)} {test.text}, z = {abs(test.z):.1f}"
            for reason in dict.fromkeys(change.untested for change in changes if change.untested):
                yield f"{name} is not compared: {reason}."
            if moved := [change for change in changes if change.changed]:
                yield f"{name} moved most in:"
                yield from _largest_moves(moved, self.verdicts[name])


def _largest_moves(moved: Sequence[Change], verdict: str) -> list[str]:
    """A line for each of the cells that moved most, in the verdict's direction if it has one."""
    sign = {WORSE: 1, BETTER: -1}.get(verdict)
    moves = [
        (
            sign * difference.z if sign else abs(difference.z),
            describe(*change.cell),
            loss,
            difference,
        )
        for change in moved
        for loss, difference in sorted(change.differences.items(), reverse=True)
    ]
    by_cell: dict[str, str] = {}
    for _, cell, loss, difference in sorted(moves, key=lambda move: -move[0]):
        by_cell.setdefault(cell, effect(loss, difference) if difference.z else "other values")
    return [f"  {cell}: {text}" for cell, text in by_cell.items()][:_MOVERS]


def compare(old: str | Path, new: str | Path) -> Comparison:
    """Compare two results folders, or two folders of them.

    Returns
    -------
    Comparison
        A verdict for each estimator. `worse` says whether any got worse. Print it to read it.

    Examples
    --------
    >>> from factorcount_experiments import run
    >>> settings = {"cells": [(20, 30)], "estimators": ["pc_p3", "er"], "replications": 50}
    >>> _ = run(out="mine", progress=False, **settings)
    >>> _ = run(out="again", progress=False, **settings)
    >>> compare("mine", "again").worse
    False
    """
    olds, news = _matched(old, new)
    changes: dict[str, list[Change]] = defaultdict(list)
    differences: list[str] = []
    missing = [
        f"Run only in {'OLD' if point in olds else 'NEW'}: {','.join(point)}"
        for point in sorted(olds.keys() ^ news)
    ]
    for point in sorted(olds.keys() & news):
        a, b = olds[point], news[point]
        prefix = f"{','.join(point)}: " if point else ""
        before, after = cells.entries(a), cells.entries(b)
        of_point = sorted(cells.changes(a, b, before, after), key=_order(a))
        for change in of_point:
            changes[change.estimator].append(change)
        differences += [prefix + line for line in setups.differences(a, b)]
        missing += [prefix + line for line in setups.missing(before, after)]
        if any(not c.paired and cells.same_design(a, b, c.cell) for c in of_point):
            differences.append(
                f"{prefix}Some cells share seed and design but not their stored draws: a generator "
                "has changed, or chunks are missing."
            )
    if not changes:
        raise InputError("\n".join([f"{old} and {new} share no cell and estimator.", *missing]))

    tests = {name: list(judging.tests(its_changes)) for name, its_changes in changes.items()}
    critical = NormalDist().inv_cdf(1 - LEVEL / 2 / max(1, sum(map(len, tests.values()))))
    deciding = {name: judging.deciding(its_tests, critical) for name, its_tests in tests.items()}
    verdicts = {name: _verdict(changes[name], deciding[name]) for name in changes}
    return Comparison(verdicts, dict(changes), differences, missing, critical, deciding)


def _word(test: Test) -> str:
    if not test.has_direction:
        return DIFFERENT
    return WORSE if test.z > 0 else BETTER


def _verdict(changes: Sequence[Change], deciding: Sequence[Test]) -> str:
    words = set(map(_word, deciding))
    if {WORSE, BETTER} <= words:
        return MIXED
    if any(change.untested for change in changes):
        words.add(NOT_COMPARED)
    for word in (WORSE, DIFFERENT, NOT_COMPARED, BETTER):
        if word in words:
            return word
    return WITHIN_NOISE if any(change.changed for change in changes) else UNCHANGED


def _matched(old: str | Path, new: str | Path) -> tuple[dict[Point, Run], dict[Point, Run]]:
    olds, news = _by_values(old), _by_values(new)
    if (() in olds) != (() in news):
        many, runs = (new, news) if () in olds else (old, olds)
        names = ", ".join(run.name for run in runs.values())
        raise InputError(f"{many} holds several runs. Name one of them: {names}.")
    return olds, news


def _by_values(folder: str | Path) -> dict[Point, Run]:
    """A sweep's runs go by their values, as the names of their folders may be spelt otherwise."""
    runs = Study.open(folder).runs
    return {tuple(sweeps.identity({k: v}) for k, v in run.point.items()): run for run in runs}


def _order(results: Run) -> Callable[[Change], int]:
    places = {name: place for place, name in enumerate(results.estimators)}
    return lambda change: places.get(change.estimator, len(places))
