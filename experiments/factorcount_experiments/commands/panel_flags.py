"""The flags that the commands on a user's file share."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    import pandas as pd

    from factorcount.api.results import Shown


def add_reading(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        type=Path,
        help="text, a workbook, Parquet, Stata, MATLAB, R or NumPy",
    )
    add = parser.add_argument_group("reading", "Needed only if the file is ambiguous.").add_argument
    add("--table", "--sheet", metavar="N|TITLE", help="which table or sheet (default: the first)")
    add("--transpose", action="store_true", help="the file has a row for each series")
    add(
        "--no-transpose",
        dest="transpose",
        action="store_const",
        const="never",
        help="the file has a column for each series",
    )
    add("--keep", metavar="A,B", action="append", help="read only these series; patterns as 'Q*'")
    add("--drop", metavar="A,B", action="append", help="leave out these series or columns")
    add("--header-rows", metavar="N", type=int, help="how many rows name the columns")
    add("--label-columns", metavar="N", type=int, help="how many columns label the rows")
    add("--date-column", metavar="NAME", action="append", help="says when; repeatable")
    add("--series-column", metavar="NAME", action="append", help="names the series; repeatable")
    add("--value-column", metavar="NAME", help="the values of a long table, or the field of prices")
    add(
        "--where",
        metavar="COLUMN=VALUE",
        action="append",
        type=_condition,
        help="keep these rows; repeatable",
    )
    add(
        "--frequency",
        choices=["daily", "weekly", "monthly", "quarterly", "annual"],
        help="what to keep of mixed frequencies",
    )
    for flag, value, month in (
        ("--day-first", True, "February"),
        ("--month-first", False, "January"),
    ):
        add(
            flag,
            dest="dayfirst",
            action="store_const",
            const=value,
            help=f"01/02/2020 is in {month}",
        )
    add("--decimal", metavar="MARK", choices=[".", ","], help="the decimal mark: . or ,")
    add("--encoding", metavar="NAME", help="such as cp1251 or shift_jis")
    add("--na-value", metavar="TEXT", action="append", help="a further mark for a gap; repeatable")


def add_counting(
    parser: argparse.ArgumentParser, cap: int = 8, others: str = "all but the slow"
) -> None:
    add = parser.add_argument_group("counting").add_argument
    add(
        "--method",
        metavar="NAME",
        default="auto",
        help="the criterion to answer by (default: auto)",
    )
    add(
        "--max-factors",
        metavar="K",
        type=int,
        help=f"the largest count (default: {cap}; auto: none)",
    )
    add("--criteria", metavar="A,B", help=f"the others to run, or 'all' (default: {others})")
    add("--seed", type=int, default=0, help="for all that is random (default: 0)")

    add = parser.add_argument_group("preparation").add_argument
    add("--start", metavar="DATE", help="the first period, such as 1970, 1970Q1 or 1970-01")
    add("--end", metavar="DATE", help="the last period")
    add(
        "--transform",
        choices=["auto", "none", "diff", "logdiff"],
        default="auto",
        help="auto, the default, follows a FRED file's codes or differences series that wander",
    )
    add(
        "--missing",
        choices=["balance", "drop-series", "drop-periods", "em"],
        help="what to do about gaps (default: drop-series inside a window, else balance)",
    )
    add(
        "--outliers",
        choices=["keep", "fred"],
        default="keep",
        help="fred: fill in values over ten interquartile ranges from the median",
    )
    add("--no-demean", action="store_true", help="take the means to be zero")
    add("--no-standardize", action="store_true", help="leave the series in their own units")


def add_order(parser: argparse.ArgumentParser) -> None:
    for flag, value, meaning in (
        ("--unordered", False, "the rows are people or samples, with no order in time"),
        ("--ordered", True, "the rows are periods (default: if they have dates or show an order)"),
    ):
        parser.add_argument(flag, dest="ordered", action="store_const", const=value, help=meaning)


def add_output(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print one JSON object")
    add("--plot", metavar="FILE", type=Path, help="save the plot (.png, .pdf, .svg)")
    add("--report", "--html", metavar="FILE", type=Path, help="save a self-contained HTML page")
    add("--latex", metavar="FILE", type=Path, help="save the tables as LaTeX")


def _condition(text: str) -> tuple[str, str]:
    column, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"expected COLUMN=VALUE, got {text!r}")
    return column, value


def read(args: argparse.Namespace, *, levels: bool = False) -> pd.DataFrame:
    from factorcount import InputError, read_panel

    outputs = [getattr(args, name, None) for name in ("plot", "report", "latex")]
    for path in filter(None, outputs):  # now, so that none is written if another cannot be
        if path.exists() and args.file.exists() and path.samefile(args.file):
            raise InputError(f"{args.file} is the panel itself. Choose another name to write to.")
        if path.is_dir() or any(above.is_file() for above in path.parents):
            raise InputError(f"Cannot write {path}: it is a folder, or a file is in its way.")
    if outputs[0]:
        from factorcount.presentation.figures import check_path

        check_path(args.plot)
    where: dict[str, list[str]] = {}
    for column, value in args.where or ():
        where.setdefault(column, []).append(value)
    return read_panel(
        args.file,
        table=args.table,
        transpose=args.transpose,
        header_rows=args.header_rows,
        label_columns=args.label_columns,
        date_column=args.date_column,
        series_column=args.series_column,
        value_column=args.value_column,
        where=where,
        frequency=args.frequency,
        dayfirst=args.dayfirst,
        decimal=args.decimal,
        encoding=args.encoding,
        na_values=args.na_value,
        keep=args.keep,
        drop=args.drop,
        transform_codes=_transform_codes(args, levels),
    )


def _transform_codes(args: argparse.Namespace, levels: bool) -> bool | Literal["levels"]:
    """--transform takes the place of a FRED file's codes."""
    if getattr(args, "transform", "auto") != "auto":
        return False
    return "levels" if levels else True


def options(args: argparse.Namespace) -> dict[str, Any]:
    """The arguments of `estimate`."""
    same = ("method", "max_factors", "start", "end", "missing", "outliers", "seed")
    return {name: getattr(args, name) for name in same} | {
        "demean": not args.no_demean,
        "standardize": not args.no_standardize,
        "transform": args.transform,
        "criteria": None if args.criteria is None else args.criteria.replace(",", " ").split(),
    }


def show(result: Shown, args: argparse.Namespace) -> int:
    """Write the files that were asked for, and print the result."""

    for path in filter(None, (args.plot, args.report, args.latex)):
        path.parent.mkdir(parents=True, exist_ok=True)
    if args.plot:
        result.plot(args.plot)
    if args.report:
        result.to_html(args.report, command=args.line)
    if args.latex:
        result.to_latex(args.latex)
    text = json.dumps(result.to_dict(), indent=2) if args.json else result.to_text(warnings=False)
    return say(text, result.warnings)


def say(text: str, warnings: Iterable[str]) -> int:
    print(text, flush=True)
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    return 0
