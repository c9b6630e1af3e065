"""Date the breaks in a panel's loadings, and count the factors in each regime."""

import argparse

from factorcount_experiments.commands import panel_flags


def add_arguments(parser: argparse.ArgumentParser) -> None:
    panel_flags.add_counting(parser)
    panel_flags.add_reading(parser)
    panel_flags.add_output(parser)


def main(args: argparse.Namespace) -> int:
    from factorcount import estimate_breaks

    result = estimate_breaks(panel_flags.read(args), **panel_flags.options(args))
    return panel_flags.show(result, args)
