"""Reading a panel from a file, as its publisher or a spreadsheet saved it."""

from factorcount.reading.account import describe_reading
from factorcount.reading.reader import read_panel

__all__ = ["describe_reading", "read_panel"]
