"""Count the factors in the OECD panels of Wang and Jiang's Section 5."""

import argparse
import hashlib
import json
import sys
from collections.abc import Sequence
from pathlib import Path

from factorcount import InputError, read_panel
from factorcount.preparation.pipeline import transformed_window, without_gaps
from factorcount.record import Record
from factorcount.spectrum import Floats
from factorcount.writing import write_atomic
from factorcount_experiments import published
from factorcount_experiments.papers.wang_jiang.oecd import floor
from factorcount_experiments.papers.wang_jiang.oecd.readings import (
    NAMES,
    PREPARATIONS,
    try_readings,
)
from factorcount_experiments.papers.wang_jiang.oecd.report import counts_table, document
from factorcount_experiments.papers.wang_jiang.oecd.sources import SOURCES, OecdPanel
from factorcount_experiments.reports.writing import write_document, write_table
from factorcount_experiments.store.files import require_ours, write_under_its_name
from factorcount_experiments.store.tables import write_csv

SHIPPED = Path(__file__).with_name("data")


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    about = "with another vintage of oecd_cli.csv and oecd_bci.csv than the one that is shipped"
    parser.add_argument("data", metavar="DATA_FOLDER", nargs="?", default="", help=about)
    parser.add_argument("--out", metavar="DIR", type=Path, default=Path("results/oecd"))
    parser.add_argument("--require", action="store_true", help="fail if the folder lacks them")
    args = parser.parse_args(argv)
    folder = Path(args.data).expanduser()
    present = all((folder / source.file).is_file() for source in SOURCES.values())
    try:
        run(folder if args.data and (present or args.require) else SHIPPED, args.out)
    except (InputError, OSError) as error:
        print(f"OECD analysis: {error}", file=sys.stderr)
        return 2
    print(f"Wrote {args.out / 'README.md'}")
    return 0


def load(folder: Path, source: OecdPanel, largest_m0: int) -> Floats:
    """The series that are complete in the paper's window."""
    try:
        panel = read_panel(folder / source.file)
        panel = transformed_window(panel, source.start, source.end, "none", Record())
        X = without_gaps(panel, "drop-series", (True, True), Record(), ordered=True).to_numpy()
    except InputError as error:
        raise InputError(f"{source.file}: {error}") from None
    if X.shape[1] <= largest_m0 or X.shape[0] <= largest_m0 + 13:  # 12-month differences too
        raise InputError(
            f"{source.file} has {X.shape[0]} periods of {X.shape[1]} complete series from "
            f"{source.start} to {source.end}: too few for the paper's m0 = {largest_m0}."
        )
    return X


def run(folder: Path, out: Path) -> None:
    require_ours(out, "run.json", "panels", ("counts.csv", "readings.csv", "floor.csv"))
    paper = published.table("oecd_counts")
    largest = paper.groupby("panel")["max_factors"].max()
    panels = {name: load(folder, source, largest[name]) for name, source in SOURCES.items()}
    readings = try_readings(panels, paper)
    # The first reading is the project's own: what `estimate` does, by the documented formulas.
    first = readings.iloc[: len(paper) * len(NAMES)].drop(columns=["preparation", "formula"])
    shares = {
        name: PREPARATIONS["levels, standardised"](X).eigenvalues for name, X in panels.items()
    }
    for column in ("count", "published"):
        first[f"explained_by_{column}"] = [
            round(shares[name][:k].sum() / shares[name].sum(), 4)
            for name, k in zip(first["panel"], first[column], strict=True)
        ]
    tables = {name: counts_table(name, first, panels[name]) for name in SOURCES}

    inputs = {
        name: {
            **{"file": s.file, "start": s.start, "end": s.end},
            **dict(zip("TN", panels[name].shape, strict=True)),
            "sha256": hashlib.sha256((folder / s.file).read_bytes()).hexdigest(),
        }
        for name, s in SOURCES.items()
    }
    about = {"format": 1, "experiment": "oecd", "panels": inputs}
    write_atomic(out / "run.json", json.dumps(about, indent=2) + "\n")
    for name, table in tables.items():
        write_table(out, f"table_{name}", table)
    write_under_its_name(out / "counts.csv", first.to_csv(index=False, lineterminator="\n"))
    wide = readings.pivot_table(
        "count", list(readings.columns[:4]), "criterion", "first", sort=False
    )
    write_under_its_name(out / "readings.csv", wide.to_csv(lineterminator="\n"))
    write_csv(out / "floor.csv", floors := floor.mean_counts(panels, paper))
    write_document(out, document(panels, paper, first, readings, floors, tables))
