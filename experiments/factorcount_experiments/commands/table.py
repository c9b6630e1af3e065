"""Lay out stored results as a table, for the terminal, LaTeX, Markdown or CSV."""

import argparse
from pathlib import Path

from factorcount_experiments.commands import key_flags

_EXAMPLE = """example: factorcount table DIR --rows model.rho,N,T --columns estimator --metric
hit_rate,under_rate,over_rate --percent --out table.tex. A key that varies and is in neither rows
nor columns splits the table into panels."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLE
    add = parser.add_argument
    add("--rows", metavar="KEY,...", help="default: every key that varies")
    add("--columns", metavar="KEY,...", default="estimator", help="default: estimator")
    add("--metric", metavar="NAME,...", action="append", help="several share a cell")
    key_flags.add(parser)
    add("--digits", metavar="N", type=int, help="after the decimal point")
    add("--errors", "--mcse", action="store_true", help="add Monte Carlo standard errors")
    add("--caption", metavar="TEXT", help="in place of the description of the cells")
    add("--label", metavar="NAME", default="", help="for LaTeX's \\ref")
    add("--note", metavar="TEXT", action="append", default=[], help="beneath it; repeatable")
    add("--bold", choices=["best"], help="the best estimator, and those that tie with it")
    add("--style", choices=["plain", "booktabs"], default="plain", help="of LaTeX's rules")
    add("--bare", action="store_true", help="one tabular, without a float or a caption")
    add("--out", metavar="FILE", type=Path, help="ending in .tex, .md or .csv")


def main(args: argparse.Namespace) -> int:
    from factorcount.presentation.render import plain
    from factorcount_experiments.reports.tables.request import tabled

    contents = "rows", "columns", "digits", "errors", "caption", "label", "note", "bold"
    arguments = key_flags.arguments(args, *contents, "style", "bare", "out")
    laid_out = tabled(args.folder, metric=",".join(args.metric or ()), **arguments)
    key_flags.show(plain(laid_out.table))
    return 0
