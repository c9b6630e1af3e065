"""`keep` and `drop`: the user's choice among a table's columns, or a long table's series."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase

import numpy as np
import pandas as pd

from factorcount.errors import InputError
from factorcount.reading.cells.kinds import count_numbers
from factorcount.reading.cells.labels import label
from factorcount.reading.cells.numbers import holds_numbers
from factorcount.reading.ledger import NOT_CHOSEN
from factorcount.reading.options import Options
from factorcount.reading.panel.timeline import find_timeline
from factorcount.reading.record import Record
from factorcount.words import flag, listing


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


def without_dropped(
    table: pd.DataFrame, options: Options, record: Record
) -> tuple[pd.DataFrame, Options]:
    """The table less the columns that `drop` names. Its other patterns wait for the series."""
    if not options.drop:
        return table, options
    dropped, unused = matching(table.columns, options.drop)
    has_chosen = options.has_chosen or bool(dropped.any())
    options = replace(options, drop=tuple(unused), has_chosen=has_chosen)
    if options.label_columns:
        fewer = int(dropped[: options.label_columns].sum())
        options = replace(options, label_columns=options.label_columns - fewer)
    return _only(table, ~dropped, record), options


def with_kept_columns(
    table: pd.DataFrame, options: Options, record: Record
) -> tuple[pd.DataFrame, Options]:
    """The columns that `keep` names, and those that label the rows.

    If it does not name several columns, it waits for the series of a long table.
    """
    if not options.keep:
        return table, options
    kept, unused = matching(table.columns, options.keep)
    labels = find_timeline(table, options, one_calendar=False).used
    stated = [*options.series_columns, *filter(None, [options.value_column])]
    is_label = table.columns.isin([*labels, *table.columns[matching(table.columns, stated)[0]]])
    is_label[: options.label_columns or 0] = True
    is_long = bool(labels) and table[list(labels)].duplicated().mean() > 0.25
    if unused or (is_long and np.sum(kept & ~is_label) < 2):
        return table, options
    first = table.iloc[:, 0]
    is_label[0] |= not labels and first.is_unique and not holds_numbers(first)
    return _only(table, kept | is_label, record), replace(options, keep=(), has_chosen=True)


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


def advice(dropped: Sequence[Hashable]) -> str:
    """The flag that leaves out the columns `dropped`."""
    names = [label(name) for name in dropped]
    if any("," in name for name in names):
        return " ".join(flag("--drop", name) for name in names) + " (drop=)"
    return flag("--drop", ",".join(names)) + " (drop=)"


def _only(table: pd.DataFrame, wanted: np.ndarray, record: Record) -> pd.DataFrame:
    record.ledger.book(NOT_CHOSEN, count_numbers(table.loc[:, ~wanted]))
    return table.loc[:, _noted(table.columns, wanted, record)]


def _noted(names: pd.Index, wanted: np.ndarray, record: Record) -> np.ndarray:
    if not wanted.any():
        raise InputError("--keep and --drop (keep=, drop=) leave nothing to read.")
    if not wanted.all():
        record.steps.append(f"Left out, as asked: {listing(names[~wanted])}.")
    return wanted
