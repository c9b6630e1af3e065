"""A document as a list of blocks. `render` turns it into Markdown, HTML or LaTeX.

All strings are plain text and are escaped for each format. Markup is a type: `Code`, `Strong`,
`Link`, `Symbol`. Wherever text is expected, a tuple joins several pieces.
"""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from factorcount.errors import InputError


class Math(str):
    """A user's text in which what stands between dollar signs is mathematics."""


@dataclass(frozen=True)
class Code:
    text: str


@dataclass(frozen=True)
class Strong:
    text: str


@dataclass(frozen=True)
class Link:
    text: str
    target: str  # a path relative to the document


@dataclass(frozen=True)
class Symbol:
    """Mathematics of the project's own, with its plain spelling."""

    text: str
    latex: str


@dataclass(frozen=True)
class Stacked:
    """A column's name in several levels, the broadest first. LaTeX sets a header row for each."""

    levels: tuple[str, ...]
    unit: Hashable = None  # columns that share one stay together, as a mean and its deviation

    @property
    def text(self) -> str:
        return ", ".join(filter(None, self.levels))


Inline = str | Code | Strong | Link | Symbol | Stacked
Text = Inline | tuple[Inline, ...]


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2


@dataclass(frozen=True)
class Paragraph:
    text: Text
    lead: bool = False  # the finding that a reader should meet first


@dataclass(frozen=True)
class Bullets:
    items: Sequence[Text]


@dataclass(frozen=True)
class Table:
    """A row that is a single string is a title across the table."""

    header: Sequence[Text]
    rows: Sequence[Sequence[Text] | str]
    caption: str = ""
    text_columns: int = 1  # these are aligned left, and the numbers after them right
    shown: int | None = None  # a page opens with this many rows, and can be sorted
    label: str = ""  # for LaTeX's \ref
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Figure:
    path: str  # of a PNG, relative to the document
    caption: str


@dataclass(frozen=True)
class Listing:
    """Text to be copied as it stands. With a `title`, a page folds it away under that."""

    text: str
    title: str = ""


Block = Heading | Paragraph | Bullets | Table | Figure | Listing


def pieces(text: Text) -> tuple[Inline, ...]:
    return text if isinstance(text, tuple) else (text,)


def plain_text(text: Text) -> str:
    return "".join(piece if isinstance(piece, str) else piece.text for piece in pieces(text))


def split_math(text: str) -> list[str]:
    """Text and mathematics in turn. A dollar sign of the text is written \\$."""
    parts = re.split(r"(?<!\\)\$", text)
    if len(parts) % 2 == 0:
        raise InputError(f"{text!r} has a dollar sign that nothing closes. Write \\$ for the sign.")
    return [part if k % 2 else part.replace("\\$", "$") for k, part in enumerate(parts)]
