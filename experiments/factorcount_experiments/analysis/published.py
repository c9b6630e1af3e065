"""A file of published numbers, however a person saved it."""

import re
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from factorcount.errors import InputError, unknown
from factorcount_experiments.store.tables import read_cells

Source: TypeAlias = str | Path | pd.DataFrame

# Every other column of the file is a key.
ABOUT = ["table", "note", "metric", "printed", "published", "rounding", "their_replications", "sd"]

_ENOUGH_TO_TELL = 20  # numbers, none of which ends in a zero


def read_published(source: Source) -> pd.DataFrame:
    """The keys as text, by their names in lower case, and the columns in `ABOUT`."""
    cells = _cells(source)
    for name in ("metric", "value"):
        if name not in cells:
            raise InputError(
                f"The published numbers need a column {name}. {unknown('column', name, cells)}"
            )
    rows = pd.DataFrame(cells, dtype=object)
    rows = rows[rows["value"] != ""].reset_index(drop=True)  # a cell that the paper leaves empty
    if rows.empty:
        raise InputError("There is no published number.")
    numbers = [_number("value", text) for text in rows.pop("value")]
    digits = _digits(
        pd.Series([-int(own.as_tuple().exponent) for own in numbers]), numbers, rows["metric"]
    )
    rows["published"] = list(map(float, numbers))
    rows["printed"] = [f"{own:.{max(n, 0)}f}" for own, n in zip(numbers, digits, strict=True)]
    rows["rounding"] = 0.5 * 10.0**-digits
    for name, column in (("their_replications", "replications"), ("sd", "sd")):
        texts = rows.pop(column) if column in rows else [""] * len(rows)
        if column == "replications":
            texts = [re.sub(r"[,. '](?=\d{3}\b)", "", text) for text in texts]
        rows[name] = [float(_number(column, text)) if text else np.nan for text in texts]
    return rows.assign(**{name: "" for name in ("table", "note") if name not in rows})


def _cells(source: Source) -> dict[str, list[str]]:
    if not isinstance(source, pd.DataFrame):
        if not Path(source).is_file():
            raise InputError(f"There is no file {source} of published numbers.")
        if Path(source).suffix.lower() not in (".xlsx", ".xls", ".ods"):
            try:
                return read_cells(Path(source), "metric")
            except (ValueError, IndexError) as error:
                raise InputError(f"{source} is not a table of published numbers. {error}") from None
        source = pd.read_excel(source, engine="calamine", dtype=object)
    return {
        str(name).strip().lower(): ["" if pd.isna(own) else str(own).strip() for own in column]
        for name, column in source.items()
    }


def _number(column: str, text: str) -> Decimal:
    plain = re.sub(r"[\s%]", "", text).replace("\N{MINUS SIGN}", "-").replace("\N{EN DASH}", "-")
    try:
        number = Decimal(plain.replace(",", "."))
    except InvalidOperation:
        number = Decimal("nan")
    if not number.is_finite():
        raise InputError(f"The published {column} {text!r} is not a number.")
    return number.scaleb(-2) if "%" in text else number


def _digits(typed: pd.Series, numbers: list[Decimal], metrics: pd.Series) -> pd.Series:
    """Those after the point, as typed; unless a program has dropped the zeros that ended them.

    It makes 4.00 into 4 or 4.0, and the most digits of the same metric are then the printed ones.
    """
    most = typed.groupby(metrics).transform("max")
    ends_in_zero = pd.Series([own.as_tuple().digits[-1] == 0 for own in numbers]) & (typed > 1)
    has_bare = ((typed <= 0) & (most > 0)).any()
    were_dropped = not ends_in_zero.any() and (has_bare or len(typed) >= _ENOUGH_TO_TELL)
    return most if were_dropped else typed
