"""Count the shocks that drive a stationary panel."""

import argparse

from factorcount_experiments.commands import panel_flags


def add_arguments(parser: argparse.ArgumentParser) -> None:
    panel_flags.add_counting(parser)
    parser.add_argument(
        "--band",
        nargs=2,
        type=float,
        metavar=("LOW", "HIGH"),
        help="the frequencies for der, dgr and ddr, in radians; a cycle of p periods is 6.283/p",
    )
    panel_flags.add_reading(parser)
    panel_flags.add_output(parser)


def main(args: argparse.Namespace) -> int:
    from factorcount import estimate_shocks

    result = estimate_shocks(panel_flags.read(args), band=args.band, **panel_flags.options(args))
    return panel_flags.show(result, args)
