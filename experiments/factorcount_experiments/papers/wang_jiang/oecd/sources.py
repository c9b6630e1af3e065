"""The two panels, as the paper describes them."""

from typing import NamedTuple


class OecdPanel(NamedTuple):
    """A panel's file, and its window and size in the paper."""

    file: str
    start: str
    end: str
    shape: tuple[int, int]


SOURCES = {
    "cli": OecdPanel("oecd_cli.csv", "1998-06", "2020-10", (269, 46)),
    "bci": OecdPanel("oecd_bci.csv", "2003-11", "2021-05", (211, 48)),
}
