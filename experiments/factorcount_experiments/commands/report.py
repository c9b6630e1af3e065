"""Write the figures, tables and report of stored results."""

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", help="a results folder, or a folder of them")


def main(args: argparse.Namespace) -> int:
    from factorcount_experiments.reports.build import report

    print(f"Report: {report(args.folder)}")
    return 0
