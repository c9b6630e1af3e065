"""Which side of a table is time."""

from dataclasses import replace
from typing import Literal

import pandas as pd

from factorcount.reading.cells import axes, dates
from factorcount.reading.cells.labels import TIME_NAME, key, label
from factorcount.reading.cells.numbers import holds_numbers
from factorcount.reading.layout.orientation import dated_columns, flipped
from factorcount.reading.options import Options
from factorcount.reading.panel.items import has_items
from factorcount.reading.panel.selection import matching
from factorcount.reading.panel.timeline import find_timeline
from factorcount.reading.record import Record

Transpose = bool | Literal["never"]


def with_time_down(
    table: pd.DataFrame, transpose: Transpose, options: Options, record: Record
) -> tuple[pd.DataFrame, Options]:
    """The table with a row for each period, and the options that then apply to it."""
    if transpose == "never":
        return table, options
    if transpose:
        record.steps.append("Transposed: each row of the file is a series.")
    elif _time_runs_across(table, options):
        record.warnings.append(
            "The header holds dates, so the file was transposed: each of its rows is a series. "
            "Give --transpose (transpose=True) to confirm it, or --no-transpose."
        )
    else:
        if _both_sides_are_time(table, options):
            record.warnings.append(
                "Both the header and a column run like time, and each column was taken as a "
                "series. If each row is one, give --transpose (transpose=True); if not, "
                '--no-transpose (transpose="never").'
            )
        elif _neither_side_is_time(table, options):
            record.warnings.append(
                "Nothing shows which side of the table is time, so each column was taken as a "
                "series. If each row is one, give --transpose (transpose=True); if not, "
                '--no-transpose (transpose="never").'
            )
        return table, options
    record.orientation = "a row for each series"
    turned = flipped(table, options.label_columns, record)
    if options.label_columns is not None:
        options = replace(options, label_columns=1)
    return turned, options


def _time_runs_across(table: pd.DataFrame, options: Options) -> bool:
    if dates.is_dated(table.index) or options.date_column is not None:
        return False
    across = dated_columns(table.columns)
    if not across.any() or across.all():
        return bool(across.all())
    down = find_timeline(table.loc[:, ~across], options)
    if down.kind != "dates":
        return True
    # Codes such as 2001, 2002, ... are no match for a header of dates that are spelled out.
    is_bare = holds_numbers(table[down.column]) and not TIME_NAME.fullmatch(key(down.column))
    return is_bare and not holds_numbers(table.columns[across].to_series().astype(object))


def _both_sides_are_time(table: pd.DataFrame, options: Options) -> bool:
    """This is asked once a column of dates has beaten the header."""
    return options.date_column is None and bool(dated_columns(table.columns).any())


def _neither_side_is_time(table: pd.DataFrame, options: Options) -> bool:
    """Whether the rows have names, as the columns do, and those names do not run in order."""
    first = table.iloc[:, 0]
    if dates.is_dated(table.index) or holds_numbers(first) or not first.is_unique:
        return False
    if find_timeline(table, options).kind in ("dates", "time"):
        return False
    are_people = len(table) > table.shape[1] and has_items(table)
    if are_people or (options.keep and not matching(table.columns, options.keep)[1]):
        return False
    return axes.find_axis([label(cell) for cell in first]) is None
