"""NumPy, Parquet and Stata files, which each hold one typed table."""

import io
from pathlib import Path
from typing import IO

import numpy as np
import pandas as pd

from factorcount.reading.formats.sheet import Typed
from factorcount.reading.size import require_cells
from factorcount.reading.tables import as_table


def numpy(source: Path | io.BytesIO) -> list[Typed]:
    if isinstance(source, Path):
        array = np.load(source, mmap_mode="r", allow_pickle=False)
    else:
        # The header is read first: np.load would allocate whatever shape it declares.
        major, _ = np.lib.format.read_magic(source)
        readers = np.lib.format.read_array_header_1_0, np.lib.format.read_array_header_2_0
        require_cells(int(np.prod(readers[major > 1](source)[0], dtype=float)))
        source.seek(0)
        array = np.load(source, allow_pickle=False)
    return [Typed("", as_table(array).copy())]


def parquet(file: IO[bytes]) -> list[Typed]:
    from pyarrow.parquet import ParquetFile

    source = ParquetFile(file)
    require_cells(source.metadata.num_rows * source.metadata.num_columns)
    return [Typed("", source.read(use_pandas_metadata=True).to_pandas())]


def stata(data: bytes) -> list[Typed]:
    try:
        return [Typed("", pd.read_stata(io.BytesIO(data)))]
    except ValueError:  # value labels that repeat cannot become categories
        return [Typed("", pd.read_stata(io.BytesIO(data), convert_categoricals=False))]
