"""Lay out stored results as a table, for the terminal, LaTeX, Markdown or CSV."""

import argparse
from pathlib import Path
from typing import Any

_EXAMPLE = """example: factorcount table DIR --rows model.rho,N,T --columns estimator --metric
hit_rate,under_rate,over_rate --percent --out table.tex. A key that varies and is in neither rows
nor columns splits the table into panels."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLE
    add = parser.add_argument
    add("folder", metavar="DIR", help="the results of a run or a sweep")
    add("--rows", metavar="KEY,...", help="default: every key that varies")
    add("--columns", metavar="KEY,...", default="estimator", help="default: estimator")
    add("--metric", metavar="NAME,...", action="append", help="several share a cell")
    add("--where", metavar="KEY=A,B", action="append", default=[], help="keep these; repeatable")
    add("--mean-over", metavar="KEY,...", default="", help="average over these keys")
    add("--null", metavar="KEY=VALUE", action="append", default=[], help="for size-adjusted power")
    add("--digits", metavar="N", type=int, help="after the decimal point")
    add("--percent", action="store_true", help="give shares in per cent")
    add("--errors", "--mcse", action="store_true", help="add Monte Carlo standard errors")
    add("--labels", metavar="NAME=TEXT", nargs="+", action="extend", default=[], help="to print")
    add("--caption", metavar="TEXT", help="in place of the description of the cells")
    add("--label", metavar="NAME", default="", help="for LaTeX's \\ref")
    add("--published", metavar="FILE", type=Path, help="numbers to set beside ours")
    add("--out", metavar="FILE", type=Path, help="ending in .tex, .md or .csv")


def main(args: argparse.Namespace) -> int:
    from factorcount.presentation.render import plain
    from factorcount_experiments.analysis.study import Study
    from factorcount_experiments.reports.tables.request import lay_out, parse_labels

    study = Study.open(args.folder)
    laid_out = lay_out(
        study,
        args.rows,
        args.columns,
        ",".join(args.metric or ()),
        where=dict(map(_values, args.where)),
        mean_over=args.mean_over,
        null={key: value for word in args.null for key, value in _one_value(word).items()},
        digits=args.digits,
        percent=args.percent,
        errors=args.errors,
        labels=parse_labels(study, args.labels),
        caption=args.caption,
        label=args.label,
        published=args.published,
    )
    if args.out:
        laid_out.save(args.out)
    print(plain(laid_out.table))
    return 0


def _values(word: str) -> tuple[str, list[Any]]:
    """KEY=A,B as an override reads it. The name of an estimator is taken as it stands."""
    from factorcount_experiments.config import overrides

    key, _, text = word.partition("=")
    if key == "estimator":
        return key, text.split(",")
    fixed, swept = overrides.expand([word])
    return key, swept.get(key) or [fixed[key]]


def _one_value(word: str) -> dict[str, Any]:
    from factorcount_experiments.config import overrides

    return overrides.parse([word])
