"""The flags that `table` and `plot` share."""

import argparse
import io
import sys
import warnings
from pathlib import Path
from typing import Any


def add(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", metavar="DIR", help="the results of a run or a sweep")
    add("--where", metavar="KEY=A,B", action="append", default=[], help="keep these; repeatable")
    add("--mean-over", metavar="KEY,...", default="", help="average over these keys")
    add("--null", metavar="KEY=VALUE", action="append", default=[], help="for size-adjusted power")
    add("--percent", action="store_true", help="give shares in per cent")
    add("--labels", metavar="NAME=TEXT", nargs="+", action="extend", default=[], help="to print")
    add("--math", action="store_true", help="take what is between dollar signs as mathematics")
    add("--published", metavar="FILE", type=Path, help="numbers to set beside ours")
    add("--width", metavar="LENGTH", help="of the text or the column, such as 240pt or 8.5cm")


def arguments(args: argparse.Namespace, *further: str) -> dict[str, Any]:
    """Those of the shared flags, and of the command's `further` ones."""
    from factorcount_experiments.analysis.study import Study
    from factorcount_experiments.config import overrides
    from factorcount_experiments.reports.tables.request import parse_labels

    warnings.formatwarning = lambda message, *_, **__: f"Warning: {message}\n"
    plain = ("mean_over", "percent", "math", "published", "width", *further)
    where: dict[str, list[Any]] = {}
    for key, values in map(_values, args.where):
        where.setdefault(key, []).extend(values)
    return {name: getattr(args, name) for name in plain} | {
        "where": where,
        "null": overrides.parse(args.null),
        "labels": parse_labels(Study.open(args.folder), args.labels) if args.labels else {},
    }


def show(text: str) -> None:
    """In UTF-8, if the terminal's own encoding lacks a letter, as that of Windows may."""
    try:
        text.encode(sys.stdout.encoding or "utf-8")
    except UnicodeEncodeError:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8")
    print(text)


def _values(word: str) -> tuple[str, list[Any]]:
    """KEY=A,B as an override reads it. A name is taken as it stands."""
    from factorcount_experiments.config import overrides

    key, _, text = word.partition("=")
    if key in ("estimator", "element"):
        return key, text.split(",")
    fixed, swept = overrides.expand([word])
    return key, swept.get(key) or [fixed[key]]
