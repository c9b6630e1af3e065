"""A block as a table of cells under their names, with all else in it accounted for."""

from collections import Counter

import numpy as np
import pandas as pd

from factorcount.errors import InputError
from factorcount.reading.cells.kinds import DATE, EMPTY, GAP, QUANTITY
from factorcount.reading.cells.labels import distinct, is_summary, label
from factorcount.reading.cells.numbers import parse_number, sample
from factorcount.reading.layout import header
from factorcount.reading.layout.blocks import Block, Line, could_be_header
from factorcount.reading.ledger import LABELS, TOTALS
from factorcount.reading.record import Record
from factorcount.words import listing


def to_table(block: Block, record: Record, stated: list[Line] | None = None) -> pd.DataFrame:
    """The block's cells, indexed by line number. `stated` is its header, if the user gave that."""
    rows, totals = _without_totals(block.rows)
    kinds = np.array([line.kinds for line in rows])
    if stated is None:
        names, heading, rows = _names(block.above, rows, kinds)
    else:
        levels = [header.names_in(line) for line in stated]
        names = header.joined(levels) if levels else None
        heading = block.above
    if (separator := block.sheet.separator) is not None:
        usual = Counter(len(line.cells) for line in rows).most_common(1)[0][0]
        if names is not None and len(names) == usual - 1 and kinds[:, usual - 1].mean() > GAP:
            names = ["", *names]  # R leaves the column of row names out of the header
        _check_lengths(rows, max(usual, len(names or [])), usual, separator, record)

    width = max(len(names or []), *(len(line.cells) for line in rows))
    body = np.full((len(rows), width), "", dtype=object)
    for i, line in enumerate(rows):
        body[i, : len(line.cells)] = line.cells
    used = (body != "").any(axis=0)
    columns: list = list(range(int(used.sum())))
    if names is None:
        record.steps.append("Found no header; the columns are numbered from 0.")
    else:
        names = names + [""] * (width - len(names))
        named = np.array(names) != ""
        used = (used | named) & ~_flag_columns(named, kinds, record)
        used &= ~_spacers(named, kinds, record)
        kept = np.flatnonzero(used)
        columns = distinct(names[j] or ("" if j == kept[0] else f"column {j + 1}") for j in kept)

    record.ledger.book(LABELS, sum(line.numbers for line in heading))
    record.ledger.book(TOTALS, sum(line.numbers for line in totals))
    for line in block.notes:
        if any(line.cells == other.cells for other in heading):
            record.ledger.book(LABELS, line.numbers)
        else:
            record.ledger.leave(f"line {line.number}", line.numbers)
    if skipped := sorted(line.number for line in block.notes + totals):
        record.steps.append(f"Skipped notes or totals on {_lines(skipped)}.")
    index = pd.Index([line.number for line in rows], name="line")
    return pd.DataFrame(body[:, used], index, columns, dtype=object)


def _names(
    above: list[Line], rows: list[Line], kinds: np.ndarray
) -> tuple[list[str] | None, list[Line], list[Line]]:
    """The columns' names, the lines of the heading, and the rows of data."""
    width = _width(rows, kinds)
    names = header.from_text(
        above, width, has_dates_down=bool((kinds == DATE).mean(axis=0).max() > 0.5)
    )
    if names is None:
        start = next((i for i, r in enumerate(rows[:20]) if could_be_header(r.cells, width)), 0)
        if len(rows) > start + 1 and header.is_numeric_header(rows[start], rows[start + 1 :]):
            names = [label(cell) for cell in rows[start].cells]
            return names, above + rows[: start + 1], rows[start + 1 :]
    return names, above, rows


def _width(rows: list[Line], kinds: np.ndarray) -> int:
    """The number of columns that the data fill, leaving out remarks beside a few rows."""
    is_filled = kinds != EMPTY
    in_use = (kinds >= DATE).any(axis=0) | (is_filled.mean(axis=0) > 0.5)
    usual_row = Counter(line.filled for line in sample(rows, 200)).most_common(1)[0][0]
    full_row = int(np.quantile(is_filled.sum(axis=1), 0.9))
    return min(int(in_use.sum()), max(usual_row, full_row))


def _flag_columns(named: np.ndarray, kinds: np.ndarray, record: Record) -> np.ndarray:
    """Columns without a name or a number, each to the right of a column of values."""
    values = np.asarray((kinds[:, : len(named)] >= QUANTITY).any(axis=0))
    flags = np.append(False, values[:-1] & named[:-1]) & ~named & ~values
    if flags.sum() < 3:
        return np.zeros_like(flags)
    if (kinds[:, : len(named)][:, flags] > 0).any():
        record.steps.append("Left out the columns of flags beside the values.")
    return flags


def _spacers(named: np.ndarray, kinds: np.ndarray, record: Record) -> np.ndarray:
    """Columns without a name, among named ones, that hold only a stray number or two."""
    numbers = np.zeros(len(named), dtype=int)
    of_named = kinds[:, : len(named)]
    numbers[: of_named.shape[1]] = (of_named >= QUANTITY).sum(axis=0)
    spacers = ~named & (numbers > 0) & (numbers <= min(2, len(kinds) / 10)) & (named.mean() > 0.5)
    spacers[: named.argmax()] = False  # a year that is written once stands there
    for j in np.flatnonzero(spacers):
        record.ledger.leave(f"column {j + 1}", numbers[j])
    return spacers


def _without_totals(rows: list[Line]) -> tuple[list[Line], list[Line]]:
    """The rows, and apart from them any last ones that are called totals or are their sum."""
    stop = len(rows)
    while stop > 1 and DATE not in (last := rows[stop - 1]).kinds:
        first = next(cell for cell in last.cells if cell != "")
        if not (is_summary(first) or _is_sum(last, rows[: stop - 1])):
            break
        stop -= 1
    return rows[:stop], rows[stop:]


def _is_sum(last: Line, rows: list[Line]) -> bool:
    columns = [j for j, cell in enumerate(last.cells) if parse_number(cell, ".")][:8]
    for j in columns:
        total = sum(parse_number(row.cells[j], ".") or 0 for row in rows if j < len(row.cells))
        if not np.isclose(total, parse_number(last.cells[j], ".") or 0, rtol=1e-4, atol=0):
            return False
    return len(columns) > 2 and len(rows) > 3


def _check_lengths(rows: list[Line], most: int, usual: int, separator: str, record: Record) -> None:
    """A cell too many or too few would move every later value to the wrong series."""
    short = [r.number for r in rows if len(r.cells) < usual and r.filled > 2 and r.numbers]
    for line in rows:
        too_long = len(line.cells) > most and line.reach > most
        if too_long or (separator == " " and short[:1] == [line.number]):
            raise InputError(
                f"Line {line.number} has {len(line.cells)} cells where the others have {usual}. "
                f"Look for a missing value or an unquoted {separator!r} there."
            )
    if short:
        record.warnings.append(
            f"Too few cells on {_lines(short)}: the last series were "
            "taken as missing there. Check that the file is not cut short."
        )


def _lines(numbers: list[int]) -> str:
    return f"line {numbers[0]}" if len(numbers) == 1 else f"lines {listing(numbers)}"
