"""From bytes to cells. A file's format is told by its first bytes, and nothing in it is run."""

import io
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

from factorcount.errors import InputError
from factorcount.reading.formats import arrays, markup, matlab, packed, r, text, workbooks
from factorcount.reading.grid import Sheet, Typed
from factorcount.reading.size import require_bytes
from factorcount.record import Record

T = TypeVar("T")
Content = Sequence[Sheet] | Sequence[Typed]

_SIGNATURES: list[tuple[bytes | tuple[bytes, ...], str, Callable[[bytes], Content]]] = [
    (b"\x93NUMPY", "a NumPy array", lambda data: arrays.numpy(io.BytesIO(data))),
    (b"PAR1", "Parquet", lambda data: arrays.parquet(io.BytesIO(data))),
    (b"<stata_dta>", "a Stata file", arrays.stata),
    (b"PK\x03\x04", "a workbook", lambda data: arrays.archive(data) or workbooks.zipped(data)),
    (b"\xd0\xcf\x11\xe0", "an .xls workbook without a password", workbooks.old),
    (b"MATLAB ", "a MATLAB file", matlab.read),
    (r.SIGNATURES, "R data", r.read),
]
_NOT_READ = {
    (b"CDF\x01", b"CDF\x02", b"CDF\x05"): "NetCDF",
    (b"\x89HDF",): "HDF5 or NetCDF",
    (b"$FL2", b"$FL3"): "SPSS",
    (b"ARROW1",): "Feather",
    (b"SQLite format",): "SQLite",
    (b"%PDF",): "PDF",
}
_WITHOUT_SIGNATURE = {".dta": ("a Stata file", arrays.stata), ".mat": ("MATLAB", matlab.read)}


def load(path: Path, encoding: str | None, record: Record) -> Content:
    """The file's sheets or tables."""
    with path.open("rb") as file:
        head = file.peek(16)[:16]
        # These two are read in place, and so are limited by their values alone.
        if head.startswith(b"\x93NUMPY"):
            return _guarded("a NumPy array", lambda: arrays.numpy(path))
        if head.startswith(b"PAR1"):
            return _guarded("Parquet", lambda: arrays.parquet(file))
        require_bytes(path.stat().st_size)
        data = _guarded("a gzip, bzip2, xz or zip archive", lambda: packed.unpack(file))
    for signature, kind, read in _SIGNATURES:
        if data.startswith(signature):
            return _guarded(kind, lambda: read(data))  # noqa: B023
    for signature, kind in _NOT_READ.items():
        if data.startswith(signature):
            raise InputError(
                f"This is a {kind} file, which is not read. Save the table as CSV or Parquet."
            )
    if path.suffix.lower() in _WITHOUT_SIGNATURE and b"\0" in data[:100]:
        kind, read = _WITHOUT_SIGNATURE[path.suffix.lower()]
        return _guarded(kind, lambda: read(data))
    decoded = text.decode(data, encoding, record)
    if not decoded.strip():
        raise InputError("The file is empty.")
    return markup.read(decoded) if markup.is_markup(decoded) else [text.read(decoded)]


def _guarded(kind: str, read: Callable[[], T]) -> T:
    """Readers of damaged files fail in many ways, all of which mean bad input."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that are not read
            return read()
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"The file cannot be read as {kind}: {error}") from error
