"""Show how a file is read, and where each of its numbers goes."""

import argparse

from factorcount_experiments.commands import panel_flags


def add_arguments(parser: argparse.ArgumentParser) -> None:
    panel_flags.add_reading(parser)


def main(args: argparse.Namespace) -> int:
    from factorcount import describe_reading
    from factorcount.record import RECORD_KEY

    panel = panel_flags.read(args)
    return panel_flags.say(describe_reading(panel), panel.attrs[RECORD_KEY].warnings)
