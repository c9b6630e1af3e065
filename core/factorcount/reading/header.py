"""The lines that head a table, and the names that they give its columns."""

import re
from collections.abc import Sequence

import numpy as np

from factorcount.cells import axes
from factorcount.cells.labels import is_time_name, key, label
from factorcount.cells.numbers import sample
from factorcount.reading.grid import DATE, EMPTY, NUMBER, Cell, Line
from factorcount.reading.presets import CODE_ROWS

_PLACEHOLDER = re.compile(r"^Unnamed: \d+(_level_\d+)?$")
_DEEPEST = 12  # rows of codes, units and notes may lie between the names and the data


def find_header(above: list[Line], rows: list[Line]) -> tuple[list[str] | None, int]:
    """The columns' names, and how many of the first `rows` are no data but part of the heading."""
    kinds = np.array([line.kinds for line in rows])
    width = _width(kinds)
    has_dates_down = bool((kinds == DATE).mean(axis=0).max() > 0.5)
    names = _from_text(above, width, has_dates_down)
    top = 0
    if names is None:
        first = next((i for i, row in enumerate(rows[:20]) if could_be_header(row.cells, width)), 0)
        if len(rows) > first + 1 and _is_numeric_header(rows[first], rows[first + 1 :]):
            names = [label(cell) for cell in rows[first].cells]
            top = first + 1
    # Under the names, a row of numbers may still be an axis: the periods, or 1, 2, 3, ...
    while names is not None and len(rows) > top + 1 and DATE not in rows[top].kinds:
        below = [label(cell) for cell in rows[top].cells]
        if not has_dates_down and _are_periods(below) and not _are_periods(names):
            names = below
        elif not _numbers_the_columns(rows[top], sample(rows[top + 1 :], 20)):
            break
        top += 1
    return names, top


def could_be_header(cells: list[Cell] | list[str], width: int) -> bool:
    return len(cells) - cells.count("") >= max(2, width / 2)


def _width(kinds: np.ndarray) -> int:
    """The number of columns that the data fill, leaving out remarks beside a few rows."""
    is_filled = kinds != EMPTY
    in_use = (kinds >= DATE).any(axis=0) | (is_filled.mean(axis=0) > 0.5)
    filled = is_filled.sum(axis=1)
    usual_or_full = max(np.bincount(filled).argmax(), np.quantile(filled, 0.9))
    return int(min(in_use.sum(), usual_or_full))


def _from_text(above: list[Line], width: int, has_dates_down: bool) -> list[str] | None:
    """The best row of names above the data: not the group names above it, nor units below it.

    If its names repeat, the rows next to it complete them. `width` is the number of columns that
    the data fill. A row of periods comes first, unless the periods run down the table.
    """
    lines = [line for line in above if line.filled >= 2][-_DEEPEST:]
    rows = [_without_comment_mark(names_in(line), width) for line in lines]
    candidates = [
        i
        for i, names in enumerate(rows)
        if len(names) >= width - 1 and could_be_header(names, width)
    ]
    if not candidates:
        return None
    if sum(name.startswith("{") for name in rows[-1]) > width / 2:
        # Qualtrics writes the names, the questions, and then a row of JSON.
        return rows[candidates[-3:][0]]
    if not has_dates_down:
        candidates = [i for i in candidates if _are_periods(rows[i])] or candidates
    best = max(reversed(candidates), key=lambda i: _merit(lines[i], rows[i], width))
    if _are_distinct(rows[best]):
        return rows[best]
    for depth in (2, 3):
        for top in range(max(best - depth + 1, 0), best + 1):
            names = joined(rows[top : top + depth])
            if _are_distinct(names):
                return _with_time_names(names, rows[best])
    return rows[best]


def names_in(line: Line) -> list[str]:
    """Its cells as names. What pandas wrote in place of a blank is a blank again."""
    return [_PLACEHOLDER.sub("", label(cell)) for cell in line.cells]


def _are_periods(names: list[str]) -> bool:
    periods = np.array(names)[axes.periods_among(names)]
    return 0 < len(periods) == len(set(periods))


def joined(levels: Sequence[list[str]]) -> list[str]:
    """One name for each column from several rows, such as a year above its quarters.

    A name in an upper row also stands for the blanks to its right, where a lower row has a name.
    """
    width = max(map(len, levels))
    levels = [names + [""] * (width - len(names)) for names in levels]
    carried = [""] * len(levels)
    names = []
    for column in zip(*levels, strict=True):
        carried = [text or before for text, before in zip(column, carried, strict=True)]
        depth = max((i for i, name in enumerate(column, 1) if name), default=0)
        names.append(" ".join(dict.fromkeys(filter(None, carried[:depth]))))
    return names


def _without_comment_mark(names: list[str], width: int) -> list[str]:
    """NumPy writes its header as a comment."""
    if names[0] == "#" and len(names) > width:
        return names[1:]
    return [names[0].removeprefix("# "), *names[1:]]


def _merit(line: Line, names: list[str], width: int) -> tuple[int, ...]:
    return (
        not line.is_like_data,  # as a row of codes is
        line.reach >= width,  # a title with separators in it stops short
        min(len(set(names) - {""}), width - 1),
        any(map(is_time_name, names)),
        -sum(name[:1] in "([%" for name in names),  # not a row of units
        -sum(map(len, names)),  # a code rather than its description
    )


def _are_distinct(names: list[str]) -> bool:
    filled = [name for name in names if name]
    return len(set(filled)) == len(filled)


def _with_time_names(names: list[str], of_time: list[str]) -> list[str]:
    """A column that is called "Date" in `of_time` keeps that name. A ticker T repeats there."""
    kept = list(names)
    for j, name in enumerate(of_time):
        if is_time_name(name) and of_time.count(name) == 1:
            kept[j] = name
    return kept


def _numbers_the_columns(line: Line, below: list[Line]) -> bool:
    """Whether the row counts 1, 2, 3, ..., which the rows below could not have done by chance."""
    counts = abs(line.values)  # (1) and (2) are read as negative
    if len(counts) < 3 or counts[0] > len(line.cells) or set(np.diff(counts)) != {1}:
        return False
    if key(line.cells[0]) in CODE_ROWS:
        return False
    if any(DATE in other.kinds for other in below):
        return True
    values = np.concatenate([other.values for other in below])
    are_small_and_whole = np.isin(values, np.arange(2 * counts[-1]))
    return len(counts) > 3 and len(below) > 3 and are_small_and_whole.mean() < 0.5


def _is_numeric_header(first: Line, rest: list[Line]) -> bool:
    """Whether a row of numbers names the columns: maturities, firm codes, 0, 1, 2, ..."""
    below = sample(rest, 20)
    if _runs_alone(first, below):
        return True
    for j, cell in enumerate(first.cells):
        column = [line for line in below if line.kinds[j] != EMPTY]
        if not column or first.kinds[j] in (NUMBER, DATE):
            continue
        if all(line.kinds[j] == DATE for line in column) or is_time_name(cell):
            return True
        texts = {label(line.cells[j]) for line in column}
        if j == 0 and len(texts) > 5 and all(map(str.isdigit, texts)):
            return True  # a blank or a word above the row numbers
    names = _numbers(first)
    if len(set(names)) < max(len(names), 3) or not all(name.isdecimal() for name in names):
        return False
    whole = all(text.lstrip("-").isdigit() for line in below for text in _numbers(line))
    return not whole or set(np.diff([float(name) for name in names])) == {1}


def _runs_alone(first: Line, below: list[Line]) -> bool:
    """Whether the row's numbers run in order, as those of the rows below do not."""
    if DATE in first.kinds or not axes.numbers_run(first.values):
        return False
    if len(first.values) < 8 and (first.values == first.values.round()).all():
        return False  # a few small whole numbers do so by chance
    alike = sum(axes.is_strictly_monotonic(line.values) for line in below)
    return alike <= len(below) / 10 or (
        axes.is_evenly_spaced(first.values)
        and not any(axes.is_evenly_spaced(line.values) for line in below)
    )


def _numbers(line: Line) -> list[str]:
    return [label(line.cells[j]) for j in np.flatnonzero(line.kinds == NUMBER)]
