"""Time per estimator. It differs between reruns, so it has a file of its own."""

from collections import defaultdict
from pathlib import Path

import pandas as pd

from factorcount.writing import write_atomic
from factorcount_experiments.config.plan import Plan
from factorcount_experiments.simulation.tally import OK
from factorcount_experiments.simulation.task import Answers, Task
from factorcount_experiments.store.layout import COLUMNS, TIMINGS
from factorcount_experiments.store.tables import as_csv, read_table


class Timings:
    """Mean milliseconds per panel, over the replications that were last computed."""

    def __init__(self) -> None:
        self._totals: defaultdict[tuple, list[float]] = defaultdict(lambda: [0.0, 0])

    def add(self, task: Task, answers: Answers) -> None:
        for name, outcome in answers.outcomes.items():
            if any(row.status == OK for row in outcome.rows):
                total = self._totals[*task.cell.key, name]
                total[0] += outcome.seconds
                total[1] += len(task.replications)

    def write(self, folder: Path, plan: Plan) -> None:
        rows = {
            row[:-1]: row[-1]
            for row in read_table(folder / TIMINGS).itertuples(index=False, name=None)
        }
        rows |= {key: float(f"{1e3 * s / n:.3g}") for key, (s, n) in self._totals.items()}
        keys = [(*cell.key, name) for cell in plan.cells for name in sorted(plan.code)]
        table = [(*key, rows[key]) for key in keys if key in rows]
        # Not in the list of our files, which would then differ between reruns too.
        write_atomic(folder / TIMINGS, as_csv(pd.DataFrame(table, columns=COLUMNS[TIMINGS])))
