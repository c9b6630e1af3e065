"""Long tables, with a row for each series and date. The OECD's exports are of this kind."""

from collections.abc import Hashable

import numpy as np
import pandas as pd

from factorcount.errors import InputError
from factorcount.reading.record import Record, listing, plural
from factorcount.reading.tabular import dates
from factorcount.reading.tabular.frequency import one_frequency
from factorcount.reading.tabular.labels import find_column, key, label
from factorcount.reading.tabular.numbers import holds_numbers, to_numbers
from factorcount.reading.tabular.options import Options
from factorcount.reading.tabular.size import require_size

_VALUE_NAMES = ("obsvalue", "value", "values", "wert", "valeur", "valor")
_AREA_NAMES = ("refarea", "location")
_FREQUENCY_CODES = {"D": "daily", "W": "weekly", "M": "monthly", "Q": "quarterly", "A": "annual"}


def labels_of(column: pd.Series) -> np.ndarray:
    codes, unique = pd.factorize(column.to_numpy(dtype=object), use_na_sentinel=False)
    return np.array([label(cell) for cell in unique], dtype=object)[codes]


def select(table: pd.DataFrame, options: Options, record: Record) -> pd.DataFrame:
    """The rows asked for by `where`, and by `frequency` if a column states it."""
    for name, wanted in options.where.items():
        column = find_column(table, name)
        found = pd.Series(labels_of(table[column]))
        # SDMX may write a code together with its label: "LI: Composite leading indicator".
        forms = [found.str.casefold(), found.str.split(":").str[0].str.casefold()]
        keep = np.zeros(len(table), dtype=bool)
        for value in wanted:
            match = np.any([form == label(value).casefold() for form in forms], axis=0)
            if not match.any():
                raise InputError(f"No row has {name}={value}. It takes: {listing(found.unique())}.")
            keep |= match
        table = table[keep]
        record.steps.append(f"Kept the rows with {column} = {listing(wanted)}.")
    for column in table.columns:
        if isinstance(column, str) and key(column) in ("freq", "frequency"):
            stated = pd.Series(labels_of(table[column])).str[:1].str.upper().map(_FREQUENCY_CODES)
            kinds = list(stated.dropna().unique())
            if len(kinds) > 1:
                if options.frequency not in kinds:
                    raise dates.mixed_frequencies(kinds)
                table = table[(stated == options.frequency).to_numpy()]
                record.steps.append(f"Kept the {options.frequency} rows.")
    return table


def is_long(table: pd.DataFrame, periods: pd.Index, options: Options) -> bool:
    if options.series_columns or options.value_column is not None:
        return True
    names = {key(name) for name in table.columns[:100]}
    oecd = bool(names & set(_AREA_NAMES) and names & set(_VALUE_NAMES))
    if oecd or periods.nunique() > 0.75 * len(periods):
        return oecd
    if dates.is_dated(periods) or table.shape[1] <= 4:
        return table.shape[1] <= 200
    # Labels such as the months' names recur in a wide table too.
    return not all(holds_numbers(column) for _, column in table.items())


def _series_columns(
    names: pd.DataFrame, when: np.ndarray, numeric: set[Hashable]
) -> list[Hashable]:
    """The one column that tells series apart: with the date, it leaves fewest rows alike."""
    sizes = names.nunique()
    candidates = [name for name in names if 1 < sizes[name] <= len(names) / 2]
    candidates = [n for n in candidates if n not in numeric or _codes_only(names[n])]
    if not candidates:
        return []
    alike = {n: pd.DataFrame({"n": names[n], "t": when}).duplicated().sum() for n in candidates}
    areas = [name for name in candidates if key(name) in _AREA_NAMES]
    return areas[:1] or [min(candidates, key=lambda n: (alike[n], n in numeric, sizes[n]))]


def _codes_only(column: pd.Series) -> bool:
    """Whether a column of numbers could name series: whole numbers, or few that recur often."""
    return bool(column.str.fullmatch(r"\d*").all() or column.nunique() <= len(column) / 10)


def _value_column(names: pd.DataFrame, ids: list[Hashable], numeric: list[Hashable]) -> Hashable:
    candidates = [name for name in numeric if name not in ids and (names[name] != "").any()]
    if ids and len(candidates) > 1:  # a code or a weight that is fixed for each series
        varies = names.groupby(ids)[candidates].nunique().max() > 1
        candidates = [name for name in candidates if varies[name]]
    if len(candidates) == 1:
        return candidates[0]
    if not candidates:
        raise InputError("The dates repeat, as in a long table, but no column holds numbers.")
    if not ids:
        raise InputError(
            "The dates repeat, as in a long table, but no column names the series. Remove the "
            "repeated dates, or name the columns with --date-column, --series-column and "
            "--value-column."
        )
    raise InputError(
        f"This long table has several columns of values: {listing(candidates)}. Choose one with "
        f"--value-column (value_column=), or keep one {ids[0]} with --where {ids[0]}=NAME (where=)."
    )


def _several_values(
    clash: pd.DataFrame, series: str, when: object, ids: list[Hashable]
) -> InputError:
    found = f"There are several values for {series!r} at {dates.show(when)}"
    differing = [name for name in clash if clash[name].nunique() > 1]
    if not differing:
        rows = f"{clash.index.name or 'row'}s {listing(clash.index)}"
        return InputError(
            f"{found} ({rows}), and no other column tells them apart, so neither --where nor "
            "--series-column can choose. Remove the duplicate rows."
        )
    name = differing[0]
    both = " ".join(f"--series-column {column}" for column in [*ids, name])
    return InputError(
        f"{found}: they differ in {listing(differing)} ({listing(clash[name].unique())}). Keep "
        f"one with --where {name}={clash[name].iloc[0]} (where=), or make each a series with "
        f"{both} (series_column=)."
    )


def pivot(table: pd.DataFrame, periods: pd.Index, options: Options, record: Record) -> pd.DataFrame:
    """One column for each series. `table` is without its date columns."""
    value = next((c for name in _VALUE_NAMES for c in table if key(c) == name), None)
    if options.value_column is not None:
        value = find_column(table, options.value_column)
    names = pd.DataFrame({c: labels_of(table[c]) for c in table if c != value}, table.index)
    numeric = [c for c in names if holds_numbers(table[c], options.na_values)]
    when, unique_periods = pd.factorize(periods, sort=not pd.api.types.is_string_dtype(periods))
    ids = [find_column(names, name) for name in options.series_columns]
    ids = ids or _series_columns(names, when, set(numeric))
    if value is None:
        value = _value_column(names, ids, numeric)
        names = names.drop(columns=[value])
    numbers = to_numbers(table[[value]], options, record)
    if numbers.shape[1] == 0:
        raise InputError(f"The column of values, {value!r}, does not hold numbers.")
    series = names[ids[0]] if ids else pd.Series(label(value), table.index)
    for name in ids[1:]:
        series = series + " / " + names[name]
    which, unique_series = pd.factorize(series)

    cells = pd.DataFrame({"t": when, "j": which, "x": numbers.iloc[:, 0].to_numpy()}).dropna()
    if repeated := int(cells.duplicated().sum()):
        cells = cells.drop_duplicates()
        record.steps.append(f"Ignored {plural(repeated, 'repeated row')}.")
    if (clashes := cells.duplicated(["t", "j"])).any():
        t, j = (cells[axis][clashes].iloc[0] for axis in "tj")
        clash = names[(when == t) & (which == j)]
        raise _several_values(clash, unique_series[j], unique_periods[t], ids)
    require_size(len(unique_periods), len(unique_series))
    values = np.full((len(unique_periods), len(unique_series)), np.nan)
    values[cells["t"], cells["j"]] = cells["x"]
    wide = pd.DataFrame(values, unique_periods.rename(periods.name), unique_series)
    if "" in wide.columns:
        record.drop(["(no name)"], "rows that name no series")
        wide = wide.drop(columns=[""])
    by = f", one series for each {' and '.join(map(str, ids))}" if ids else ""
    record.steps.append(f"Reshaped from long: values from {value}{by}.")
    return one_frequency(wide, options, record)
