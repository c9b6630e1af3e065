"""Count the common trends of a panel in levels."""

import argparse

from factorcount_experiments.commands import panel_flags


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "A FRED file's codes are applied with one difference fewer."
    panel_flags.add_counting(parser)
    panel_flags.add_reading(parser)
    panel_flags.add_output(parser)


def main(args: argparse.Namespace) -> int:
    from factorcount import estimate_trends

    result = estimate_trends(panel_flags.read(args, levels=True), **panel_flags.options(args))
    return panel_flags.show(result, args)
