"""The largest panel and file accepted."""

from factorcount.errors import InputError

MAX_VALUES = 100_000_000  # 800 MB for each working copy
MAX_SHORT_SIDE = 10_000  # the decomposition's time grows with the cube of min(N, T)
MAX_FILE_BYTES = 300_000_000  # after unpacking


def require_size(rows: int, columns: int) -> None:
    """Refuse a panel past the limits, before anything of its size is allocated."""
    if rows * columns > MAX_VALUES or min(rows, columns) > MAX_SHORT_SIDE:
        raise InputError(
            f"A panel of {rows:,} x {columns:,} is too large: the limit is {MAX_VALUES:,} values, "
            f"and {MAX_SHORT_SIDE:,} on the shorter side. Take a subset of the series or periods."
        )


def require_cells(count: int) -> None:
    if count > MAX_VALUES:
        raise InputError(f"The file is too large: over {MAX_VALUES:,} cells. Take a subset.")


def require_bytes(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"The file is too large: the limit is {MAX_FILE_BYTES // 10**6} MB, unpacked. "
            "Take a subset, or save it as Parquet."
        )
