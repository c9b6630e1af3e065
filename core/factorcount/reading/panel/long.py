"""Long tables, with a row for each series and date."""

import re
import unicodedata
from collections.abc import Hashable

import numpy as np
import pandas as pd

from factorcount.errors import InputError
from factorcount.reading.cells import dates
from factorcount.reading.cells.kinds import count_numbers
from factorcount.reading.cells.labels import find_column, key, label, labels_of
from factorcount.reading.cells.numbers import holds_numbers
from factorcount.reading.ledger import LABELS, NOT_CHOSEN, REPEATS
from factorcount.reading.options import Options
from factorcount.reading.panel import keys, selection, wide
from factorcount.reading.panel.frequency import one_frequency
from factorcount.reading.panel.values import to_numbers, without_unit
from factorcount.reading.publishers import sdmx
from factorcount.reading.record import Record
from factorcount.reading.size import require_size
from factorcount.words import flag, listing, plural


def select(table: pd.DataFrame, options: Options, record: Record) -> pd.DataFrame:
    """The rows asked for by `where`, and by `frequency` if a column states it."""

    def kept(rows: np.ndarray, words: str) -> pd.DataFrame:
        record.ledger.book(NOT_CHOSEN, count_numbers(table[~rows]))
        record.steps.append(f"Kept the {words}.")
        return table[rows]

    for name, wanted in options.where.items():
        column = find_column(table, name)
        texts = pd.Series(labels_of(table[column]))
        matches = [sdmx.matches(texts, value) for value in wanted]
        for value, match in zip(wanted, matches, strict=True):
            if not match.any():
                raise InputError(f"No row has {name}={value}. It takes: {listing(texts.unique())}.")
        table = kept(np.any(matches, axis=0), f"rows with {column} = {listing(wanted)}")
    stated = sdmx.stated_frequencies(table)
    if stated is not None and len(kinds := list(stated.dropna().unique())) > 1:
        if options.frequency not in kinds:
            raise dates.mixed_frequencies(kinds)
        table = kept((stated == options.frequency).to_numpy(), f"{options.frequency} rows")
    return table


def is_long(table: pd.DataFrame, periods: pd.Index, options: Options) -> bool:
    if options.series_columns or options.value_column is not None:
        return True
    if sdmx.is_export(table):
        return True
    if periods.nunique() > 0.75 * len(periods):
        return False
    if dates.is_dated(periods) or table.shape[1] <= 4:
        return table.shape[1] <= 200
    if keys.has_key(table, periods):
        return True
    # Labels such as the months' names recur in a wide table too.
    return not all(holds_numbers(column) for _, column in table.items())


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
            "--value-column, or take the rows as they stand with --label-columns N."
        )
    one = flag("--where", f"{ids[0]}={names[ids[0]].iloc[0]}")
    raise InputError(
        f"This long table has several columns of values: {listing(candidates)}. Choose one with "
        f"--value-column (value_column=), or keep one {ids[0]} with {one} "
        "(where=). If all are series, say how many columns are labels with --label-columns N."
    )


def _several_values(
    clash: pd.DataFrame, series: str, when: object, full_key: list[Hashable]
) -> InputError:
    """`full_key` has the columns that would tell all rows apart."""
    problem = f"There are several values for {series!r} at {dates.show(when)}"
    differing = [name for name in full_key if clash[name].nunique() > 1]
    differing = differing or [name for name in clash if clash[name].nunique() > 1]
    if not differing:
        rows = f"{clash.index.name or 'row'}s {listing(clash.index)}"
        return InputError(
            f"{problem} ({rows}), and no other column tells them apart, so neither --where nor "
            "--series-column can choose. Remove the duplicate rows."
        )
    name = differing[0]
    one = flag("--where", f"{name}={clash[name].iloc[0]}")
    each = " ".join(flag("--series-column", column) for column in full_key)
    return InputError(
        f"{problem}: they differ in {listing(differing)} "
        f"({listing(clash[name].unique())}). Keep one with {one} (where=), or make each a series "
        f"with {each} (series_column=). If they differ in time, give --date-column for each part "
        "of it."
    )


def pivot(
    table: pd.DataFrame,
    periods: pd.Index,
    other_dates: pd.DataFrame,
    options: Options,
    record: Record,
) -> pd.DataFrame:
    """One column for each series. `table` is without its `periods`, and its `other_dates`."""
    value = next((c for name in sdmx.VALUE_NAMES for c in table if key(c) == name), None)
    if options.value_column is not None:
        value = find_column(table, options.value_column)
    names = pd.DataFrame({c: labels_of(table[c]) for c in table if c != value}, table.index)
    numeric = [c for c in names if holds_numbers(without_unit(table[c])[0], options.na_values)]
    when, unique_periods = _numbered(periods)
    ids = [find_column(names, name) for name in options.series_columns]
    ids = ids or keys.series_columns(names, when, set(numeric))
    if value is None:
        value = _value_column(names, ids, numeric)
        names = names.drop(columns=[value])
    for name in names:
        record.ledger.book(LABELS if name in ids else NOT_CHOSEN, count_numbers(table[name]))
    series = names[ids[0]] if ids else pd.Series(label(value), table.index)
    for name in ids[1:]:
        series = series + " / " + names[name]
    if ids and not options.series_columns:
        record.warnings += keys.other_readings(names, ids[0], when, set(numeric))
    for name, column in other_dates.items():
        if column.nunique() <= len(column) / 2 and keys.fits_otherwise(
            column, when, series.to_numpy()
        ):
            record.warnings.append(wide.other_dates_warning(periods.name, name, "groups"))
    if options.keep or options.drop:
        every = pd.Index(series.unique())
        rows = series.isin(every[selection.chosen_series(every, options, record)]).to_numpy()
        record.ledger.book(NOT_CHOSEN, count_numbers(table.loc[~rows, value]))
        table, names, series = table[rows], names[rows], series[rows]
        when, unique_periods = _numbered(periods[rows])
    numbers = to_numbers(table[[value]], options, record)
    if numbers.shape[1] == 0:
        raise InputError(f"The column of values, {value!r}, does not hold numbers.")
    which, unique_series = pd.factorize(series)
    _warn_of_spellings(unique_series, which, when, record)

    values = numbers.iloc[:, 0].to_numpy()
    cells = _without_repeats(pd.DataFrame({"t": when, "j": which, "x": values}).dropna(), record)
    if (clashes := cells.duplicated(["t", "j"])).any():
        t = cells["t"][clashes].iloc[0]
        j = cells["j"][clashes].iloc[0]
        clash = names[(when == t) & (which == j)]
        raise _several_values(
            clash, unique_series[j], unique_periods[t], keys.completed(names, ids, when)
        )

    require_size(len(unique_periods), len(unique_series))
    X = np.full((len(unique_periods), len(unique_series)), np.nan)
    X[cells["t"], cells["j"]] = cells["x"]
    panel = pd.DataFrame(X, unique_periods.rename(periods.name), unique_series)
    if "" in panel.columns:
        record.drop(["(no name)"], "rows that name no series")
        record.ledger.leave("the rows that name no series", count_numbers(panel[""]))
        panel = panel.drop(columns=[""])
    record.orientation = "long: a row for each series and period"
    by = f", one series for each {' and '.join(map(str, ids))}" if ids else ""
    record.steps.append(f"Reshaped from long: values from {value}{by}.")
    return one_frequency(panel, options, record)


def _numbered(periods: pd.Index) -> tuple[np.ndarray, pd.Index]:
    """Each row's place among the distinct periods. Labels that are text keep the file's order."""
    return pd.factorize(periods, sort=not pd.api.types.is_string_dtype(periods))


def _without_repeats(cells: pd.DataFrame, record: Record) -> pd.DataFrame:
    repeated = int(cells.duplicated().sum())
    if not repeated:
        return cells
    record.ledger.book(REPEATS, repeated)
    record.steps.append(f"Ignored {plural(repeated, 'repeated row')}.")
    return cells.drop_duplicates()


def _warn_of_spellings(
    names: pd.Index, which: np.ndarray, when: np.ndarray, record: Record
) -> None:
    """Names that differ only in case or punctuation, and never share a date, may be one series."""
    plain = [re.sub(r"\W", "", unicodedata.normalize("NFKC", name)).casefold() for name in names]
    rows = pd.DataFrame({"plain": np.array(plain)[which], "when": when})
    apart = set(rows["plain"][rows.duplicated()])
    alike = pd.Index(plain).duplicated(keep=False) & ~pd.Index(plain).isin(apart)
    if alike.any():
        record.warnings.append(
            f"The names {listing(map(repr, names[alike]))} differ only in case or punctuation, and "
            "were read as different series. If they are the same, spell them alike."
        )
