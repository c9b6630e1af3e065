"""A table as LaTeX that fits the page of a standard article, and needs no package.

A table that is too wide is set in parts, one beneath the other, each with the row labels. One that
is too long goes on in further floats. Nothing is scaled or boxed, so LaTeX reports any overrun.
"""

import unicodedata
import warnings
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from math import ceil

from factorcount.presentation.document import Stacked, Table, Text
from factorcount.presentation.latex_characters import unknown_to_latex
from factorcount.presentation.latex_text import escaped, longest_word, width

# The least that the article class allows at 10, 11 or 12 points, in \footnotesize.
TEXT_WIDTH = 38.5  # em
PAGE_LINES = 41
POINTS_IN_AN_EM = 8.5  # at 10 points
_ONE_COLUMN = 345 / POINTS_IN_AN_EM  # the text of such an article
_GAPS = (0.7, 0.55, 0.4)  # em between columns: a table is set tighter before it is split

Row = Sequence[Text] | str


class OverrunWarning(UserWarning):
    """A table cannot be made to fit the text."""


class CharacterWarning(UserWarning):
    """A table has a character that pdflatex cannot set without a package."""


@dataclass(frozen=True)
class Page:
    width: float = TEXT_WIDTH  # em
    booktabs: bool = False
    bare: bool = False  # one tabular, without a float, a caption or notes
    gap: float = _GAPS[0]


_ARTICLE = Page()


@dataclass(frozen=True)
class _Column:
    index: int
    groups: tuple[str, ...]  # the headings above its own
    name: Text
    width: float
    wraps: bool  # whether its cells are set as paragraphs
    unit: Hashable  # columns that share one are never parted


def latex(table: Table, page: Page = _ARTICLE) -> str:
    count = min(table.text_columns, len(table.header) - 1)
    columns = _columns(table, range(len(table.header)), page.width)
    gaps = [gap for gap in _GAPS if _total(columns, gap) <= page.width]
    page = replace(page, gap=gaps[0] if gaps else _GAPS[0])
    if page.bare:
        source = next(_tabulars(table, columns, 10**9, page))[0] + "\n"
    else:
        labels, parts = (columns[:count], [columns[count:]]) if gaps else _parts(table, count, page)
        source = _floats(table, [labels + part for part in parts], page)
    if lacking := unknown_to_latex(source):
        names = ", ".join(
            f"{letter} ({unicodedata.name(letter, 'no name').lower()})" for letter in lacking[:6]
        )
        warnings.warn(
            f"pdflatex cannot set {names} without a package. Load fontenc (T1 for Latin letters "
            "and quotation marks, T2A for Cyrillic), compile with lualatex, or give another label.",
            CharacterWarning,
            stacklevel=2,
        )
    return source


def _floats(table: Table, parts: list[list[_Column]], page: Page) -> str:
    texts = table.caption, *table.notes
    space = max(PAGE_LINES - 2 - sum(ceil(width(text) / (0.8 * page.width)) for text in texts), 10)
    floats: list[list[str]] = [[]]
    used = 0
    for part in parts:
        for tabular, lines in _tabulars(table, part, space, page):
            if used + lines > space and used:
                floats.append([])
                used = 0
            floats[-1].append(tabular)
            used += lines
    for note in table.notes:
        floats[-1].append(rf"{{\raggedright {escaped(note, breakable=True)}\par}}")
    return "".join(_float(table, part, place, page) for place, part in enumerate(floats))


def _float(table: Table, tabulars: list[str], place: int, page: Page) -> str:
    kind = "table*" if page.width > _ONE_COLUMN else "table"  # across both columns of a page
    lines = [
        rf"\begin{{{kind}}}[htbp]",
        rf"\centering\footnotesize\setlength{{\tabcolsep}}{{{page.gap / 2}em}}",
    ]
    if place == 0:
        label = rf"\label{{{table.label}}}" if table.label else ""
        lines.append(rf"\caption{{{escaped(table.caption, breakable=True)}}}{label}\medskip")
    else:
        lines.append(r"{\normalsize\tablename~\thetable: continued\par}\medskip")
    lines += ["\n\\par\\medskip\n".join(tabulars), rf"\end{{{kind}}}"]
    if place % 10 == 9:
        lines.append(r"\clearpage")  # LaTeX holds only so many floats at a time
    return "\n".join(lines) + "\n"


def _parts(table: Table, count: int, page: Page) -> tuple[list[_Column], list[list[_Column]]]:
    """The `count` columns that label the rows, and the others in as few parts as fit."""
    labels = _columns(table, range(count), page.width)
    others = _columns(table, range(count, len(table.header)), page.width / 3)
    units = [
        [column for column in others if column.unit == unit]
        for unit in dict.fromkeys(c.unit for c in others)
    ]
    widest = max(_total(unit, page.gap) for unit in units)
    limit = page.width
    while _total(labels, page.gap) + widest > page.width and limit > 1:
        limit -= 1
        labels = _columns(table, range(count), limit)
    space = page.width - _total(labels, page.gap)
    if widest > space:
        warnings.warn(
            f"The table {table.caption!r} is wider than the text, even in parts. Shorten its "
            "labels, or put fewer keys in its rows.",
            OverrunWarning,
            stacklevel=3,
        )
    fewest = len(_packed(units, space, page.gap))
    # The narrowest packing into that many parts is the most even.
    while space > widest and len(_packed(units, space - 0.5, page.gap)) == fewest:
        space -= 0.5
    return labels, _packed(units, space, page.gap)


def _packed(units: list[list[_Column]], space: float, gap: float) -> list[list[_Column]]:
    """Units under one heading stay together, if they fit."""
    parts: list[list[_Column]] = [[]]
    for _, members in groupby(units, lambda unit: unit[0].groups[:1] or unit[0].index):
        group = list(members)
        whole = [column for unit in group for column in unit]
        for piece in [whole] if _total(whole, gap) <= space else group:
            if parts[-1] and _total(parts[-1] + piece, gap) > space:
                parts.append([])
            parts[-1] = sorted(parts[-1] + piece, key=lambda column: column.index)
    return parts


def _columns(table: Table, indices: range, limit: float) -> list[_Column]:
    """Text that is wider than `limit` wraps."""
    columns = []
    for index in indices:
        name = table.header[index]
        groups: tuple[str, ...] = ()
        unit: Hashable = index
        if isinstance(name, Stacked):
            unit = index if name.unit is None else name.unit
            groups = name.levels[:-1]
            name = name.levels[-1]
        cells = [name, *(row[index] for row in table.rows if not isinstance(row, str))]
        natural = max(map(width, cells))
        narrowest = max(limit, *map(longest_word, cells))
        wraps = natural > narrowest
        columns.append(_Column(index, groups, name, min(natural, narrowest), wraps, unit))
    return columns


def _total(columns: list[_Column], gap: float) -> float:
    """A heading that is wider than its columns widens them."""

    def beneath(spanned: list[_Column], level: int) -> float:
        if level >= max(len(column.groups) for column in spanned):
            return sum(column.width + gap for column in spanned)
        spans = _spans(spanned, level)
        return sum(
            max(width(f" {name} ") + gap, beneath(under, level + 1)) for name, under in spans
        )

    return beneath(columns, 0) if columns else 0.0


def _spans(columns: list[_Column], level: int) -> Iterator[tuple[str, list[_Column]]]:
    for path, members in groupby(columns, lambda column: column.groups[: level + 1]):
        yield (path[level] if level < len(path) else ""), list(members)


def _tabulars(
    table: Table, columns: list[_Column], space: int, page: Page
) -> Iterator[tuple[str, int]]:
    """One part of the table, in pieces that each fit a page, with the lines that each takes."""
    top, middle, bottom = (
        (r"\toprule", r"\midrule", r"\bottomrule") if page.booktabs else [r"\hline"] * 3
    )
    header = [*_group_rows(columns, page), _line([column.name for column in columns], columns)]
    overhead = len(header) + _height(table.header, columns) + 1
    alignment = "".join(_alignment(column, table) for column in columns)
    for rows in _pages(table.rows, columns, space - overhead):
        body = [
            _title(row, columns, page)
            if isinstance(row, str)
            else _line(_cells(row, columns), columns)
            for row in rows
        ]
        lines = [rf"\begin{{tabular}}{{{alignment}}}", top, *header, middle, *body]
        height = overhead + sum(_height(row, columns) for row in rows)
        yield "\n".join([*lines, bottom, r"\end{tabular}"]), height


def _pages(rows: Sequence[Row], columns: list[_Column], space: int) -> list[list[Row]]:
    """A panel's title is never last on a page, and is repeated on the next."""
    total = sum(_height(row, columns) for row in rows)
    space = min(space, ceil(total / max(ceil(total / (space - 1)), 1)) + 1)  # pages of even length
    pages: list[list[Row]] = [[]]
    title: list[Row] = []
    for row in rows:
        is_title = isinstance(row, str)
        needed = sum(_height(line, columns) for line in (*pages[-1], row))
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


def _title(title: str, columns: list[_Column], page: Page) -> str:
    if width(title) + page.gap <= page.width:
        return rf"\multicolumn{{{len(columns)}}}{{l}}{{\itshape {escaped(title)}}} \\"
    text = rf"\raggedright\itshape {escaped(title, breakable=True)}"
    paragraph = f"p{{{page.width - 2 * page.gap:.1f}em}}"
    return rf"\multicolumn{{{len(columns)}}}{{{paragraph}}}{{{text}}} \\"


def _group_rows(columns: list[_Column], page: Page) -> Iterator[str]:
    for level in range(max(len(column.groups) for column in columns)):
        cells = []
        rules = ""
        first = 1
        for name, under in _spans(columns, level):
            text = escaped(name)
            # The rule of a heading stops short of its neighbours'.
            if name and page.booktabs:
                rules += rf"\cmidrule(lr){{{first}-{first + len(under) - 1}}}"
            elif name and len(under) > 1:
                text = rf"\hrulefill\ {text} \hrulefill"
            cells.append(rf"\multicolumn{{{len(under)}}}{{c}}{{{text}}}")
            first += len(under)
        yield " & ".join(cells) + r" \\" + rules
