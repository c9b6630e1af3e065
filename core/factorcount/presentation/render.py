"""Documents as Markdown, or as one self-contained HTML page, and tables as plain text."""

import base64
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from urllib.parse import quote

from factorcount.presentation.document import (
    Block,
    Bullets,
    Code,
    Figure,
    Heading,
    Inline,
    Link,
    Listing,
    Math,
    Paragraph,
    Stacked,
    Strong,
    Table,
    Text,
    pieces,
    plain_text,
    split_math,
)

TITLE = "factorcount: "  # how every report's title starts

# An underscore inside a word is not markup, and the names here are full of them.
_MARKDOWN_MARKS = re.compile(r"[\\`*\[\]<>|$~#]|&(?=#?\w+;)|(?<![^\W_])_|_(?![^\W_])")


def markdown(blocks: Sequence[Block]) -> str:
    return "\n\n".join(map(_markdown_block, blocks)) + "\n"


def html(blocks: Sequence[Block], picture: Callable[[str], bytes]) -> str:
    """`picture` gives the PNG at a figure's path."""
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    def embedded(path: str) -> str:
        return "data:image/png;base64," + base64.b64encode(picture(path)).decode()

    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "kind": lambda part: type(part).__name__,
        "pieces": pieces,
        "embedded": embedded,
    }
    shortened = sorted({b.shown for b in blocks if isinstance(b, Table) and b.shown})
    return environment.get_template("page.html").render(blocks=blocks, shortened=shortened) + "\n"


def plain(table: Table) -> str:
    """A table for a terminal."""
    rows = [table.header, *table.rows]
    cells = [list(map(plain_text, row)) for row in rows if not isinstance(row, str)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]

    def line(row: Sequence[Text] | str) -> str:
        if isinstance(row, str):
            return row
        return "  ".join(
            cell.ljust(width) if k < table.text_columns else cell.rjust(width)
            for k, (cell, width) in enumerate(zip(map(plain_text, row), widths, strict=True))
        ).rstrip()

    lines = list(map(line, rows))
    return "\n".join(filter(None, [table.caption, *lines, *table.notes]))


def _markdown_block(block: Block) -> str:
    match block:
        case Heading(text, level):
            return f"{'#' * level} {_markdown_text(text)}"
        case Paragraph(text):
            return _markdown_text(text)
        case Bullets(items):
            return "\n".join(f"- {_markdown_text(item)}" for item in items)
        case Listing(text):
            return "\n".join(f"    {line}".rstrip() for line in text.splitlines())
        case Figure(path, caption):
            return f"![{_markdown_text(caption)}]({quote(path)})\n\n{_markdown_text(caption)}"
        case Table(header, rows, caption, left):
            blank = [""] * (len(header) - 1)
            body: list[Sequence[Text]] = [
                [Strong(row), *blank] if isinstance(row, str) else row for row in rows
            ]
            lines = [" | ".join(map(_markdown_text, row)) for row in (header, *body)]
            lines.insert(1, " | ".join(["---"] * left + ["--:"] * (len(header) - left)))
            grid = "\n".join(f"| {line} |" for line in lines)
            parts = [_markdown_text(caption), grid, *map(_markdown_text, block.notes)]
            return "\n\n".join(filter(None, parts))


def _markdown_text(text: Text) -> str:
    def escaped(words: str) -> str:
        if isinstance(words, Math):
            parts = split_math(words)
            return "".join(f"${part}$" if k % 2 else escaped(part) for k, part in enumerate(parts))
        return _MARKDOWN_MARKS.sub(r"\\\g<0>", words).replace("\n", " ")

    def piece(part: Inline) -> str:
        match part:
            case Code(words) if not re.search(r"[`|\n]", words):
                return f"`{words}`"
            case Strong(words):
                return f"**{escaped(words)}**"
            case Link(words, target):
                return f"[{escaped(words)}]({quote(target)})"
            case Stacked(levels):
                return ", ".join(map(escaped, filter(None, levels)))
        return escaped(part if isinstance(part, str) else part.text)

    return "".join(map(piece, pieces(text)))
