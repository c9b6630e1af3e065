"""From the bytes of a text file to rows of cells."""

import codecs
import csv
import io
import re

from factorcount.errors import InputError
from factorcount.reading.cells.kinds import Row
from factorcount.reading.cells.numbers import is_number, sample
from factorcount.reading.formats.sheet import Sheet
from factorcount.reading.record import Record

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_TRUTH = {"true": "1", "false": "0"}


def decode(data: bytes, encoding: str | None, record: Record) -> str:
    encoding = encoding or next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:4096]
    if encoding is None and head.count(0) > len(head) / 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"Unknown encoding {encoding!r}.") from None
    except UnicodeError as error:
        if encoding:
            raise InputError(f"The file is not in the encoding {encoding}: {error}.") from None
        text = _decode_legacy(data, record)
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", text[:4096])) > len(text[:4096]) / 25:
        raise InputError(
            "The file is not text, nor a workbook, Parquet, Stata, MATLAB, R or .npy file."
        )
    return text.lstrip("\ufeff").replace("\x00", "").rstrip("\x1a")


def _decode_legacy(data: bytes, record: Record) -> str:
    """Text that is not valid UTF-8. A wrong guess garbles names only, never numbers."""
    text = data.decode("utf-8", "surrogateescape")
    strays = re.findall(r"[\udc80-\udcff]+", text)
    if _is_shift_jis(data):
        encoding = "cp932"
        text = data.decode(encoding)
    elif sum(len(run) > 2 for run in strays) <= len(strays) / 5:
        # Single accented letters: Western text, or a few such bytes pasted into UTF-8.
        encoding = "cp1252"
        table = {0xDC00 + b: bytes([b]).decode(encoding, "replace") for b in range(128, 256)}
        text = text.translate(table)
    else:
        from charset_normalizer import from_bytes

        words = dict.fromkeys(re.findall(rb"[^,;\t\r\n]*[\x80-\xff][^,;\t\r\n]*", data[:1_000_000]))
        guess = from_bytes(b" ".join(words)).best()
        encoding = guess.encoding if guess else "cp1252"
        text = data.decode(encoding, "replace")
    record.steps.append(f"Decoded the text as {encoding}; if names look wrong, give --encoding.")
    return text


def _is_shift_jis(data: bytes) -> bool:
    """Its second bytes are often ASCII letters, so a few words of it pass for Western text."""
    try:
        text = data.decode("cp932")
    except UnicodeError:
        return False
    foreign = re.findall(r"[^\x00-\x7f]", text)
    # Its common characters begin with bytes that are rare marks in Western code pages.
    common = [c for c in foreign if 0x81 <= c.encode("cp932", "replace")[0] <= 0x9F]
    inside_words = re.findall(r"[A-Za-z][^\x00-\x7f]", text)
    return len(set(common)) >= 3 and len(common) > len(foreign) / 2 > len(inside_words)


def _split(text: str, separator: str) -> list[Row]:
    if separator == " ":
        text = re.sub(r"(?m)^ +| +$", "", text.replace("\t", " "))
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    return [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]


def _find_separator(lines: list[str]) -> str:
    """The separator that sets most numbers free. Ties go to the one least used inside a cell."""
    some = [line[:2000] for line in sample(lines, 60)]

    def freed(separator: str) -> int:
        rows = [cells for line in some for _, cells in _split(line, separator) if len(cells) > 1]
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
        rows = _split("\n".join(lines), separator)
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
