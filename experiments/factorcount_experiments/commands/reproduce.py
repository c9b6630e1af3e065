"""Regenerate Wang and Jiang's paper: its simulations, its OECD section, and a report."""

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--replications", metavar="N", type=int, default=1000, help="default: 1000, as in the paper"
    )
    add(
        "--jobs", metavar="N", type=int, default=-1, help="worker processes (default: one per core)"
    )
    add("--out", metavar="DIR", help="default: results/runs/paper-N")
    add("--data", metavar="DIR", help="with your own oecd_cli.csv and oecd_bci.csv")
    add("--overwrite", action="store_true", help="replace another run's results in DIR")


def main(args: argparse.Namespace) -> int:
    from factorcount_experiments.analysis.run import Run
    from factorcount_experiments.studies.paper import PAPER, reproduce

    own = ("replications", "jobs", "data", "overwrite")
    report = reproduce(args.out, **{name: getattr(args, name) for name in own})
    print(f"Report: {report}")
    return int(any(Run(report.parent / name).summary["failures"].any() for name in PAPER))
