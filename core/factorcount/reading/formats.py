"""Opening a file, whose kind is told by its first bytes."""

import gzip
import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd

from factorcount.errors import InputError
from factorcount.reading.record import listing
from factorcount.reading.tabular.convert import as_table
from factorcount.reading.tabular.size import MAX_VALUES
from factorcount.reading.text import Cell, Row

MAX_FILE_BYTES = 300_000_000  # after unpacking; .npy and Parquet are limited by their values


@contextmanager
def _opening(kind: str) -> Iterator[None]:
    """Readers of damaged files fail in many ways, all of which mean bad input."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that are not read
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"The file cannot be read as {kind}: {error}") from error


def _require_bytes(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"The file is too large: the limit is {MAX_FILE_BYTES // 10**6} MB, unpacked. "
            "Take a subset, or save it as Parquet."
        )


def load(path: Path) -> pd.DataFrame | dict[str, list[Row]] | bytes:
    """A typed table, or a workbook's sheets, or the bytes of a text file."""
    with path.open("rb") as file:
        head = file.peek(16)[:16]
        if head.startswith(b"\x93NUMPY"):
            with _opening("a NumPy array"):
                return as_table(np.load(path, mmap_mode="r", allow_pickle=False)).copy()
        if head.startswith(b"PAR1"):
            with _opening("Parquet"):
                return _parquet(file)
        _require_bytes(path.stat().st_size)
        if head.startswith(b"<stata_dta>") or path.suffix.lower() == ".dta":
            with _opening("a Stata file"):
                return _stata(path)
        if head.startswith(b"PK\x03\x04"):
            with _opening("a workbook or zip archive"):
                return _archive(file)
        if head.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError("This is an .xls or a password-protected workbook. Save it as .xlsx.")
        with _opening("gzip" if head.startswith(b"\x1f\x8b") else "text"):
            stream = gzip.GzipFile(fileobj=file) if head.startswith(b"\x1f\x8b") else file
            data = stream.read(MAX_FILE_BYTES + 1)
    _require_bytes(len(data))
    return data


def _parquet(file: IO[bytes]) -> pd.DataFrame:
    from pyarrow import parquet

    source = parquet.ParquetFile(file)
    if (values := source.metadata.num_rows * source.metadata.num_columns) > MAX_VALUES:
        raise InputError(f"The file is too large: {values:,} values; the limit is {MAX_VALUES:,}.")
    return source.read(use_pandas_metadata=True).to_pandas()


def _stata(path: Path) -> pd.DataFrame:
    try:
        return pd.read_stata(path)
    except ValueError:  # value labels that repeat cannot become categories
        return pd.read_stata(path, convert_categoricals=False)


def _archive(file: IO[bytes]) -> dict[str, list[Row]] | bytes:
    with zipfile.ZipFile(file) as archive:
        _require_bytes(sum(member.file_size for member in archive.infolist()))
        names = [n for n in archive.namelist() if not n.endswith("/") and "__MACOSX" not in n]
        if "[Content_Types].xml" in names:
            file.seek(0)
            return _workbook(io.BytesIO(file.read()))
        if "content.xml" in names:
            raise InputError("This is an OpenDocument file. Save it as .xlsx or CSV.")
        if len(names) != 1:
            raise InputError(f"The archive holds several files ({listing(names)}). Unpack it.")
        return archive.read(names[0])


def _cell(value: Any) -> Cell:
    if value is None:
        return ""
    if isinstance(value, int | float):
        return float(value)
    return value.isoformat() if isinstance(value, date) else str(value).strip()


def _workbook(file: IO[bytes]) -> dict[str, list[Row]]:
    from openpyxl import load_workbook

    book = load_workbook(file, read_only=True, data_only=True)
    sheets = {}
    for sheet in sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible"):
        sheet.reset_dimensions()  # some programs declare a wrong size
        rows = enumerate(sheet.iter_rows(values_only=True), 1)
        cells = [(line, [_cell(value) for value in row]) for line, row in rows if row]
        width = max((len(row) for _, row in cells), default=0)
        if width * len(cells) > MAX_VALUES:
            raise InputError(f"Sheet {sheet.title!r} is too large: over {MAX_VALUES:,} cells.")
        sheets[sheet.title] = [(line, row + [""] * (width - len(row))) for line, row in cells]
    return sheets
