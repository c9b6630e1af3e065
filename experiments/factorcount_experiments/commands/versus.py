"""Say whether one estimator of a run is better than another, by how much, and where."""

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", help="the results of a run or a sweep")
    parser.add_argument("first", metavar="FIRST", help="an estimator's name")
    parser.add_argument("second", metavar="SECOND")
    parser.add_argument("--metric", metavar="NAME", help="such as mu.mae or p_value.reject_05")


def main(args: argparse.Namespace) -> int:
    from factorcount_experiments.comparison import versus

    print(versus(args.folder, args.first, args.second, args.metric))
    return 0
