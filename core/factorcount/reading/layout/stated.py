"""A table whose header the user has counted, so that nothing about its rows is guessed."""

from itertools import takewhile

from factorcount.errors import InputError
from factorcount.reading.formats.sheet import Sheet
from factorcount.reading.layout.blocks import Block, Line


def stated_block(sheet: Sheet, lines: list[Line], header_rows: int) -> tuple[Block, list[Line]]:
    """The lines as one table, and those of them that name its columns.

    A line of text with only its first cell is a title or a note. The user may have counted the
    titles among the header's rows, or not.
    """
    titles = list(takewhile(_is_remark, lines))
    start = len(titles) + header_rows
    if 0 < len(titles) < header_rows < len(lines):
        data_begin_there = (
            lines[header_rows].is_like_data and not lines[header_rows - 1].is_like_data
        )
        start = header_rows if data_begin_there else start
    rows = [line for line in lines[start:] if not _is_remark(line)]
    if not rows:
        raise InputError(f"No row is left below --header-rows {header_rows} (header_rows=).")
    notes = [line for line in lines[start:] if _is_remark(line)]
    return Block(sheet, lines[:start], rows, notes), lines[len(titles) : start]


def _is_remark(line: Line) -> bool:
    return line.reach == 1 and not line.numbers
