"""The time of one replication, against the floor and the plain loop."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from threadpoolctl import threadpool_limits

from factorcount.presentation.document import Table
from factorcount_experiments import runner
from factorcount_experiments.config.plan import Plan, make_plan
from factorcount_experiments.designs.cell import Cell
from tools.speed import plain
from tools.speed.timing import seconds, side_by_side

# Sizes of the paper, and the least favourable shapes with min(N, T) >= 60 and NT >= 50,000.
_NOISE = "noise", [(300, 600), (330, 220), (1000, 250), (60, 840)]
_FACTORS = "factors", [(2000, 60), (250, 250), (60, 840)]
SIZES = {"model1": _NOISE, "model2": _NOISE, "model4": _FACTORS, "model5": _FACTORS}
_ROUND_SECONDS = 1.0


def ratios() -> Table:
    """Milliseconds per replication on one thread."""
    header = ["model", "innovation", "N", "T", "floor ms", "suite ms", "plain ms", "suite/floor"]
    with threadpool_limits(1):
        rows = [row for model in SIZES for row in _rows(model)]
    return Table(header, rows, "Time per replication", text_columns=2)


def _rows(model: str) -> Iterator[list[str]]:
    experiment, sizes = SIZES[model]
    whole = make_plan(experiment=experiment, model=model, cells=sizes, jobs=1)
    for cell in whole.cells:
        n = min(1000, int(5 * _ROUND_SECONDS / seconds(partial(_loop, plain.floor, cell, 5))) + 2)
        plan = Plan(replace(whole.settings, replications=n), [cell], whole.methods)
        few = n // 4 + 1
        totals = side_by_side(partial(_loop, plain.floor, cell, few), partial(_suite, plan))
        floor = totals[0] / few
        suite = totals[1] / n
        loop = seconds(partial(_loop, plain.plain_loop, cell, 2)) / 2
        times = (f"{1e3 * t:.2f}" for t in (floor, suite, loop))
        yield [*map(str, cell.key), *times, f"{suite / floor:.2f}"]


def _loop(step: Callable[[Cell, np.random.Generator], object], cell: Cell, n: int) -> None:
    rng = np.random.default_rng(0)
    for _ in range(n):
        step(cell, rng)


def _suite(plan: Plan) -> None:
    with TemporaryDirectory() as folder:
        runner.execute(plan, Path(folder), progress=False)
