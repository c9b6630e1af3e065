"""Reading a panel from a file, as its publisher or a spreadsheet saved it."""

from factorcount.files.reader import read_panel

__all__ = ["read_panel"]
