"""FRED-MD, FRED-QD and Stock and Watson's files: rows of codes between the names and the data."""

import numpy as np
import pandas as pd

from factorcount.errors import InputError
from factorcount.reading.cells.labels import key, label
from factorcount.reading.cells.numbers import parse_number
from factorcount.reading.record import Record
from factorcount.reading.transforms import CODES, GROWTH_CODE, transformed

_TRANSFORM_ROWS = ("transform", "transformation", "tcode", "tcodes")
CODE_ROWS = (*_TRANSFORM_ROWS, "factors", "include")
_UNUSED = 0  # Stock and Watson's code for a series that only helps to compute others


def transform_codes(undated_rows: pd.DataFrame, date_column: object) -> pd.Series | None:
    """The row of transform codes, if there is one."""
    for i, name in enumerate(undated_rows[date_column]):
        if key(name) in _TRANSFORM_ROWS:
            return undated_rows.iloc[i]
    return None


def apply_codes(
    panel: pd.DataFrame, codes: pd.Series, levels: bool, record: Record
) -> pd.DataFrame:
    X = panel.to_numpy(copy=True)
    cells = codes[panel.columns]
    numbers = np.array([parse_number(label(c).replace(",", "."), ".") for c in cells], dtype=float)
    valid = np.isin(numbers, [*CODES, GROWTH_CODE, _UNUSED]) | np.isnan(X).all(axis=0)
    if not valid.all():
        j = int(np.argmin(valid))
        raise InputError(
            f"The transform code of {panel.columns[j]!r} is {label(cells.iloc[j])!r}, not 0 to 7. "
            "Correct it, or ignore the codes with --transform none (transform_codes=False)."
        )
    for code in [*CODES, GROWTH_CODE]:
        with np.errstate(invalid="ignore"):  # infinities are refused later, by name
            X[:, numbers == code] = transformed(X[:, numbers == code], panel.index, code, levels)
    if levels:
        record.steps.append("Transformed each series by its FRED code, less one difference.")
    else:
        record.steps.append("Transformed each series by its FRED code.")
        differencing = [code for code, (_, order) in CODES.items() if order] + [GROWTH_CODE]
        record.differenced = [label(name) for name in panel.columns[np.isin(numbers, differencing)]]
    record.drop(panel.columns[numbers == _UNUSED], "its transform code is 0")
    return pd.DataFrame(X, panel.index, panel.columns).loc[:, numbers != _UNUSED]
