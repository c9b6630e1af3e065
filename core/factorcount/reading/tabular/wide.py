"""Wide tables, with a column for each series. FRED-MD and FRED-QD are of this kind."""

import numpy as np
import pandas as pd

from factorcount.errors import InputError
from factorcount.reading.record import Record, plural
from factorcount.reading.tabular import dates
from factorcount.reading.tabular.labels import distinct, key, label
from factorcount.reading.tabular.numbers import holds_numbers, is_gap, parse_number
from factorcount.reading.tabular.spellings import spelled
from factorcount.reading.tabular.timeline import CODE_ROWS
from factorcount.reading.transforms import CODES, GROWTH_CODE, transformed


def in_date_order(panel: pd.DataFrame, record: Record) -> pd.DataFrame:
    if not dates.is_dated(panel.index) or panel.index.is_monotonic_increasing:
        return panel
    record.steps.append("Sorted the rows by date.")
    return panel.sort_index(kind="stable")


def without_repeats(panel: pd.DataFrame, record: Record) -> pd.DataFrame:
    """One row for each date. A repeat is dropped if it adds nothing, and refused otherwise."""
    if not dates.is_dated(panel.index) or panel.index.is_unique:
        return panel
    groups = panel.groupby(level=0)
    clashes = (groups.max() > groups.min()).any(axis=1)
    if clashes.any():
        raise InputError(
            f"There are several values for a series at {dates.show(clashes.idxmax())}. Remove the "
            "duplicate date, or choose the rows with --where COLUMN=VALUE (where=)."
        )
    record.steps.append(f"Ignored {plural(len(panel) - groups.ngroups, 'repeated row')}.")
    return groups.first()


def transform_codes(undated_rows: pd.DataFrame, date_column: object) -> pd.Series | None:
    """FRED's row of codes, if there is one."""
    for i, name in enumerate(undated_rows[date_column]):
        if key(name) in CODE_ROWS:
            return undated_rows.iloc[i]
    return None


def apply_codes(panel: pd.DataFrame, codes: pd.Series, record: Record) -> pd.DataFrame:
    X = panel.to_numpy(copy=True)
    cells = codes[panel.columns]
    numbers = np.array([parse_number(label(c).replace(",", "."), ".") for c in cells], dtype=float)
    valid = np.isin(numbers, [*CODES, GROWTH_CODE]) | np.isnan(X).all(axis=0)
    if not valid.all():
        j = int(np.argmin(valid))
        raise InputError(
            f"The transform code of {panel.columns[j]!r} is {label(cells.iloc[j])!r}, not 1 to 7. "
            "Correct it, or ignore the codes with --transform none (transform_codes=False)."
        )
    for code in [*CODES, GROWTH_CODE]:
        with np.errstate(invalid="ignore"):  # infinities are refused later, by name
            X[:, numbers == code] = transformed(X[:, numbers == code], panel.index, code)
    record.steps.append("Transformed each series by its FRED code.")
    return pd.DataFrame(X, panel.index, panel.columns)


def dated_columns(names: pd.Index) -> np.ndarray:
    """Which names are dates, if most are and they follow one another. Otherwise none."""
    texts = [label(name) for name in names] if _ends_with_a_date(names) else [""] * len(names)
    parts = [spelled(text) for text in texts]
    found = np.array([part is not None for part in parts])
    if found.sum() >= max(4, len(names) / 2):
        # Tickers and codes can look like dates, such as 2011 or MAR10, but not like a calendar.
        steps = (np.diff([part.year for part in parts if part]) + 50) % 100 - 50
        annual = all(part.unit == "Y" for part in parts if part)
        if ((steps >= 0).all() or (steps <= 0).all()) and np.median(abs(steps)) == annual:
            return found
    # A spreadsheet's day numbers, if a week or more apart; consecutive ones could be firm codes.
    found = np.array([len(text) == 5 and text.isdecimal() for text in texts])
    if found.sum() >= max(5, len(names) / 2):
        days = np.array(texts)[found].astype(float)
        if abs(np.diff(days)).min() >= 7 and dates.from_numbers(days, named=False) is not None:
            return found
    return np.zeros(len(names), dtype=bool)


def _ends_with_a_date(names: pd.Index) -> bool:
    last = [label(name) for name in names[-3:]]
    return any(spelled(text) or (len(text) == 5 and text.isdecimal()) for text in last)


def flipped(table: pd.DataFrame) -> pd.DataFrame:
    """A table that has a row for each series, turned to have a column for each."""
    is_period = dated_columns(table.columns)
    if not is_period.any():
        is_period = np.array([holds_numbers(column) for _, column in table.items()])
        is_period[0] &= key(table.columns[0]) not in ("", "unnamed", "id", "series", "index")
    about = [table.iloc[:, j].map(label).tolist() for j in np.flatnonzero(~is_period)]
    about = [names for names in about if len(set(names)) > 1 and not all(map(is_gap, names))]
    names = next((names for names in about if len(set(names)) == len(names)), None)
    names = names or [" / ".join(parts) for parts in zip(*about, strict=True)]
    turned = pd.DataFrame(table.loc[:, is_period].to_numpy().T)
    turned.insert(0, "period", [label(name) for name in table.columns[is_period]])
    turned.columns = distinct(["period", *(names or range(len(table)))])
    return turned.set_axis(pd.Index(np.flatnonzero(is_period) + 1, name="column"))
