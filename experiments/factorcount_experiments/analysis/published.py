"""A file of published numbers, however a person saved it."""

import re
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd
from python_calamine import CalamineError

from factorcount.errors import InputError, unknown
from factorcount_experiments.scoring.metrics import measure_of
from factorcount_experiments.store.tables import read_cells

PublishedNumbers: TypeAlias = str | Path | pd.DataFrame

# Every other column of the file is a key.
ABOUT = ["table", "note", "metric", "printed", "published", "rounding", "their_replications", "sd"]

_ENOUGH_TO_TELL = 20  # numbers, none of which ends in a zero
_FEWEST_DIGITS = 2  # after the point: no paper rounds a share, or a figure under 10, to a whole


def read_published(source: PublishedNumbers) -> pd.DataFrame:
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
        pd.Series([-int(number.as_tuple().exponent) for number in numbers]), numbers, rows["metric"]
    )
    rows["published"] = list(map(float, numbers))
    rows["printed"] = [f"{number:.{max(n, 0)}f}" for number, n in zip(numbers, digits, strict=True)]
    rows["rounding"] = 0.5 * 10.0**-digits
    for name, column in (("their_replications", "replications"), ("sd", "sd")):
        texts = rows.pop(column) if column in rows else [""] * len(rows)
        if column == "replications":
            texts = [re.sub(r"[,. '](?=\d{3}\b)", "", text) for text in texts]
        rows[name] = [float(_number(column, text)) if text else np.nan for text in texts]
    _require_possible(rows)
    return rows.assign(**{name: "" for name in ("table", "note") if name not in rows})


def _require_possible(rows: pd.DataFrame) -> None:
    for n in rows["their_replications"].dropna():
        if n < 1 or n % 1:
            raise InputError(f"The published replications must be 1 or more, and whole; got {n:g}.")
    for sd in rows["sd"][rows["sd"] < 0]:
        raise InputError(f"The published sd cannot be negative; got {sd:g}.")
    for row in rows[_is_share(rows["metric"]) & ~rows["published"].between(0, 1)].itertuples():
        raise InputError(
            f"The published {row.metric} is a share, and {row.published:g} is not from 0 to 1. "
            "Write per cent with its sign, as in 95%."
        )


def _is_share(metrics: pd.Series) -> pd.Series:
    return metrics.map(lambda metric: measure_of(metric).is_share).astype(bool)


def _cells(source: PublishedNumbers) -> dict[str, list[str]]:
    if not isinstance(source, pd.DataFrame):
        if not Path(source).is_file():
            raise InputError(f"There is no file {source} of published numbers.")
        if Path(source).suffix.lower() not in (".xlsx", ".xls", ".ods"):
            try:
                return read_cells(Path(source), "metric")
            except (ValueError, IndexError) as error:
                raise InputError(f"{source} is not a table of published numbers. {error}") from None
        try:
            source = pd.read_excel(source, engine="calamine", dtype=object)
        except (CalamineError, ValueError) as error:
            raise InputError(f"{source} is damaged, or is not a workbook: {error}") from None
    return {
        str(name).strip().lower(): ["" if pd.isna(cell) else str(cell).strip() for cell in column]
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
    ends_in_zero = pd.Series([number.as_tuple().digits[-1] == 0 for number in numbers]) & (
        typed > 1
    )
    has_bare = ((typed <= 0) & (most > 0)).any()
    were_dropped = not ends_in_zero.any() and (has_bare or len(typed) >= _ENOUGH_TO_TELL)
    is_one_digit = (typed == 0) & np.array([abs(number) < 10 for number in numbers])
    is_short = is_one_digit | (_is_share(metrics) & (typed < _FEWEST_DIGITS))
    return (most if were_dropped else typed).mask(is_short, most.clip(lower=_FEWEST_DIGITS))
