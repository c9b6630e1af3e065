"""HTML tables and Excel's XML, which publishers often serve under the name .xls."""

import re
from html.parser import HTMLParser

from factorcount.reading.grid import Cell, Row, Sheet
from factorcount.reading.size import require_cells

_WIDEST_SPAN = 1 << 14  # a spreadsheet has no more columns


def is_markup(text: str) -> bool:
    return text.lstrip()[:1] == "<" and re.search(r"(?i)<(\w+:)?table\b", text) is not None


def read(text: str) -> list[Sheet]:
    parser = _Tables()
    parser.feed(text)
    return [Sheet("", rows) for rows in parser.tables]


class _Tables(HTMLParser):
    """A cell that spans several places stands in the first, as it does in a workbook."""

    def __init__(self) -> None:
        super().__init__()
        self.tables: list[list[Row]] = []
        self.row: list[Cell] = []
        self.covered: dict[int, int] = {}  # column: the last line that a cell above reaches
        self.open: int | None = None  # the column whose text is being read
        self.cells = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = tag.rpartition(":")[2]
        given = {k.rpartition(":")[2]: int(v) for k, v in attrs if v and v.isdecimal()}
        if tag == "table":
            self.tables.append([])
            self.covered = {}
            self.open = None
        elif tag in ("tr", "row") and self.tables:
            self.row = []
            self.open = None
            self.tables[-1].append((len(self.tables[-1]) + 1, self.row))
        elif tag in ("td", "th", "cell") and self.tables:
            line = len(self.tables[-1])
            first = max(len(self.row), min(given.get("index", 0), _WIDEST_SPAN) - 1)
            while self.covered.get(first, 0) >= line:
                first += 1
            span = given.get("colspan", given.get("mergeacross", 0) + 1)
            stop = first + min(max(span, 1), _WIDEST_SPAN)
            self.covered |= dict.fromkeys(range(first, stop), line + given.get("rowspan", 1) - 1)
            self.cells += stop - len(self.row)
            require_cells(self.cells)
            self.row += [""] * (stop - len(self.row))
            self.open = first
        elif tag in ("sup", "br"):  # or a footnote's number would join the value
            self.handle_data(" ^" if tag == "sup" else " ")

    def handle_endtag(self, tag: str) -> None:
        if tag.rpartition(":")[2] in ("td", "th", "cell") and self.open is not None:
            self.row[self.open] = " ".join(str(self.row[self.open]).partition(" ^")[0].split())
            self.open = None

    def handle_data(self, data: str) -> None:
        if self.open is not None:
            self.row[self.open] = f"{self.row[self.open]}{data}"
