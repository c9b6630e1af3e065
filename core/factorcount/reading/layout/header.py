"""The names of a table's columns."""

import numpy as np
import pandas as pd

from factorcount.reading.cells.kinds import DATE, EMPTY, NUMBER
from factorcount.reading.cells.labels import TIME_NAME, key, label
from factorcount.reading.cells.numbers import sample
from factorcount.reading.layout.blocks import Line, could_be_header

_DEEPEST = 12  # rows of codes, units and notes may lie between the names and the data


def from_text(above: list[Line], width: int) -> list[str] | None:
    """The best row of names above the data: not the group names above it, nor units below it.

    `width` is the number of columns that the data fill.
    """
    rows = [[label(cell) for cell in line.cells] for line in above if line.filled >= 2][-_DEEPEST:]
    # NumPy writes its header as a comment.
    rows = [names[1:] if names[0] == "#" and len(names) > width else names for names in rows]
    rows = [[names[0].removeprefix("# "), *names[1:]] for names in rows]
    rows = [names for names in rows if len(names) >= width - 1]
    full = [names for names in rows if could_be_header(names, width)]
    if not full:
        return None
    names = max(
        reversed(full),
        key=lambda names: (
            min(len(set(names) - {""}), width - 1),
            any(TIME_NAME.fullmatch(key(name)) for name in names if name),
            -sum(name[:1] in "([%" for name in names),
            -sum(map(len, names)),  # a code rather than its description
        ),
    )
    if len(set(names) - {""}) < len(names) - names.count(""):
        place = next(i for i, row in enumerate(rows) if row is names)
        for levels in (rows[max(place - 1, 0) : place + 1], rows[place : place + 2]):
            if joined := _joined(levels, names):
                return joined
    return names


def _joined(levels: list[list[str]], names: list[str]) -> list[str] | None:
    """Names from two rows, such as a year above its quarters, if that makes them distinct."""
    end = max(j for level in levels for j, name in enumerate(level) if name) + 1
    filled = [pd.Series(level[:end]).replace("", None).ffill().fillna("") for level in levels]
    joined = [" ".join(dict.fromkeys(parts)).strip() for parts in zip(*filled, strict=False)]
    if not len(set(joined)) == len(joined) >= len(names[:end]):
        return None
    joined += names[end:]  # left by trailing separators
    return [n if TIME_NAME.fullmatch(key(n)) else j for n, j in zip(names, joined, strict=False)]


def is_numeric_header(first: Line, rest: list[Line]) -> bool:
    """Whether a row of numbers names the columns: maturities, firm codes, 0, 1, 2, ..."""
    below = sample(rest, 20)
    for j, cell in enumerate(first.cells):
        column = [line for line in below if line.kinds[j] != EMPTY]
        if not column or first.kinds[j] in (NUMBER, DATE):
            continue
        if all(line.kinds[j] == DATE for line in column) or TIME_NAME.fullmatch(key(cell)):
            return True
        texts = {label(line.cells[j]) for line in column}
        if j == 0 and len(texts) > 5 and all(map(str.isdigit, texts)):
            return True  # a blank or a word above the row numbers
    names = _numbers(first)
    if len(set(names)) < max(len(names), 3) or not all(name.isdecimal() for name in names):
        return False
    whole = all(text.lstrip("-").isdigit() for line in below for text in _numbers(line))
    return not whole or set(np.diff([float(name) for name in names])) == {1}


def _numbers(line: Line) -> list[str]:
    return [label(line.cells[j]) for j in np.flatnonzero(line.kinds == NUMBER)]
