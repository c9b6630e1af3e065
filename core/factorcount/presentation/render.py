"""Documents as Markdown, as one self-contained HTML page, and their tables as LaTeX."""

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
    Paragraph,
    Strong,
    Symbol,
    Table,
    Text,
)

TITLE = "factorcount: "  # how every report's title starts

# An underscore inside a word is not markup, and the names here are full of them.
_MARKDOWN_MARKS = re.compile(r"[\\`*\[\]<>|$~&#]|(?<![^\W_])_|_(?![^\W_])")
_LATEX_MARKS = str.maketrans(
    {mark: "\\" + mark for mark in "&%$#_{}"}
    | {mark: f"{{{mark}}}" for mark in "[]*"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
)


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
        "pieces": _pieces,
        "embedded": embedded,
    }
    shortened = sorted({b.shown for b in blocks if isinstance(b, Table) and b.shown})
    return environment.get_template("page.html").render(blocks=blocks, shortened=shortened) + "\n"


def latex(table: Table) -> str:
    width = len(table.header)

    def line(row: Sequence[Text] | str) -> str:
        if isinstance(row, str):
            return rf"\multicolumn{{{width}}}{{c}}{{{_latex_text(row)}}} \\"
        return " & ".join(map(_latex_text, row)) + r" \\"

    columns = "l" * table.text_columns + "r" * (width - table.text_columns)
    lines = [
        r"\begin{table}[htbp]",
        r"\centering\footnotesize\setlength{\tabcolsep}{3pt}",
        rf"\caption{{{_latex_text(table.caption)}}}",
        r"\makebox[\linewidth]{%",  # a table wider than the text stays centred
        rf"\begin{{tabular}}{{{columns}}}",
        *(r"\hline", line(table.header), r"\hline", *map(line, table.rows), r"\hline"),
        r"\end{tabular}}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def plain(table: Table) -> str:
    """A table for a terminal."""
    rows = [[_plain_text(cell) for cell in row] for row in (table.header, *table.rows)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join(
            cell.ljust(width) if k < table.text_columns else cell.rjust(width)
            for k, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    ]
    return "\n".join([table.caption, *lines] if table.caption else lines)


def _pieces(text: Text) -> tuple[Inline, ...]:
    return text if isinstance(text, tuple) else (text,)


def _plain_text(text: Text) -> str:
    return "".join(piece if isinstance(piece, str) else piece.text for piece in _pieces(text))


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
            return f"{_markdown_text(caption)}\n\n{grid}" if caption else grid


def _markdown_text(text: Text) -> str:
    def escaped(words: str) -> str:
        return _MARKDOWN_MARKS.sub(r"\\\g<0>", words).replace("\n", " ")

    def piece(part: Inline) -> str:
        match part:
            case Code(words) if not re.search(r"[`|\n]", words):
                return f"`{words}`"
            case Strong(words):
                return f"**{escaped(words)}**"
            case Link(words, target):
                return f"[{escaped(words)}]({quote(target)})"
        return escaped(_plain_text(part))

    return "".join(map(piece, _pieces(text)))


def _latex_text(text: Text) -> str:
    def piece(part: Inline) -> str:
        if isinstance(part, Symbol):
            return f"${part.latex}$"
        words = re.sub(r"(?<![\w-])-(?=\d)", "$-$", _plain_text(part).translate(_LATEX_MARKS))
        return rf"\textbf{{{words}}}" if isinstance(part, Strong) else words

    return "".join(map(piece, _pieces(text)))
