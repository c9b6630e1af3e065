"""The names in a results folder, and its record, run.json."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from factorcount.errors import InputError
from factorcount.writing import write_atomic

FORMAT = 2

RECORD = "run.json"
SUMMARY = "summary.csv"
COUNTS = "counts.csv"
NOTES = "notes.csv"
TIMINGS = "timings.csv"
METRICS = "metrics.csv"
PAIRS = "pairs.csv"
SWEEP = "sweep.json"
RAW = "raw"
PACKED = "replications.parquet"
TABLES = (SUMMARY, COUNTS, NOTES, METRICS, PAIRS, TIMINGS)
REPORT = ("README.md", "report.html", "figures", "tables")

CELL = ["model", "innovation", "N", "T"]

Record = dict[str, Any]
CellKey = tuple[str, str, int, int]


def cell_key(cell: Record) -> CellKey:
    return cell["model"], cell["innovation"], cell["N"], cell["T"]


def chunk_path(folder: Path, key: CellKey, start: int) -> Path:
    return cell_folder(folder, key) / f"{start:09d}.parquet"


def chunk_paths(folder: Path, key: CellKey) -> list[Path]:
    return sorted(cell_folder(folder, key).glob("[0-9]" * 9 + ".parquet"))


def is_our_table(path: Path) -> bool:
    """Whether a file under one of the names in `TABLES` starts as ours do."""
    try:
        with path.open("rb") as file:
            header = re.findall(rb"\w+", file.readline().replace(b"\0", b"").lower())
    except OSError:
        return False
    return header[:3] in ([b"model", b"innovation", b"n"], [b"estimator", b"other", b"mcse"])


def cell_folder(folder: Path, key: CellKey) -> Path:
    model, innovation, N, T = key
    return folder / RAW / f"{model},{innovation},N{N},T{T}"


def read_record(folder: Path) -> Record:
    path = folder / RECORD
    try:
        record = json.loads(path.read_bytes())
        version = int(record["format"])
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path} is damaged, or is not factorcount's.") from None
    if version > FORMAT:
        raise InputError(
            f"{folder} is in results format {version}, and this factorcount reads up to {FORMAT}. "
            "Upgrade factorcount."
        )
    return record


def write_record(folder: Path, record: Record, *, complete: bool) -> None:
    text = "".join(_lines({"format": FORMAT, "complete": complete} | record))
    write_atomic(folder / RECORD, text)


def _lines(record: Record) -> Iterator[str]:
    """JSON with one line per setting, model or cell, so that changes read well in a diff."""
    for index, (key, value) in enumerate(record.items()):
        yield (",\n" if index else "{\n") + f' "{key}": '
        if isinstance(value, dict):
            items = (f"{json.dumps(k)}: {json.dumps(v)}" for k, v in value.items())
            yield "{\n  " + ",\n  ".join(items) + "\n }"
        elif isinstance(value, list):
            yield "[\n  " + ",\n  ".join(map(json.dumps, value)) + "\n ]"
        else:
            yield json.dumps(value)
    yield "\n}\n"
