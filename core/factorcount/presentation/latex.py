"""A table as LaTeX that fits the page of a standard article, and needs no package.

A table that is too wide is set in parts, one beneath the other, each with the row labels. One that
is too long goes on in further floats. Nothing is scaled or boxed, so LaTeX reports any overrun.
"""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from math import ceil

from factorcount.presentation.document import Stacked, Table, Text
from factorcount.presentation.latex_text import escaped, longest_word, width

# The least that the article class allows at 10, 11 or 12 points, in \footnotesize.
TEXT_WIDTH = 38.5  # em
PAGE_LINES = 41
_GAP = 0.7  # em between columns

Row = Sequence[Text] | str


class OverrunWarning(UserWarning):
    """A table cannot be made to fit the text."""


@dataclass(frozen=True)
class _Column:
    index: int
    groups: tuple[str, ...]  # the headings above its own
    name: Text
    width: float
    wraps: bool  # whether its cells are set as paragraphs


def latex(table: Table) -> str:
    labels, parts = _parts(table)
    caption_lines = 2 + ceil(width(table.caption) / (0.8 * TEXT_WIDTH))
    space = max(PAGE_LINES - caption_lines, 10)
    floats: list[list[str]] = [[]]
    used = 0
    for part in parts:
        for tabular, lines in _tabulars(table, labels, part, space):
            if used + lines > space and used:
                floats.append([])
                used = 0
            floats[-1].append(tabular)
            used += lines
    return "".join(_float(table, own, place) for place, own in enumerate(floats))


def _float(table: Table, tabulars: list[str], place: int) -> str:
    lines = [
        r"\begin{table}[htbp]",
        rf"\centering\footnotesize\setlength{{\tabcolsep}}{{{_GAP / 2}em}}",
    ]
    if place == 0:
        label = rf"\label{{{table.label}}}" if table.label else ""
        lines.append(rf"\caption{{{escaped(table.caption, breakable=True)}}}{label}\medskip")
    else:
        lines.append(r"{\normalsize\tablename~\thetable: continued\par}\medskip")
    lines += ["\n\\par\\medskip\n".join(tabulars), r"\end{table}"]
    if place % 10 == 9:
        lines.append(r"\clearpage")  # LaTeX holds only so many floats at a time
    return "\n".join(lines) + "\n"


def _parts(table: Table) -> tuple[list[_Column], list[list[_Column]]]:
    """The columns that label the rows, and the others in as few parts as fit."""
    count = min(table.text_columns, len(table.header) - 1)
    labels = _columns(table, range(count), TEXT_WIDTH)
    others = _columns(table, range(count, len(table.header)), TEXT_WIDTH)
    if _total(labels + others) <= TEXT_WIDTH:
        return labels, [others]

    others = _columns(table, range(count, len(table.header)), TEXT_WIDTH / 3)
    widest = max(_total([column]) for column in others)
    limit = TEXT_WIDTH
    while _total(labels) + widest > TEXT_WIDTH and limit > 1:
        limit -= 1
        labels = _columns(table, range(count), limit)
    if _total(labels) + widest > TEXT_WIDTH:
        warnings.warn(
            f"The table {table.caption!r} is wider than the text of an article, even in parts. "
            "Shorten its labels, or put fewer keys in its rows.",
            OverrunWarning,
            stacklevel=3,
        )
    space = TEXT_WIDTH - _total(labels)
    fewest = len(_packed(others, space))
    # The narrowest packing into that many parts is the most even.
    while space > widest and len(_packed(others, space - 0.5)) == fewest:
        space -= 0.5
    return labels, _packed(others, space)


def _packed(columns: list[_Column], space: float) -> list[list[_Column]]:
    """Columns under one heading stay together, if they fit."""
    parts: list[list[_Column]] = [[]]
    for _, members in groupby(columns, lambda column: column.groups or column.index):
        group = list(members)
        for piece in [group] if _total(group) <= space else [[column] for column in group]:
            if parts[-1] and _total(parts[-1] + piece) > space:
                parts.append([])
            parts[-1] += piece
    return parts


def _columns(table: Table, indices: range, limit: float) -> list[_Column]:
    """Text that is wider than `limit` wraps."""
    columns = []
    for index in indices:
        name = table.header[index]
        groups: tuple[str, ...] = ()
        if isinstance(name, Stacked):
            groups = name.levels[:-1]
            name = name.levels[-1]
        cells = [name, *(row[index] for row in table.rows if not isinstance(row, str))]
        natural = max(map(width, cells))
        narrowest = max(limit, *map(longest_word, cells))
        columns.append(_Column(index, groups, name, min(natural, narrowest), natural > narrowest))
    return columns


def _total(columns: list[_Column]) -> float:
    """A heading that is wider than its columns widens them."""

    def beneath(own: list[_Column], level: int) -> float:
        if level >= max(len(column.groups) for column in own):
            return sum(column.width + _GAP for column in own)
        spans = _spans(own, level)
        return sum(
            max(width(f" {name} ") + _GAP, beneath(under, level + 1)) for name, under in spans
        )

    return beneath(columns, 0) if columns else 0.0


def _spans(columns: list[_Column], level: int) -> Iterator[tuple[str, list[_Column]]]:
    for path, members in groupby(columns, lambda column: column.groups[: level + 1]):
        yield (path[level] if level < len(path) else ""), list(members)


def _tabulars(
    table: Table, labels: list[_Column], part: list[_Column], space: int
) -> Iterator[tuple[str, int]]:
    """One part of the table, in pieces that each fit a page, with the lines that each takes."""
    columns = labels + part
    header = [*_group_rows(columns), _line([column.name for column in columns], columns)]
    overhead = len(header) + _height(table.header, columns) + 1
    alignment = "".join(_alignment(column, table) for column in columns)
    for rows in _pages(table.rows, columns, space - overhead):
        body = [
            _title(row, columns) if isinstance(row, str) else _line(_cells(row, columns), columns)
            for row in rows
        ]
        lines = [rf"\begin{{tabular}}{{{alignment}}}", r"\hline", *header, r"\hline", *body]
        height = overhead + sum(_height(row, columns) for row in rows)
        yield "\n".join([*lines, r"\hline", r"\end{tabular}"]), height


def _pages(rows: Sequence[Row], columns: list[_Column], space: int) -> list[list[Row]]:
    """A panel's title is never last on a page, and is repeated on the next."""
    total = sum(_height(row, columns) for row in rows)
    space = min(space, ceil(total / max(ceil(total / (space - 1)), 1)) + 1)  # pages of even length
    pages: list[list[Row]] = [[]]
    title: list[Row] = []
    for row in rows:
        is_title = isinstance(row, str)
        needed = sum(_height(own, columns) for own in (*pages[-1], row))
        if pages[-1] and needed > (space - 1 if is_title else space):
            pages.append([] if is_title else list(title))
        if is_title:
            title = [row]
        pages[-1].append(row)
    return pages


def _height(row: Row, columns: list[_Column]) -> int:
    if isinstance(row, str):
        return ceil(1.1 * width(row) / TEXT_WIDTH) or 1
    wrapped = (column for column in columns if column.wraps)
    return max([1, *(ceil(1.3 * width(row[column.index]) / column.width) for column in wrapped)])


def _cells(row: Sequence[Text], columns: list[_Column]) -> list[Text]:
    return [row[column.index] for column in columns]


def _alignment(column: _Column, table: Table) -> str:
    if column.wraps:
        return f"p{{{column.width:.1f}em}}"
    return "l" if column.index < table.text_columns else "r"


def _line(cells: list[Text], columns: list[_Column]) -> str:
    def cell(text: Text, column: _Column) -> str:
        return rf"\raggedright {escaped(text, breakable=True)}" if column.wraps else escaped(text)

    # \raggedright redefines \\.
    end = r" \tabularnewline" if columns[-1].wraps else r" \\"
    return " & ".join(map(cell, cells, columns)) + end


def _title(title: str, columns: list[_Column]) -> str:
    if width(title) + _GAP <= TEXT_WIDTH:
        return rf"\multicolumn{{{len(columns)}}}{{l}}{{\itshape {escaped(title)}}} \\"
    text = rf"\raggedright\itshape {escaped(title, breakable=True)}"
    paragraph = f"p{{{TEXT_WIDTH - 2 * _GAP:.1f}em}}"
    return rf"\multicolumn{{{len(columns)}}}{{{paragraph}}}{{{text}}} \\"


def _group_rows(columns: list[_Column]) -> Iterator[str]:
    for level in range(max(len(column.groups) for column in columns)):
        cells = []
        for name, under in _spans(columns, level):
            # The rule under a heading stops short of its neighbours'.
            ruled = rf"\hrulefill\ {escaped(name)} \hrulefill" if len(under) > 1 else escaped(name)
            cells.append(rf"\multicolumn{{{len(under)}}}{{c}}{{{ruled if name else ''}}}")
        yield " & ".join(cells) + r" \\"
