"""A run for each combination of values of some keys, on one pool and in one table."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

import pandas as pd

from factorcount.errors import InputError
from factorcount_experiments import runner
from factorcount_experiments.config import overrides as grammar
from factorcount_experiments.config.checks import listed
from factorcount_experiments.config.plan import Plan, make_plans
from factorcount_experiments.store import layout, ownership, sweeps
from factorcount_experiments.store.files import write_csv
from factorcount_experiments.store.results import holds_run


@dataclass(frozen=True)
class Sweep:
    """With no swept key there is one run, whose folder is `root` itself."""

    root: Path
    plans: dict[str, Plan]  # by subfolder
    points: sweeps.Points

    @property
    def runs(self) -> dict[Path, Plan]:
        return {self.root / name: plan for name, plan in self.plans.items()}


def sweep(
    *overrides: str,
    over: Mapping[str, Iterable[Any]] | None = None,
    out: str | Path | None = None,
    config_dir: str | Path | None = None,
    overwrite: bool = False,
    progress: bool = True,
    **settings: Any,
) -> pd.DataFrame:
    """Run every combination of the swept values, and return one summary with a column for each key.

    Values are given as on the command line, ``sweep("model.noise_variance=3,30,100", ...)``, or as
    ``over={"model.noise_variance": [3, 30, 100]}``. The other arguments are those of `run`.
    """
    planned = plan_sweep(overrides, over or {}, out, config_dir, settings)
    return execute(planned, overwrite=overwrite, progress=progress)


def plan_sweep(
    words: Sequence[str],
    over: Mapping[str, Iterable[Any]],
    out: str | Path | None,
    config_dir: str | Path | None,
    settings: Mapping[str, Any],
) -> Sweep:
    axes = [[(key, value) for value in listed(values)] for key, values in over.items()]
    if not all(axes):
        raise InputError("A swept key has no values.")
    changes, points = {}, {}
    for (own, varying), extra in product(grammar.expand(words), product(*axes)):
        parts = [*varying, *(f"{key}={grammar.spell(value)}" for key, value in extra)]
        name = re.sub(r"[^\w=,.+-]", "_", ",".join(parts))
        if name in points:
            raise InputError("The sweep gives one combination of values twice.")
        points[name] = grammar.parse(varying) | dict(extra)
        changes[name] = grammar.parse(own) | dict(settings) | points[name]
    plans = dict(zip(changes, make_plans(changes.values(), config_dir), strict=True))
    title = next(iter(plans.values())).name + ("" if "" in plans else "-multirun")
    records = {name: plan.record() for name, plan in plans.items()}
    root = Path(out or ownership.default_folder(title, records))
    if "" not in plans and holds_run(root):
        raise InputError(f"{root} holds a single run's results. Choose another --out.")
    return Sweep(root, plans, points)


def execute(planned: Sweep, *, overwrite: bool = False, progress: bool = True) -> pd.DataFrame:
    root, single = planned.root, "" in planned.plans
    for folder, plan in planned.runs.items():
        runner.check(plan, folder, overwrite)
    if not single:
        (root / layout.SUMMARY).unlink(missing_ok=True)
        sweeps.write_points(root, planned.points)
    results = runner.execute_all(planned.runs, overwrite=overwrite, progress=progress)
    tables = {name: run.summary for name, run in zip(planned.plans, results, strict=True)}
    summary = sweeps.joined(tables, sweeps.read_points(root))
    if not single:
        write_csv(root / layout.SUMMARY, summary)
    summary.attrs["folder"] = str(root)
    return summary
