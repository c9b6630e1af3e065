"""Panels whose series are observed at different frequencies."""

import numpy as np
import pandas as pd

from factorcount.cells import dates
from factorcount.errors import InputError
from factorcount.record import Did, Doubt, Record
from factorcount.spectrum import Floats


def _own_frequencies(panel: pd.DataFrame) -> pd.Series:
    """Each series' frequency, where it has enough values to show one.

    A series that keeps pace with the fullest one while it lasts has that one's frequency. So a
    late start among irregular dates is no other frequency.
    """
    times = dates.days(panel.index)
    observed = [np.unique(times[seen]) for seen in panel.notna().to_numpy().T]
    fullest = max(observed, key=len, default=times)

    def frequency(days: Floats) -> str:
        beside = fullest[(fullest >= days[0]) & (fullest <= days[-1])]
        keeps_pace = len(beside) > 3 and 0.5 < dates.usual_step(days) / dates.usual_step(beside) < 2
        return dates.frequency_of(fullest if keeps_pace else days)

    return pd.Series([frequency(days) if len(days) > 3 else None for days in observed])


def warn_if_mixed(panel: pd.DataFrame, record: Record) -> None:
    """A wide table has one calendar, on which slower series look like series with gaps."""
    if dates.is_dated(panel.index) and (by_series := _own_frequencies(panel)).nunique() > 1:
        usual = by_series.mode()[0]
        others = panel.columns[(by_series.notna() & (by_series != usual)).to_numpy()]
        record.warn(Doubt.MIXED_FREQUENCIES, usual=usual, others=list(others))


def one_frequency(panel: pd.DataFrame, wanted: str | None, record: Record) -> pd.DataFrame:
    """The series of a single frequency, on a common calendar."""
    if not dates.is_dated(panel.index):
        return panel
    by_series = _own_frequencies(panel)
    kinds = list(by_series.value_counts().index)
    wanted = wanted or (kinds[0] if len(kinds) == 1 else None)
    if not kinds:
        return panel
    if wanted is None or wanted not in kinds:
        if len(kinds) == 1:
            raise InputError(f"The series are {kinds[0]}, not {wanted}.")
        raise dates.mixed_frequencies(kinds)
    other = (by_series.notna() & (by_series != wanted)).to_numpy()
    if other.any():
        record.drop(panel.columns[other], f"not {wanted}")
        panel = panel.loc[:, ~other].dropna(how="all")
    if isinstance(panel.index, pd.DatetimeIndex) and wanted != "daily":
        # Some sources date a month by its first day and others by its last.
        groups = panel.groupby(panel.index.tz_localize(None).to_period(dates.FREQUENCIES[wanted]))
        if groups.ngroups < len(panel) and groups.count().to_numpy().max() == 1:
            record.step(Did.ALIGNED, frequency=wanted)
            return groups.first()
    return panel
