"""Reading a panel from a file, as its publisher or a spreadsheet saved it."""

from factorcount.reading.reader import read_panel

__all__ = ["read_panel"]
