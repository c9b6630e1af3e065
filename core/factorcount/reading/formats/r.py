"""R's .rda and .rds files: data frames, matrices, and ts, zoo or xts series, also inside lists."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from factorcount.cells.labels import distinct
from factorcount.errors import InputError
from factorcount.reading.grid import Typed
from factorcount.reading.size import require_cells

SIGNATURES = (b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n", b"X\n\0\0\0", b"A\n2\n", b"A\n3\n")

_DATE_CLASSES = {"Date", "POSIXct", "yearmonth", "yearquarter"}

Node = Any  # rdata.parser.RObject


def read(data: bytes) -> list[Typed]:
    from rdata.parser import DEFAULT_ALTREP_MAP, parse_data

    total = 0

    def counted(expand: Callable[[Node], Any]) -> Callable[[Node], Any]:
        def checked(state: Node) -> Any:
            nonlocal total
            total += int(state.value[0])  # R stores 1:n in three numbers
            require_cells(total)
            return expand(state)

        return checked

    expanders = {k: counted(f) if b"seq" in k else f for k, f in DEFAULT_ALTREP_MAP.items()}
    extension = ".rda" if data.startswith(b"RD") else ".rds"
    root = parse_data(data, altrep_constructor_dict=expanders, extension=extension).object
    objects = _pairs(root) if extension == ".rda" else {"": root}
    tables = [table for name, node in objects.items() for table in _tables(name, node)]
    if not tables:
        raise InputError("The file holds no data frame, matrix or multivariate time series.")
    return tables


def _tables(name: str, node: Node) -> Iterator[Typed]:
    about = _pairs(node.attributes)
    kind = node.info.type.name
    names = list(_vector(about["names"])) if "names" in about else []
    if "data.frame" in _classes(node):
        columns = [pair for n, c in zip(names, node.value, strict=True) for pair in _columns(n, c)]
        table = pd.DataFrame({j: values for j, (_, values) in enumerate(columns)})
        table.columns = distinct(column for column, _ in columns)
        yield Typed(name, _with_periods(table, about, about.get("row.names")))
    elif kind == "VEC":
        for j, item in enumerate(node.value):
            yield from _tables(f"{name}${names[j] if names else j + 1}", item)
    elif kind in ("REAL", "INT", "LGL", "STR") and "dim" in about and len(about["dim"].value) == 2:
        table = pd.DataFrame(_vector(node).reshape(about["dim"].value, order="F"))
        rows, heads = about["dimnames"].value if "dimnames" in about else (None, None)
        if heads is not None and heads.value is not None:
            table.columns = distinct(_vector(heads))
        yield Typed(name, _with_periods(table, about, rows))


def _columns(name: str, node: Node) -> Iterator[tuple[str, Any]]:
    about = _pairs(node.attributes)
    if "dim" in about and len(about["dim"].value) == 2:  # a matrix as one column of a data frame
        for part, values in next(_tables(name, node)).cells.items():
            yield f"{name}.{part}", values.to_numpy()
    elif node.info.type.name != "VEC":
        yield name, _vector(node)


def _with_periods(table: pd.DataFrame, about: dict[str, Node], rows: Node | None) -> pd.DataFrame:
    """The table, with its times or its row names as a first column."""
    if "tsp" in about:
        start, _, frequency = about["tsp"].value
        name = "time"
        labels = start + np.arange(len(table)) / frequency
    elif "index" in about and len(about["index"].value) == len(table):
        name = "time"
        labels = _vector(about["index"])
    elif rows is not None and rows.info.type.name == "STR":
        name = ""
        labels = _vector(rows)
    else:
        return table
    table.insert(0, name, labels, allow_duplicates=True)
    return table


def _vector(node: Node) -> Any:
    if node.info.type.name == "STR":
        return np.array([_text(item) for item in node.value], dtype=object)
    about = _pairs(node.attributes)
    classes = _classes(node)
    if "integer64" in classes:  # kept in the bits of a double, with the least integer for NA
        integers = np.asarray(node.value, dtype=float).view(np.int64)
        return np.where(integers == np.iinfo(np.int64).min, np.nan, integers)
    values = np.ma.filled(np.ma.asarray(node.value).astype(float), np.nan)
    values[np.isnan(values)] = np.nan  # R's NA is a NaN that signals in arithmetic
    if "ordered" in classes:
        places = np.nan_to_num(values).astype(int) - 1
        return pd.Categorical.from_codes(places, _vector(about["levels"]), ordered=True)
    if "levels" in about:
        return np.append(_vector(about["levels"]), "")[np.nan_to_num(values).astype(int) - 1]
    if {"tclass", "tzone"} & set(about) or classes & _DATE_CLASSES:
        in_seconds = "POSIXct" in classes or not classes
        stamps = pd.to_datetime(values, unit="s" if in_seconds else "D").round("s")
        zone = _vector(about["tzone"])[0] if "tzone" in about and in_seconds else ""
        if zone:
            return stamps.tz_localize("UTC").tz_convert(zone).tz_localize(None)
        return _at_local_midnight(stamps)
    return values


def _at_local_midnight(stamps: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """The dates of times that were saved without their zone, if they can all be its midnight."""
    known = stamps.dropna().unique()
    clock = (known - known.normalize()).unique()
    hours = np.sort((clock / pd.Timedelta(hours=1) + 13) % 24)
    # Summer time moves midnight by an hour.
    is_one_time = len(clock) == 1 or (len(clock) == 2 and hours[1] - hours[0] == 1)
    if not is_one_time or not known.normalize().is_unique:
        return stamps
    days = (stamps + pd.Timedelta(hours=13)).normalize()  # zones lie from -10 to +13 hours
    # If that moves weekdays into the weekend, the time is a market's close.
    makes_weekends = known.dayofweek.max() < 5 <= days.dayofweek.max()
    return stamps if makes_weekends else days


def _classes(node: Node) -> set[str]:
    about = _pairs(node.attributes)
    return set(_vector(about["class"])) if "class" in about else set()


def _pairs(node: Node | None) -> dict[str, Node]:
    """A pairlist, as which R stores attributes and the objects of an .rda file."""
    pairs = {}
    while node is not None and node.info.type.name == "LIST":
        symbol = node.tag.referenced_object or node.tag
        value, node = node.value
        pairs[_text(symbol.value)] = value
    return pairs


def _text(node: Node) -> str:
    try:
        return (node.value or b"").decode()
    except UnicodeError:
        return node.value.decode("cp1252", "replace")
