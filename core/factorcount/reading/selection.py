"""`where`, `keep` and `drop`: the user's choice among rows, columns and a long table's series."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase

import numpy as np
import pandas as pd

from factorcount.cells.dates import mixed_frequencies
from factorcount.cells.labels import label
from factorcount.errors import InputError
from factorcount.reading import presets
from factorcount.reading.grid import Role, Table
from factorcount.reading.options import Options
from factorcount.reading.timelines import find_timelines, time_columns
from factorcount.record import Did, Record
from factorcount.words import flag, listing


def chosen_rows(table: Table, options: Options) -> Table:
    """The rows asked for by `where`, and by `frequency` if a column states it."""
    for name, wanted in options.where.items():
        j = table.find(name)
        texts = pd.Series(table.texts(j))
        # A code may come with its meaning: "LI: Leading indicator".
        forms = texts.str.casefold(), texts.str.split(":").str[0].str.casefold()
        matches = [np.any([form == value.casefold() for form in forms], axis=0) for value in wanted]
        for value, match in zip(wanted, matches, strict=True):
            if not match.any():
                raise InputError(f"No row has {name}={value}. It takes: {listing(texts.unique())}.")
        table.record.step(Did.KEPT_ROWS, column=table.names[j], values=list(wanted))
        table = only_rows(table, np.any(matches, axis=0))
    stated = presets.stated_frequencies(table)
    if stated is not None and len(kinds := list(stated.dropna().unique())) > 1:
        if options.frequency not in kinds:
            raise mixed_frequencies(kinds)
        table.record.step(Did.KEPT_FREQUENCY, frequency=options.frequency)
        table = only_rows(table, (stated == options.frequency).to_numpy())
    return table


def only_rows(table: Table, rows: np.ndarray) -> Table:
    table.where(~rows).mark(Role.NOT_CHOSEN)
    return table.where(rows)


def without_dropped(table: Table, options: Options) -> tuple[Table, Options]:
    """The table less the columns that `drop` names. Its other patterns wait for the series."""
    if not options.drop:
        return table, options
    dropped, unused = matching(table.names, options.drop)
    has_chosen = options.has_chosen or bool(dropped.any())
    options = replace(options, drop=tuple(unused), has_chosen=has_chosen)
    if options.label_columns:
        fewer = int(dropped[: options.label_columns].sum())
        options = replace(options, label_columns=options.label_columns - fewer)
    return _only(table, ~dropped), options


def with_kept(table: Table, options: Options) -> tuple[Table, Options]:
    """The columns that `keep` names, and those that label the rows.

    If it does not name several columns, it waits for the series of a long table.
    """
    if not options.keep:
        return table, options
    kept, unused = matching(table.names, options.keep)
    found = time_columns(table, options)
    timelines = find_timelines(table, found, options)
    times = sorted({*found, *(j for timeline in timelines for j in timeline.columns)})
    stated = [*options.series_columns, *filter(None, [options.value_column])]
    is_label = matching(table.names, stated)[0]
    is_label[times] = True
    is_label[: options.label_columns or 0] = True
    recurs = bool(times) and table.cells.iloc[:, times].duplicated().mean() > 0.25
    if unused or (recurs and np.sum(kept & ~is_label) < 2):
        return table, options
    is_label[0] |= not times and table.column(0).is_unique and not table.is_numeric[0]
    return _only(table, kept | is_label), replace(options, keep=(), has_kept=True, has_chosen=True)


def matching(names: Iterable[Hashable], patterns: Sequence[str]) -> tuple[np.ndarray, list[str]]:
    """Which names match any of the patterns, and the patterns that match none."""
    texts = [label(name) for name in names]
    is_matched = np.zeros(len(texts), dtype=bool)
    unused = []
    for entry in patterns:
        # A name may itself hold a comma.
        parts = [entry] if _matches(texts, entry).any() else filter(None, entry.split(","))
        matches = {pattern: _matches(texts, pattern) for pattern in map(str.strip, parts)}
        if not any(match.any() for match in matches.values()):
            unused.append(entry)  # whole, as it may yet be the name of a long table's series
            continue
        is_matched |= np.any(list(matches.values()), axis=0)
        unused += [pattern for pattern, match in matches.items() if not match.any()]
    return is_matched, unused


def _matches(texts: list[str], pattern: str) -> np.ndarray:
    """The name itself; or else what fits it as a pattern; or else the same in any case."""
    is_match = [text == pattern for text in texts]
    if not any(is_match):
        is_match = [fnmatchcase(text, pattern) for text in texts]
    if not any(is_match):
        is_match = [fnmatchcase(text.casefold(), pattern.casefold()) for text in texts]
    return np.array(is_match, dtype=bool)


def require_none_waits(options: Options, columns: pd.Index) -> None:
    """In a wide table, a pattern that is left has matched nothing."""
    if waiting := (*options.drop, *options.keep):
        _require_used(matching(columns, waiting)[1] or waiting, columns)


def chosen_series(names: pd.Index, options: Options, record: Record) -> np.ndarray:
    """Which of a long table's series to read."""
    kept, unused_keep = matching(names, options.keep or ("*",))
    dropped, unused_drop = matching(names, options.drop)
    _require_used(unused_keep + unused_drop, names)
    return _noted(names, kept & ~dropped, record)


def _require_used(unused: Sequence[str], names: pd.Index) -> None:
    if unused:
        raise InputError(
            f"{unused[0]!r}, in --keep or --drop (keep=, drop=), matches no series. They are: "
            f"{listing(names, 20)}."
        )


def drop_flags(dropped: Iterable[Hashable]) -> str:
    """The flags that leave out these columns."""
    names = [label(name) for name in dropped]
    if any("," in name for name in names):
        return " ".join(flag("--drop", name) for name in names)
    return flag("--drop", ",".join(names))


def _only(table: Table, wanted: np.ndarray) -> Table:
    return table.without(~_noted(table.names, wanted, table.record), Role.NOT_CHOSEN)


def _noted(names: pd.Index, wanted: np.ndarray, record: Record) -> np.ndarray:
    if not wanted.any():
        raise InputError("--keep and --drop (keep=, drop=) leave nothing to read.")
    if not wanted.all():
        record.step(Did.LEFT_OUT, names=list(names[~wanted]))
    return wanted
