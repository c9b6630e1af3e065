"""The four steps of reading, in order, and the account of a file's numbers."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple, cast

import numpy as np
import pandas as pd

from factorcount.cells.labels import label
from factorcount.errors import InputError
from factorcount.reading import checks, formats, frequencies, presets, tables
from factorcount.reading.extraction import extract, transform_codes
from factorcount.reading.grid import QUANTITY, Role, Sheet, Typed
from factorcount.reading.layouts import Layout, best_layout
from factorcount.reading.options import Options
from factorcount.record import Did, Note, Record
from factorcount.words import listing, plural, shorten

_NEGLIGIBLE = 0.01  # of the panel: lone numbers, as in footnotes, are no reason for a warning


class Account(NamedTuple):
    record: Record
    region: str
    is_long: bool
    is_turned: bool
    numbers: dict[Role, int]


def read_file(path: Path, options: Options) -> tuple[pd.DataFrame, Account]:
    """The panel is empty if the file holds no series."""
    record = Record()
    content = formats.load(path, options.encoding, record)
    if content and isinstance(content[0], Typed):
        source = tables.from_typed(cast(Sequence[Typed], content), options, record)
    else:
        source = tables.from_sheets(cast(Sequence[Sheet], content), options, record)
    del content  # the other tables, and the rows as lists
    options = presets.with_declared_gaps(options, source.remarks, record)
    options = replace(options, comma_separated=source.separator == ",")

    layout = best_layout(source.table, options)
    record = layout.table.record
    panel = extract(layout)
    numbers = {}
    if not panel.empty:
        numbers = _account(source, layout)
        checks.warn_of_misreading(panel, options, record)
        panel = presets.with_codes_applied(panel, transform_codes(layout), options, record)
        frequencies.warn_if_mixed(panel, record)
    if panel.index.name in ("line", "column"):
        panel = panel.reset_index(drop=True)
    is_long = layout.keys is not None
    return panel, Account(record, source.region, is_long, layout.table.is_turned, numbers)


def read_frame(frame: pd.DataFrame, record: Record) -> pd.DataFrame:
    """A DataFrame has a column for each series, or is long."""
    options = Options(transpose="never")
    source = tables.from_frame(frame, record)
    layout = best_layout(source.table, options)
    panel = extract(layout)
    if strays := _strays(source, layout):
        record.warnings.append(Note(Did.LEFT_OVER, left=strays.total(), places=list(strays)))
    return presets.with_codes_applied(panel, transform_codes(layout), options, record)


def _roles(layout: Layout) -> np.ndarray:
    """The role of each cell in the table's sheet."""
    table = layout.table
    return (table.roles.T if table.is_turned else table.roles)[:-1, :-1]


def _account(source: tables.Source, layout: Layout) -> dict[Role, int]:
    """How many numbers have each role. Warns of those left over, and refuses if most are."""
    roles = _roles(layout)
    is_number = (source.kinds >= QUANTITY) | (roles == Role.PANEL)
    numbers = {role: int(np.count_nonzero(is_number & (roles == role))) for role in Role}
    numbers[Role.OTHER_TABLES] += source.elsewhere
    left = numbers[Role.LEFT_OVER]
    used = numbers[Role.PANEL]
    strays = _strays(source, layout)
    if left > used:
        raise InputError(
            f"{plural(left, 'number')} of the table could not be placed in the panel, which has "
            f"{used:,}: see {listing(strays)}. Remove what is not data, or choose a --table. "
            f"{tables.WAY_OUT}"
        )
    if left:
        record = layout.table.record
        matters = max(strays.values()) > 1 or left > max(2, _NEGLIGIBLE * used)
        note = Note(Did.LEFT_OVER, left=left, places=list(strays))
        (record.warnings if matters else record.steps).append(note)
    return {role: count for role, count in numbers.items() if count}


def _strays(source: tables.Source, layout: Layout) -> Counter[str]:
    """The numbers that are left over, by their row; or by their column, if it has no others."""
    is_number = source.kinds >= QUANTITY
    roles = _roles(layout)
    is_stray = is_number & (roles == Role.LEFT_OVER)
    strays: Counter[str] = Counter()
    if not is_stray.any():
        return strays
    table = source.table
    in_table = is_stray[table.rows].sum(axis=0)
    names = dict(zip(table.columns, table.names, strict=True))
    for j in np.flatnonzero((in_table > 0) & ~(roles == Role.PANEL).any(axis=0)):
        if in_table[j] == is_number[table.rows, j].sum():
            strays[f"column {label(names[j])!r}" if j in names else f"column {j + 1}"] = in_table[j]
            is_stray[table.rows, j] = False
    labels = dict(zip(table.rows, table.column(0), strict=True))
    for i in np.flatnonzero(is_stray.any(axis=1)):
        about = f" ({shorten(label(labels[i])) or 'no date'})" if i in labels else ""
        strays[f"{source.lines.name or 'row'} {source.lines[i]}{about}"] = is_stray[i].sum()
    return strays
