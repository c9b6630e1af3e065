"""Count the factors in a file of your own."""

import argparse

from factorcount_experiments.commands import panel_flags


def add_arguments(parser: argparse.ArgumentParser) -> None:
    panel_flags.add_counting(parser)
    parser.add_argument(
        "--sample-size",
        metavar="T",
        type=int,
        help="the periods behind a covariance matrix in FILE",
    )
    panel_flags.add_reading(parser)
    panel_flags.add_output(parser)


def main(args: argparse.Namespace) -> int:
    from factorcount import estimate

    result = estimate(
        panel_flags.read(args), sample_size=args.sample_size, **panel_flags.options(args)
    )
    return panel_flags.show(result, args)
