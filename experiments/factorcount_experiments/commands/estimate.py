"""Count the factors in a file of your own."""

import argparse
import io
import json
import sys
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        metavar="FILE",
        type=Path,
        help="CSV, TSV, xlsx, Parquet, Stata or .npy; wide or long",
    )
    add = parser.add_argument_group("counting").add_argument
    add(
        "--method",
        metavar="NAME",
        default="auto",
        help="the criterion to answer by (default: auto)",
    )
    add("--max-factors", metavar="K", type=int, help="the largest count (default: 8; auto: none)")
    add("--criteria", metavar="A,B", help="the others to run, or 'all' (default: all but the slow)")
    add("--seed", type=int, default=0, help="for random criteria and imputation (default: 0)")

    add = parser.add_argument_group("preparation").add_argument
    add("--start", metavar="DATE", help="the first period, such as 1970, 1970Q1 or 1970-01")
    add("--end", metavar="DATE", help="the last period")
    add(
        "--transform",
        choices=["none", "diff", "logdiff"],
        help="for every series; replaces the codes of a FRED file",
    )
    add(
        "--missing",
        choices=["balance", "drop-series", "drop-periods", "em"],
        help="what to do about gaps (default: drop-series inside a window, else balance)",
    )
    add("--no-demean", action="store_true", help="take the means to be zero")
    add("--no-standardize", action="store_true", help="leave the series in their own units")

    add = parser.add_argument_group("reading", "Needed only if the file is ambiguous.").add_argument
    add("--table", "--sheet", metavar="N|TITLE", help="which table or sheet (default: the first)")
    add("--transpose", action="store_true", help="the file has a row for each series")
    add("--date-column", metavar="NAME", help="the column of dates")
    add("--series-column", metavar="NAME", action="append", help="names the series; repeatable")
    add("--value-column", metavar="NAME", help="the values of a long table")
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

    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print one JSON object")
    add("--plot", metavar="FILE", type=Path, help="save the plot (.png, .pdf, .svg)")


def _condition(text: str) -> tuple[str, str]:
    column, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"expected COLUMN=VALUE, got {text!r}")
    return column, value


def main(args: argparse.Namespace) -> int:
    from factorcount import estimate, read_panel
    from factorcount.presentation.text import as_text

    if args.plot:
        from factorcount.presentation.scree import check_path

        check_path(args.plot)
    where: dict[str, list[str]] = {}
    for column, value in args.where or ():
        where.setdefault(column, []).append(value)
    panel = read_panel(
        args.file,
        table=args.table,
        transpose=args.transpose,
        date_column=args.date_column,
        series_column=args.series_column,
        value_column=args.value_column,
        where=where,
        frequency=args.frequency,
        dayfirst=args.dayfirst,
        decimal=args.decimal,
        encoding=args.encoding,
        na_values=args.na_value,
        transform_codes=args.transform is None,
    )
    result = estimate(
        panel,
        method=args.method,
        max_factors=args.max_factors,
        demean=not args.no_demean,
        standardize=not args.no_standardize,
        start=args.start,
        end=args.end,
        transform=args.transform or "none",
        missing=args.missing,
        criteria=args.criteria and args.criteria.replace(",", " ").split(),
        seed=args.seed,
    )
    if args.plot:
        args.plot.parent.mkdir(parents=True, exist_ok=True)
        result.plot(args.plot)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name that the terminal cannot show
    text = json.dumps(result.to_dict(), indent=2) if args.json else as_text(result, warnings=False)
    print(text, flush=True)
    for warning in result.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    return 0
