"""Regenerate a paper's simulations, and set its published numbers beside ours."""

import argparse

from factorcount_experiments.commands.challenge import entries


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "papers",
        nargs="*",
        metavar="PAPER",
        help="a name from `factorcount list`, all, or a folder of your own (default: the first)",
    )
    add("--replications", metavar="N", type=int, help="in place of each paper's own")
    add(
        "--jobs", metavar="N", type=int, default=-1, help="worker processes (default: one per core)"
    )
    add(
        "--with",
        dest="extra_estimators",
        action="append",
        default=[],
        metavar="ESTIMATOR",
        help="add a column to the paper's tables, such as mine.py:f",
    )
    add("--out", metavar="DIR", help="default: a folder under results/runs")
    add("--data", metavar="DIR", help="with your own copy of a paper's real data")
    add("--overwrite", action="store_true", help="replace another run's results in DIR")


def main(args: argparse.Namespace) -> int:
    from factorcount_experiments.analysis.reproductions import has_failures
    from factorcount_experiments.studies.reproduction import reproduce

    names = ("papers", "replications", "jobs", "data", "overwrite")
    given = {name: getattr(args, name) for name in names}
    report = reproduce(args.out, extra_estimators=entries(args.extra_estimators), **given)
    print(f"Report: {report}")
    return int(has_failures(report.parent))
