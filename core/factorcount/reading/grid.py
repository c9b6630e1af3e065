"""Finding the tables in rows of cells, among titles, notes, totals and blank lines."""

from collections import Counter
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
import pandas as pd

from factorcount.errors import InputError
from factorcount.reading.record import Record, listing
from factorcount.reading.tabular.labels import distinct, is_summary, key, label
from factorcount.reading.tabular.numbers import is_gap, is_number, parse_number, sample
from factorcount.reading.tabular.spellings import spelled
from factorcount.reading.tabular.timeline import TIME_NAME
from factorcount.reading.text import Cell, Row


@dataclass
class Block:
    """Rows of data, with the rows of text above them."""

    above: list[Row]
    rows: list[Row] = field(default_factory=list)
    skipped: list[Row] = field(default_factory=list)
    sheet: str = ""

    @property
    def size(self) -> int:
        return len(self.rows) * max(_filled(cells) for _, cells in sample(self.rows, 50))

    @property
    def title(self) -> str:
        lines = [cells for _, cells in self.above if _filled(cells) == 1]
        return self.sheet or (label("".join(map(str, lines[-1]))) if lines else "")


def _filled(cells: list[Cell]) -> int:
    return len(cells) - cells.count("")


def _reach(cells: list[Cell]) -> int:
    return next((j + 1 for j in reversed(range(len(cells))) if cells[j] != ""), 0)


@lru_cache(maxsize=1 << 16)  # a long table repeats each date for every series
def _is_date(cell: Cell) -> bool:
    return isinstance(cell, str) and not is_number(cell) and spelled(cell) is not None


def _profile(rows: list[Row]) -> tuple[list[int], int | None]:
    """The columns that mostly hold numbers, and the first that mostly holds written dates."""
    numbers: Counter[int] = Counter()
    stamps: Counter[int] = Counter()
    words: Counter[int] = Counter()
    for _, cells in sample(rows, 60):
        kinds = [(j, numbers if is_number(c) else stamps if _is_date(c) else words)
                 for j, c in enumerate(cells) if not is_gap(c)]  # fmt: skip
        if any(kind is numbers for _, kind in kinds):
            for j, kind in kinds:
                kind[j] += 1
    dated = [j for j in sorted(stamps) if stamps[j] > numbers[j] + words[j]]
    return [j for j in sorted(numbers) if numbers[j] > stamps[j] + words[j]], min(
        dated, default=None
    )


def find_blocks(rows: list[Row], sheet: str = "") -> list[Block]:
    """Each run of data rows. A new header ends a run; a blank line or a remark does not."""
    rows = [row for row in rows if _filled(row[1])]
    numeric, dated = _profile(rows)
    probes = sample(numeric, 12)

    def is_data(cells: list[Cell]) -> bool:
        if isinstance(cells[0], str) and cells[0].startswith("# "):
            return False
        if dated is not None and dated < len(cells) and _is_date(cells[dated]):
            return True
        for columns in (probes, numeric):
            if found := [
                is_number(cells[j]) for j in columns if j < len(cells) and not is_gap(cells[j])
            ]:
                return 2 * sum(found) >= len(found)
        return len(cells) > 1 and all(map(is_gap, cells[1:])) and _filled(cells) > 1

    blocks: list[Block] = []
    text: list[Row] = []
    for row in rows:
        if not is_data(row[1]):
            text.append(row)
            continue
        if blocks and _continues(blocks[-1], text, row[1]):
            blocks[-1].skipped += text
        else:
            blocks.append(Block(text, sheet=sheet))
        blocks[-1].rows.append(row)
        text = []
    if blocks:
        blocks[-1].skipped += text
    return blocks


def _could_be_header(cells: list[Cell], width: int) -> bool:
    return _filled(cells) >= max(2, width / 2)


def _continues(block: Block, text: list[Row], following: list[Cell]) -> bool:
    if not text:
        return True
    headers = [c for _, c in text if _could_be_header(c, _filled(following)) and len(set(c)) > 2]
    repeated = len(text) == 1 and any(text[0][1] == cells for _, cells in block.above)
    return repeated or (not headers and len(block.rows) > 2)


def _is_numeric_header(first: list[Cell], rest: list[Row]) -> bool:
    """Whether a row of numbers names the columns: years, maturities, firm codes, 0, 1, 2, ..."""
    below = [cells for _, cells in sample(rest, 20)]
    for j, cell in enumerate(first):
        column = [cells[j] for cells in below if j < len(cells) and cells[j] != ""]
        if not column or is_number(cell) or _is_date(cell):
            continue
        if all(map(_is_date, column)) or TIME_NAME.fullmatch(key(cell)):
            return True
        if j == 0 and len(set(column)) > 5 and all(label(c).isdigit() for c in column):
            return True  # a blank or a word above the row numbers
    names = [label(cell) for cell in first if is_number(cell)]
    if len(set(names)) < max(len(names), 3) or not all(name.isdecimal() for name in names):
        return False
    whole = all(label(c).lstrip("-").isdigit() for cells in below for c in cells if is_number(c))
    return not whole or set(np.diff([float(name) for name in names])) == {1}


def _header(block: Block, width: int) -> list[str] | None:
    """The best row of names above the data: not the group names above it, nor units below it."""
    rows = [[label(c) for c in cells] for _, cells in block.above[-6:]]
    # NumPy writes its header as a comment.
    rows = [names[1:] if names[0] == "#" and len(names) > width else names for names in rows]
    rows = [[names[0].removeprefix("# "), *names[1:]] for names in rows]
    rows = [names for names in rows if _filled(list(names)) >= 2 and len(names) >= width - 1]
    full = [names for names in rows if _could_be_header(list(names), width)]
    if not full:
        return None
    names = max(
        reversed(full),
        key=lambda names: (
            min(len(set(names) - {""}), width - 1),
            any(TIME_NAME.fullmatch(key(name)) for name in names if name),
            -sum(name[:1] in "([%" for name in names),
        ),
    )
    if len(set(names) - {""}) < _filled(list(names)) and len(rows) > 1:
        levels = [pd.Series(level).replace("", None).ffill().fillna("") for level in rows[-2:]]
        joined = [" ".join(dict.fromkeys(parts)).strip() for parts in zip(*levels, strict=False)]
        if len(set(joined)) == len(joined) >= len(names):
            return [
                n if TIME_NAME.fullmatch(key(n)) else j for n, j in zip(names, joined, strict=False)
            ]
    return names


def _without_totals(rows: list[Row], skipped: list[Row]) -> list[Row]:
    """The rows, less any at the end that are labelled as totals or are the others' sum."""
    rows = list(rows)
    while len(rows) > 1 and not any(map(_is_date, cells := rows[-1][1])):
        if not (is_summary(next(c for c in cells if c != "")) or _is_sum(cells, rows[:-1])):
            break
        skipped.append(rows.pop())
    return rows


def _is_sum(last: list[Cell], rows: list[Row]) -> bool:
    columns = [j for j, cell in enumerate(last) if parse_number(cell, ".")][:8]
    for j in columns:
        total = sum(parse_number(cells[j], ".") or 0 for _, cells in rows if j < len(cells))
        if not np.isclose(total, parse_number(last[j], ".") or 0, rtol=1e-4, atol=0):
            return False
    return len(columns) > 2 and len(rows) > 3


def to_table(block: Block, separator: str | None, record: Record) -> pd.DataFrame:
    """The block's cells under their names, indexed by line number."""
    skipped = list(block.skipped)
    rows = _without_totals(block.rows, skipped)
    width = Counter(_reach(cells) for _, cells in sample(rows, 200)).most_common(1)[0][0]
    names = _header(block, width)
    if names is None or len(names) < width - 1:
        start = next((i for i, (_, c) in enumerate(rows[:20]) if _could_be_header(c, width)), 0)
        if len(rows) > start + 1 and _is_numeric_header(rows[start][1], rows[start + 1 :]):
            names, rows = [label(cell) for cell in rows[start][1]], rows[start + 1 :]
    if separator is not None:
        usual = Counter(len(cells) for _, cells in rows).most_common(1)[0][0]
        if names is not None and len(names) == usual - 1 == width - 1:
            names = ["", *names]  # R leaves the column of row names out of the header
        _check_lengths(rows, max(usual, len(names or [])), usual, separator, record)
    width = max(len(names or []), *(len(cells) for _, cells in rows))
    body = np.full((len(rows), width), "", dtype=object)
    for i, (_, cells) in enumerate(rows):
        body[i, : len(cells)] = cells
    used = (body != "").any(axis=0)
    columns: list = list(range(int(used.sum())))
    if names is None:
        record.steps.append("Found no header; the columns are numbered from 0.")
    else:
        names = names + [""] * (width - len(names))
        used |= np.array(names) != ""
        kept = np.flatnonzero(used)
        columns = distinct(names[j] or ("" if j == kept[0] else f"column {j + 1}") for j in kept)
    if skipped:
        lines = listing(sorted(line for line, _ in skipped))
        record.steps.append(f"Skipped notes or totals on line{'s' * (len(skipped) > 1)} {lines}.")
    index = pd.Index([line for line, _ in rows], name="line")
    return pd.DataFrame(body[:, used], index, columns, dtype=object)


def _check_lengths(rows: list[Row], most: int, usual: int, separator: str, record: Record) -> None:
    """A cell too many or too few would move every later value to the wrong series."""
    short = [line for line, cells in rows if len(cells) < usual and _filled(cells) > 2]
    for line, cells in rows:
        if _reach(cells) > most or (separator == " " and short[:1] == [line]):
            raise InputError(
                f"Line {line} has {len(cells)} cells where the others have {usual}. Look for a "
                f"missing value or an unquoted {separator!r} there."
            )
    if short:
        record.warnings.append(
            f"Too few cells on line{'s' * (len(short) > 1)} {listing(short)}: the last series were "
            "taken as missing there. Check that the file is not cut short."
        )
