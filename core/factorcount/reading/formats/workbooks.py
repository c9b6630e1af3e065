"""Spreadsheets: xlsx, xls and ods. Only the stored values are read, never a formula or macro."""

import io
import zipfile
from collections.abc import Iterable, Sequence
from datetime import date
from typing import IO, Any
from xml.etree.ElementTree import Element, iterparse

from factorcount.errors import InputError
from factorcount.reading.grid import Cell, Sheet
from factorcount.reading.size import require_cells

_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


def zipped(data: bytes) -> list[Sheet]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.bin" in archive.namelist():
            raise InputError("This is a binary .xlsb workbook. Save it as .xlsx.")
        if "content.xml" not in archive.namelist():
            return _xlsx(data)
        _require_small_ods(archive.open("content.xml"))
    return old(data)


def old(data: bytes) -> list[Sheet]:
    """An xls or ods workbook."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    return [
        _sheet(sheet.name, book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False))
        for sheet in sorted(sheets, key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible)
    ]


def _xlsx(data: bytes) -> list[Sheet]:
    # calamine would lay a sheet out in full before its size could be checked; openpyxl streams.
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    sheets = []
    for sheet in sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible"):
        sheet.reset_dimensions()  # some programs declare a wrong size
        sheets.append(_sheet(sheet.title, sheet.iter_rows(values_only=True)))
    return sheets


def _sheet(name: str, values: Iterable[Sequence[Any]]) -> Sheet:
    rows = []
    width = 0
    for line, row in enumerate(values, 1):
        if row:
            rows.append((line, [_cell(value) for value in row]))
            width = max(width, len(row))
            require_cells(width * len(rows))
    return Sheet(name, rows)


def _cell(value: Any) -> Cell:
    if value is None:
        return ""
    if isinstance(value, int | float):
        return float(value)
    return value.isoformat() if isinstance(value, date) else str(value).strip()


def _require_small_ods(content: IO[bytes]) -> None:
    """An ods file can repeat a row or a cell any number of times in a few bytes."""

    def repeats(element: Element, what: str) -> int:
        return int(element.get(f"{_ODS}number-{what}-repeated", 1))

    rows = width = 0
    for _, element in iterparse(content):
        if element.tag == f"{_ODS}table":
            rows = width = 0
        elif element.tag == f"{_ODS}table-row":
            rows = rows + repeats(element, "rows")
            column = 0
            for cell in element:
                column += repeats(cell, "columns")
                if len(cell) or any(name.endswith("value-type") for name in cell.attrib):
                    width = max(width, column)
                    require_cells(rows * width)
            element.clear()
