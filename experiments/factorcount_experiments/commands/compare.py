"""Say whether one run's results are better or worse than another's."""

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Exits with 1 if anything is significantly worse."
    parser.add_argument("old", metavar="OLD", help="a results folder, or a folder of them")
    parser.add_argument("new", metavar="NEW")
    parser.add_argument(
        "--exact", action="store_true", help="exit with 1 on any change beyond rounding"
    )


def main(args: argparse.Namespace) -> int:
    from factorcount_experiments.comparison import compare

    comparison = compare(args.old, args.new)
    print(comparison)
    return int(comparison.changed if args.exact else comparison.worse)
