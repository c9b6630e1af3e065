"""Time per estimator. It differs between reruns, so it has a file of its own."""

from collections import defaultdict
from pathlib import Path

import pandas as pd

from factorcount_experiments.config.plan import Plan
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.simulation.chunk import Batch
from factorcount_experiments.simulation.tally import OK
from factorcount_experiments.store.files import write_csv
from factorcount_experiments.store.layout import CELL, TIMINGS
from factorcount_experiments.store.results import Results
from factorcount_experiments.store.tables import read_table

COLUMNS = [*CELL, "estimator", "milliseconds"]


class Timings:
    """Mean milliseconds per panel, over the replications that were last computed."""

    def __init__(self) -> None:
        self._totals: defaultdict[tuple, list[float]] = defaultdict(lambda: [0.0, 0])

    def add(self, cell: Cell, batch: Batch) -> None:
        for name, outcome in batch.outcomes.items():
            if any(row.status == OK for row in outcome.rows):
                total = self._totals[*cell.key, name]
                total[0] += outcome.seconds
                total[1] += len(batch.replications)

    def write(self, folder: Path, plan: Plan) -> None:
        rows = {row[:-1]: row[-1] for row in read(folder).itertuples(index=False, name=None)}
        rows |= {key: float(f"{1e3 * s / n:.3g}") for key, (s, n) in self._totals.items()}
        keys = [(*cell.key, name) for cell in plan.cells for name in sorted(plan.code)]
        table = [(*key, rows[key]) for key in keys if key in rows]
        write_csv(folder / TIMINGS, pd.DataFrame(table, columns=COLUMNS))


def read(folder: Path) -> pd.DataFrame:
    return read_table(folder / TIMINGS, COLUMNS)


def why_missing(results: Results) -> str:
    """A sentence on timings that were asked for and are not there, if there are any."""
    if not results.config.get("timings"):
        return ""
    names = [*CELL, "estimator"]
    answered = results.summary.query("replications > 0").drop_duplicates(names)
    missing = len(answered) - len(read(results.folder))
    if missing <= 0:
        return ""
    return (
        f"There is no timing for {missing} of the {len(answered)} pairs of cell and estimator: "
        "their replications were stored before timings=true was set. Add replications, or run "
        "into a new folder."
    )
