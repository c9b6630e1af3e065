"""Count the factors in a file of your own."""

import argparse
import json
import warnings
from pathlib import Path

from factorcount_experiments.commands import panel_flags


def add_arguments(parser: argparse.ArgumentParser) -> None:
    panel_flags.add_counting(parser)
    panel_flags.add_order(parser)
    add = parser.add_argument
    add("--n-factors", metavar="K", type=int, help="fix the count, and give the rest of the result")
    add("--rolling", metavar="WINDOW", type=int, help="count in each window of so many periods")
    add("--step", metavar="N", type=int, help="periods from one window to the next (default: 1)")
    add("--save", metavar="DIR", type=Path, help="write factors, loadings, residuals, scaling")
    add("--sample-size", metavar="T", type=int, help="the periods behind a covariance matrix")
    panel_flags.add_reading(parser)
    panel_flags.add_output(parser)


def main(args: argparse.Namespace) -> int:
    from factorcount import InputError, estimate
    from factorcount.presentation.spreadsheet import SAVED

    if args.save and args.file.resolve() in [(args.save / name).resolve() for name in SAVED]:
        raise InputError(
            f"--save would replace {args.file}, the panel itself. Choose another folder."
        )
    if args.rolling is not None:
        return _rolling(args)
    if args.step is not None:
        raise InputError("--step needs --rolling WINDOW.")
    result = estimate(
        panel_flags.read(args),
        sample_size=args.sample_size,
        n_factors=args.n_factors,
        ordered=args.ordered,
        **panel_flags.options(args),
    )
    if args.save:
        result.save(args.save, origin=_origin(args))
    return panel_flags.show(result, args)


def _origin(args: argparse.Namespace) -> str:
    """A name for the panel: the file's contents, and the part of it that was read."""
    from factorcount_experiments.fingerprint import digest, file_digest

    part = args.table, args.where, args.value_column, args.frequency, args.transpose
    return digest([file_digest(args.file), *part, *filter(None, [args.keep, args.drop])])


def _rolling(args: argparse.Namespace) -> int:
    from factorcount import InputError, PanelWarning, rolling
    from factorcount.cells.dates import show
    from factorcount.presentation.spreadsheet import save_tables

    for name in ("n_factors", "sample_size", "criteria", "latex"):
        if getattr(args, name) is not None:
            raise InputError(f"--{name.replace('_', '-')} does not go with --rolling.")
    if args.ordered is False:
        raise InputError("Rows that have no order have no rolling windows.")
    options = panel_flags.options(args)
    del options["criteria"]
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always", PanelWarning)
        step = 1 if args.step is None else args.step
        counts = rolling(panel_flags.read(args), args.rolling, step, **options)
    if args.plot:
        args.plot.parent.mkdir(parents=True, exist_ok=True)
        counts.plot(args.plot)
    table = counts.astype("Int64").rename(index=show).rename_axis("end")
    if args.save:
        save_tables(args.save, {"rolling.csv": table}, _origin(args))
    said = [str(warning.message) for warning in raised]
    if args.report:
        args.report.parent.mkdir(parents=True, exist_ok=True)
        counts.to_page(args.report, command=args.line, notes=said)
    if not args.json:
        lines = counts.attrs.get("transformed"), table.reset_index().to_string(index=False)
        return panel_flags.say("\n".join(filter(None, lines)), said)
    windows = json.loads(table.reset_index().to_json(orient="records"))
    result = counts.attrs | {"windows": windows, "warnings": said}
    return panel_flags.say(json.dumps(result, indent=2), said)
