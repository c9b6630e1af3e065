"""Panels whose series are observed at different frequencies."""

import pandas as pd

from factorcount.errors import InputError
from factorcount.reading.cells import dates
from factorcount.reading.cells.kinds import count_numbers
from factorcount.reading.ledger import NOT_CHOSEN
from factorcount.reading.options import Options
from factorcount.reading.record import Record
from factorcount.words import listing


def _own_frequencies(panel: pd.DataFrame) -> pd.Series:
    """Each series' frequency, where it has enough values to show one."""
    times = dates.days(panel.index)
    seen = panel.notna().to_numpy().T
    return pd.Series([dates.frequency_of(times[s]) if s.sum() > 3 else None for s in seen])


def warn_if_mixed(panel: pd.DataFrame, record: Record) -> None:
    """A wide table has one calendar, on which slower series look like series with gaps."""
    if dates.is_dated(panel.index) and (by_series := _own_frequencies(panel)).nunique() > 1:
        usual = by_series.mode()[0]
        others = panel.columns[(by_series.notna() & (by_series != usual)).to_numpy()]
        record.warnings.append(
            f"The table mixes frequencies: most series are {usual}, but not {listing(others)}. "
            f"Choose one, as in --frequency {usual} (frequency=)."
        )


def one_frequency(panel: pd.DataFrame, options: Options, record: Record) -> pd.DataFrame:
    """The series of a single frequency, on a common calendar."""
    if not dates.is_dated(panel.index):
        return panel
    by_series = _own_frequencies(panel)
    kinds = list(by_series.value_counts().index)
    wanted = options.frequency or (kinds[0] if len(kinds) == 1 else None)
    if not kinds:
        return panel
    if wanted is None or wanted not in kinds:
        if len(kinds) == 1:
            raise InputError(f"The series are {kinds[0]}, not {wanted}.")
        raise dates.mixed_frequencies(kinds)
    other = (by_series.notna() & (by_series != wanted)).to_numpy()
    if other.any():
        record.drop(panel.columns[other], f"not {wanted}")
        record.ledger.book(NOT_CHOSEN, count_numbers(panel.loc[:, other]))
        panel = panel.loc[:, ~other].dropna(how="all")
    if isinstance(panel.index, pd.DatetimeIndex) and wanted != "daily":
        # Some sources date a month by its first day and others by its last.
        groups = panel.groupby(panel.index.tz_localize(None).to_period(dates.FREQUENCIES[wanted]))
        if groups.ngroups < len(panel) and groups.count().to_numpy().max() == 1:
            record.steps.append(f"Aligned the series' dates to {wanted} periods.")
            return groups.first()
    return panel
