"""Writing a file so that it is either whole or absent."""

import os
from pathlib import Path

import pandas as pd

UNFINISHED = ".part"


def write_atomic(path: Path, data: bytes | str, *, durable: bool = True) -> None:
    """Write beside `path`, then rename. `durable` also waits until the disk has the data."""
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".{path.name}.{os.getpid()}{UNFINISHED}")
    try:
        with temporary.open("wb") as file:
            file.write(data.encode() if isinstance(data, str) else data)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def write_csv(path: Path, table: pd.DataFrame) -> None:
    write_atomic(path, table.to_csv(index=False, float_format="%.12g", lineterminator="\n"))
