"""Draw stored results: curves with Monte Carlo bands, heat maps, or an estimate's density."""

import argparse
from pathlib import Path

from factorcount_experiments.commands import key_flags


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "example: factorcount plot DIR --x N --lines estimator --panels T --metric hit_rate --out "
        "figure.pdf. A key that varies and has no other place splits the figure into panels."
    )
    add = parser.add_argument
    add("--kind", choices=["line", "heat", "density"], default="line", help="default: line")
    add("--x", metavar="KEY", help="along the axis (default: the key with most values)")
    add("--y", metavar="KEY", help="up the side of a heat map")
    add("--lines", metavar="KEY,...", help="a curve for each value (default: estimator)")
    add("--panels", metavar="KEY,...", default="", help="a panel for each value")
    add("--metric", metavar="NAME", help="or for a density, the output")
    key_flags.add(parser)
    add("--out", metavar="FILE", type=Path, required=True, help="ending in .pdf, .png or .svg")


def main(args: argparse.Namespace) -> int:
    from factorcount_experiments.reports.plots.request import plot

    names = "kind", "x", "y", "lines", "panels", "metric", "out"
    plot(args.folder, **key_flags.arguments(args, *names))
    print(f"Figure: {args.out}")
    return 0
