"""Run an experiment or a sweep."""

from __future__ import annotations

import argparse
import re
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from factorcount_experiments.config.plan import Plan

_EXAMPLE = """example: factorcount run model=model4 'N=[50,100]' 'T=[60,120]' replications=200.
Keys: experiment, model, model.KEY, innovation, cells, N, T, ratio, estimators, extra_estimators,
max_factors, demean, standardize, replications, seed, jobs, backend, backend.KEY, report,
timings."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLE
    add = parser.add_argument
    add("overrides", nargs="*", metavar="KEY=VALUE", help="experiment=NAME, and changes to it")
    add("--out", type=Path, metavar="DIR", help="results folder (default: under results/runs)")
    add("--config-dir", type=Path, metavar="DIR", help="a folder with your own models")
    add("-m", "--multirun", action="store_true", help="one run per combination of KEY=A,B")
    add("--dry-run", action="store_true", help="show the cells and a time estimate, and stop")
    add("--overwrite", action="store_true", help="replace another run's results in DIR")
    add("--no-report", action="store_true", help="store the results without drawing a report")


def main(args: argparse.Namespace) -> int:
    from factorcount_experiments import runner
    from factorcount_experiments.reports import terminal

    root, runs = _runs(args)
    for folder, plan in runs.items():
        runner.check(plan, folder, args.overwrite)
    failures = 0
    for folder, plan in runs.items():
        if len(runs) > 1:
            print(f"\n{folder.name}")
        if args.dry_run:
            print(terminal.dry_run(plan, folder))
            continue
        results = runner.execute(plan, folder, overwrite=args.overwrite)
        failures += results.summary["failures"].sum()
        print(terminal.overview(results))
    if not args.dry_run:
        print(f"\nResults: {root}")
        if not args.no_report:
            from factorcount_experiments.reports.build import report

            print(f"Report:  {report(root)}")
    return int(failures > 0)


def _runs(args: argparse.Namespace) -> tuple[Path, dict[Path, Plan]]:
    """The folder of the whole command, and each run's plan by its folder."""
    from factorcount.errors import InputError
    from factorcount_experiments.config import overrides
    from factorcount_experiments.config.plan import make_plan
    from factorcount_experiments.store.ownership import default_folder
    from factorcount_experiments.store.results import holds_run

    combinations = overrides.expand(args.overrides) if args.multirun else [(args.overrides, [])]
    plans = {
        re.sub(r"[^\w=,.+-]", "_", ",".join(varying)): make_plan(words, args.config_dir)
        for words, varying in combinations
    }
    if len(plans) < len(combinations):
        raise InputError("The sweep gives one combination of values twice.")
    name = next(iter(plans.values())).name + ("" if "" in plans else "-multirun")
    root = args.out or default_folder(name, {sub: plan.record() for sub, plan in plans.items()})
    if "" not in plans and holds_run(root):
        raise InputError(f"{root} holds a single run's results. Choose another --out.")
    return root, {root / sub: plan for sub, plan in plans.items()}
