"""Run an experiment or a sweep."""

import argparse
from pathlib import Path

_EXAMPLE = """example: factorcount run model=model4 'N=[50,100]' 'T=[60,120]' replications=200.
Keys: experiment, question, model, model.KEY, innovation, cells, N, T, ratio, estimators,
extra_estimators, max_factors, demean, standardize, components, replications, mcse, timeout, seed,
draws, jobs, backend, backend.KEY, report, timings."""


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
    from factorcount_experiments.user import session

    with session.stopping():
        return _run(args)


def _run(args: argparse.Namespace) -> int:
    from factorcount_experiments import runner, sweeping
    from factorcount_experiments.analysis.study import Study
    from factorcount_experiments.config import overrides
    from factorcount_experiments.reports import terminal

    if not args.multirun:
        overrides.parse(args.overrides)  # refuses a sweep
    planned = sweeping.plan_sweep(args.overrides, {}, args.out, args.config_dir, {}, args.overwrite)
    if args.dry_run:
        sweeping.check(planned, args.overwrite)
        if planned.removed:
            print(f"This would remove from {planned.root}: {', '.join(planned.removed)}.\n")
        for folder, plan in planned.runs.items():
            review = runner.reviewed(plan, folder, args.overwrite)
            if folder != planned.root:
                print(folder.name)
            if review.objection:
                print(f"This would replace the results in {folder}: {review.objection}.")
            elif review.doubted:
                print("Code has changed, so the stored replications would be computed again.")
            is_reused = not (review.objection or review.doubted)
            print(terminal.dry_run(plan, folder, is_reused, len(planned.plans)))
        return 0
    sweeping.execute(planned, overwrite=args.overwrite)
    print(f"{terminal.overview(planned.root)}\n\nResults: {planned.root}")
    if not args.no_report:
        from factorcount_experiments.reports.build import report

        print(f"Report:  {report(planned.root)}")
    return int(any(run.tables.has_failures for run in Study.open(planned.root).runs))
