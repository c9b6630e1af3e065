"""The names in a results folder."""

import re
from pathlib import Path

from factorcount_experiments.config.record import CELL, CellKey

FORMAT = 2

RECORD = "run.json"
SUMMARY = "summary.csv"
COUNTS = "counts.csv"
NOTES = "notes.csv"
TIMINGS = "timings.csv"
METRICS = "metrics.csv"
PAIRS = "pairs.csv"
SWEEP = "sweep.json"
PAPER = "paper.json"  # names the paper that the runs below it reproduce
AGREEMENT = "agreement.csv"
CLAIMS = "claims.csv"
RANKING = "ranking.csv"
RAW = "raw"
PACKED = "replications.parquet"
REPORT = ("README.md", "report.html", "figures", "tables")

_OF_A_METRIC = [*CELL, "estimator", "metric", "value", "mcse", "replications", "failures"]
COLUMNS = {
    SUMMARY: _OF_A_METRIC,
    METRICS: _OF_A_METRIC,
    COUNTS: [*CELL, "estimator", "count", "replications"],
    NOTES: [*CELL, "estimator", "status", "replications", "first", "message"],
    PAIRS: ["estimator", "other", "mcse"],
    TIMINGS: [*CELL, "estimator", "milliseconds"],
}
TABLES = tuple(COLUMNS)


def compressed(path: Path) -> Path:
    """Where Git keeps a large table. It is read if the plain one is absent."""
    return path.with_name(f"{path.name}.gz")


def has_summary(folder: Path) -> bool:
    return (folder / SUMMARY).exists() or compressed(folder / SUMMARY).exists()


def chunk_path(folder: Path, key: CellKey, start: int) -> Path:
    return cell_folder(folder, key) / f"{start:09d}.parquet"


def chunk_paths(folder: Path, key: CellKey) -> list[Path]:
    return sorted(cell_folder(folder, key).glob("[0-9]" * 9 + ".parquet"))


def cell_folder(folder: Path, key: CellKey) -> Path:
    model, innovation, N, T = key
    return folder / RAW / f"{model},{innovation},N{N},T{T}"


def has_our_columns(path: Path) -> bool:
    """Whether a file under one of the names in `TABLES` has the columns of ours."""
    try:
        with path.open("rb") as file:
            header = file.readline().replace(b"\0", b"").decode(errors="ignore")
    except OSError:
        return False
    return {name.lower() for name in COLUMNS[path.name]} <= set(re.findall(r"\w+", header.lower()))
