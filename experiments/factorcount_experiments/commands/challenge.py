"""Rank a criterion of yours on a board, against its rivals' stored answers."""

import argparse
from pathlib import Path
from typing import Any

_LEADERS = 5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("estimators", nargs="+", metavar="ESTIMATOR", help="such as mine.py:f")
    add("--board", default="literature", help="default: literature")
    add("--replications", metavar="N", type=int, help="default: all that the board has")
    add("--jobs", metavar="N", type=int, default=-1, help="processes (default: one per core)")
    add("--out", metavar="DIR", help="default: a folder under results/runs")
    add("--overwrite", action="store_true", help="replace another run's results in DIR")


def entries(words: list[str]) -> list[Any]:
    """An estimator may come with its options, as in '{use:mine.py:f,c:2}'."""
    from factorcount_experiments.config.overrides import parse

    return [parse([f"estimators={w}"])["estimators"] if w.startswith("{") else w for w in words]


def main(args: argparse.Namespace) -> int:
    from factorcount.presentation.document import Table
    from factorcount.presentation.render import plain
    from factorcount_experiments.reports.tables.layout import number
    from factorcount_experiments.studies.challenging import challenge

    names = ("board", "replications", "jobs", "out", "overwrite")
    ranking = challenge(*entries(args.estimators), **{name: getattr(args, name) for name in names})
    lines = [
        [
            str(place + 1),
            row["estimator"],
            row["rival"],
            number(100 * row["success_rate"], 1, 100 * row["mcse"]),
            number(100 * row["lead"], 1, 100 * row["lead_mcse"]),
        ]
        for place, row in enumerate(ranking.to_dict("records"))
        if place < _LEADERS or row["newcomer"]
    ]
    header = ["place", "criterion", "against", "per cent right (s.e.)", "lead (s.e.)"]
    print(plain(Table(header, lines, f"{len(ranking)} criteria on {args.board}", text_columns=3)))
    print(f"Report: {Path(ranking.attrs['folder'], 'report.html')}")
    return int(ranking.attrs["has_failures"])
