"""How often the noise variance's interval holds the truth."""

import json
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from threadpoolctl import threadpool_limits

from factorcount import noise_interval
from factorcount.spectrum import Floats
from factorcount.writing import write_atomic
from factorcount_experiments.config.plan import Plan
from factorcount_experiments.config.record import CELL
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.simulation.views import View
from factorcount_experiments.store.layout import FORMAT, RECORD
from factorcount_experiments.store.tables import write_csv

# From a demeaned panel and its cell: the lower limit, the truth, and the upper limit.
Limits = Callable[[Floats, Cell], tuple[float, float, float]]


def noise_limits(panel: Floats, cell: Cell) -> tuple[float, float, float]:
    """The 95% interval, in units of the true mean noise variance."""
    truth = cell.model.truth(cell.N)
    unit = truth["noise_variance"] * truth["mean_bulk"]
    interval = noise_interval(panel, cell.true_count)
    return interval.low / unit, 1.0, interval.high / unit


def measure(plan: Plan, limits: Limits, folder: Path) -> pd.DataFrame:
    """Coverage and mean width in each of the plan's cells, also written to `folder`."""
    calls = (delayed(_cell)(cell, limits, plan.replications) for cell in plan.cells)
    columns = [*CELL, "family", "coverage", "mcse", "width", "replications"]
    table = pd.DataFrame(Parallel(plan.settings.jobs)(calls), columns=columns)
    record = {key: plan.record.to_json()[key] for key in ("config", "versions")}
    write_atomic(folder / RECORD, json.dumps({"format": FORMAT} | record, indent=1) + "\n")
    write_csv(folder / "coverage.csv", table)
    return table


def _cell(cell: Cell, limits: Limits, n: int) -> tuple:
    with threadpool_limits(1):
        panels = (View(draw, cell, demean=True).panel for draw in cell.draws(range(n)))
        low, truth, high = np.array([limits(panel, cell) for panel in panels]).T
    p = np.mean((low <= truth) & (truth <= high))
    return *cell.key, cell.family, p, (p * (1 - p) / n) ** 0.5, np.mean(high - low), n
