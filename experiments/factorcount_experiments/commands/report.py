"""Write the figures, tables and report of stored results."""

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", help="a results folder, or a folder of them")
    parser.add_argument(
        "--metric",
        metavar="FILE.py:FUNCTION",
        action="append",
        default=[],
        help="also work out your own metric from the stored replications; repeatable",
    )
    parser.add_argument("--output", metavar="NAME", help="the one output that --metric is for")


def main(args: argparse.Namespace) -> int:
    from factorcount_experiments.analysis.own_metrics import measure
    from factorcount_experiments.reports.build import report

    for metric in args.metric:
        print(
            measure(args.folder, metric, args.output).to_string(index=False, max_rows=40),
            end="\n\n",
        )
    print(f"Report: {report(args.folder)}")
    return 0
