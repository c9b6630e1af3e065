"""From the bytes of a text file to rows of cells."""

import csv
import re

from factorcount.cells.numbers import is_number, sample
from factorcount.decoding import CODE_PAGES, decoded
from factorcount.errors import InputError
from factorcount.reading.grid import Row, Sheet
from factorcount.record import Did, Record

_TRUTH = {"true": "1", "false": "0"}


def decode(data: bytes, encoding: str | None, record: Record) -> str:
    try:
        text, used = (data.decode(encoding), "") if encoding else decoded(data)
    except LookupError:
        raise InputError(f"Unknown encoding {encoding!r}.") from None
    except UnicodeError as error:
        raise InputError(f"The file is not in the encoding {encoding}: {error}.") from None
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", text[:4096])) > len(text[:4096]) / 25:
        raise InputError(
            "The file is not text, nor a workbook, Parquet, Stata, MATLAB, R or .npy file."
        )
    if used in CODE_PAGES:
        record.step(Did.DECODED, encoding=used)
    return text.lstrip("\ufeff").rstrip("\x1a")


def _split(lines: list[str], separator: str) -> list[Row]:
    if separator == " ":
        lines = [line.replace("\t", " ").strip(" ") for line in lines]
    whole = (line + "\n" for line in lines)  # a quoted cell may run over several
    reader = csv.reader(whole, delimiter=separator, skipinitialspace=True)
    return [(reader.line_num, list(map(str.strip, cells))) for cells in reader]


def _find_separator(lines: list[str]) -> str:
    """The separator that sets most numbers free. Ties go to the one least used inside a cell."""
    some = [line[:2000] for line in sample(lines, 60)]

    def freed(separator: str) -> int:
        rows = [cells for line in some for _, cells in _split([line], separator) if len(cells) > 1]
        return sum(is_number(c) or str(c).lower() in _TRUTH for cells in rows for c in cells)

    scores = {separator: freed(separator) for separator in "\t;|,"}
    best = max(scores, key=lambda separator: scores[separator])
    # Spaces also occur inside dates and names, so they must win clearly.
    if freed(" ") > 4 * scores[best]:
        return " "
    return best if scores[best] else ","


def read(text: str) -> Sheet:
    lines = re.sub(r"\r\n?", "\n", text).split("\n")
    lines = ["" if line.startswith("```") else line for line in lines]
    declared = re.fullmatch(r'"?sep=(.)"?\W*', lines[0], re.IGNORECASE)
    if declared:
        lines[0] = ""
    try:
        separator = declared[1] if declared else _find_separator([x for x in lines if x.strip()])
        rows = _split(lines, separator)
    except (csv.Error, ValueError) as error:
        raise InputError(
            f"The file cannot be split into cells ({error}). Is a quote open?"
        ) from None
    _refuse_open_quotes(rows, separator)
    return Sheet("", _with_truth_values(rows), separator)


def _refuse_open_quotes(rows: list[Row], separator: str) -> None:
    """An open quote swallows whole rows. A free answer of several lines has far fewer commas."""
    half_a_row = max(max(len(cells) for _, cells in rows) // 2, 1)
    for (before, _), (line, cells) in zip([(0, []), *rows], rows, strict=False):
        lines = line - before
        if lines > 3 and any(str(c).count(separator) >= lines * half_a_row for c in cells):
            raise InputError(f"A quote opened on line {before + 1} is not closed on that line.")


def _with_truth_values(rows: list[Row]) -> list[Row]:
    """TRUE and FALSE as 1 and 0, where they are the data, and not flags beside it."""
    some = [cell for _, cells in sample(rows, 60) for cell in cells[:200]]
    if sum(str(cell).lower() in _TRUTH for cell in some) <= sum(map(is_number, some)):
        return rows
    return [(line, [_TRUTH.get(str(c).lower(), c) for c in cells]) for line, cells in rows]
