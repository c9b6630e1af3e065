"""NumPy, Parquet and Stata files, which each hold one typed table."""

import io
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import IO

import numpy as np
import pandas as pd

from factorcount.cells.labels import label
from factorcount.cells.numbers import Coded
from factorcount.reading.grid import Typed
from factorcount.reading.size import as_table, require_cells


def numpy(source: Path | io.BytesIO) -> list[Typed]:
    if isinstance(source, Path):
        array = np.load(source, mmap_mode="r", allow_pickle=False)
    else:
        array = _load(source)
    return [Typed("", as_table(array).copy())]


def archive(data: bytes) -> list[Typed]:
    """The matrices of an .npz file. Any other zip archive has none."""
    with zipfile.ZipFile(io.BytesIO(data)) as members:
        names = [name for name in members.namelist() if name.endswith(".npy")]
        arrays = {name: _load(io.BytesIO(members.read(name))) for name in names}
    return [
        Typed(name.removesuffix(".npy"), as_table(array))
        for name, array in arrays.items()
        if array.ndim == 2
    ]


def _load(file: io.BytesIO) -> np.ndarray:
    # The header is read first: np.load would allocate whatever shape it declares.
    major, _ = np.lib.format.read_magic(file)
    if major == 1:
        shape = np.lib.format.read_array_header_1_0(file)[0]
    else:
        shape = np.lib.format.read_array_header_2_0(file)[0]
    require_cells(int(np.prod(shape, dtype=float)))
    file.seek(0)
    return np.load(file, allow_pickle=False)


def parquet(file: IO[bytes]) -> list[Typed]:
    from pyarrow.parquet import ParquetFile

    source = ParquetFile(file)
    require_cells(source.metadata.num_rows * source.metadata.num_columns)
    return [Typed("", source.read(use_pandas_metadata=True).to_pandas())]


def stata(data: bytes) -> list[Typed]:
    table = pd.read_stata(io.BytesIO(data), convert_categoricals=False)
    with suppress(ValueError):  # value labels that repeat cannot become categories
        labelled = pd.read_stata(io.BytesIO(data)).select_dtypes("category")
        for name, labels in labelled.items():
            table[name] = _with_labels(table[name], labels)
    return [Typed("", table)]


def _with_labels(codes: pd.Series, labels: pd.Series) -> pd.Categorical:
    """Ordered categories that are called by their `labels`, and remember their `codes`."""
    categories = {}
    for code, name in labels.groupby(codes).first().items():
        categories[code] = Coded(label(name))
        categories[code].code = code
    names = pd.Index(list(categories.values()), dtype=object)
    places = pd.Index(list(categories)).get_indexer(codes)
    return pd.Categorical.from_codes(places, names, ordered=True)
