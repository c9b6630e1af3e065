"""Text for LaTeX: escaped, and measured."""

import re

from factorcount.presentation.document import (
    Inline,
    Math,
    Strong,
    Symbol,
    Text,
    pieces,
    plain_text,
    split_math,
)
from factorcount.presentation.latex_characters import as_math, clusters

_MARKS = (
    {mark: "\\" + mark for mark in "&%$#_{}"}
    | {mark: f"{{{mark}}}" for mark in "[]*"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "\n": " "}
)

# Computer Modern's widths in em, rounded up, for the characters that are not near half an em.
_WIDTHS = {
    0.28: "il.,:;!'|[]",
    0.34: "fj- ",
    0.40: "rstI()",
    0.45: "cez",
    0.50: "0123456789ago/*_",
    0.56: "bdhknpquvxyJS",
    0.78: "w+=<>&ABCDEFGHKLNOPQRTUVXYZ",
}
_WIDTH_OF = {character: width for width, characters in _WIDTHS.items() for character in characters}
_WIDEST = 1.03
_BOLD = 1.17
_MINUS = r"(?<![\w-])-(?=\d)"


def escaped(text: Text, *, breakable: bool = False) -> str:
    """`breakable` lets a line end inside a name such as pc_star_p1."""

    def piece(part: Inline) -> str:
        if isinstance(part, Symbol):
            return f"${part.latex}$"
        if isinstance(part, Math):
            return "".join(map(piece, _text_and_symbols(part)))
        words = re.sub(_MINUS, "\u2212", plain_text(part))
        words = "".join(map(_in_text, clusters(words)))
        if breakable:
            words = words.replace(r"\_", r"\_\hspace{0pt}").replace("=", r"=\hspace{0pt}")
        return rf"\textbf{{{words}}}" if isinstance(part, Strong) else words

    return "".join(map(piece, pieces(text)))


def width(text: Text) -> float:
    """In em. It errs on the wide side."""
    return sum(map(_width, pieces(text)))


def longest_word(text: Text) -> float:
    """The width of the widest part that `escaped(breakable=True)` cannot break."""
    if any(type(piece) is not str for piece in pieces(text)):
        return width(text)
    return max(map(width, re.split(r" |(?<=[_=])", plain_text(text))))


def _width(part: Inline) -> float:
    if isinstance(part, Math):
        return sum(map(_width, _text_and_symbols(part)))
    if isinstance(part, Symbol):
        # A command sets one character at most, and an operator has space around it.
        visible = re.sub(r"[{}^_ ]|\\(mathrm|hat|tilde|text)\b", "", part.latex)
        visible = re.sub(r"\\[A-Za-z]+", "x", visible)
        return 1.1 * _width(visible) + 0.6 * len(re.findall("[=,]", visible))
    words = re.sub(_MINUS, "+", plain_text(part))
    plain = sum(_WIDTH_OF.get(character, _WIDEST) for character in words)
    return _BOLD * plain if isinstance(part, Strong) else plain


def _text_and_symbols(text: Math) -> list[Inline]:
    def symbol(latex: str) -> Symbol:
        known = (f"{as_math(letter)} " if as_math(letter) else letter for letter in clusters(latex))
        return Symbol(latex, "".join(known))

    parts = enumerate(split_math(text))
    return [symbol(part) if place % 2 else part for place, part in parts if part]


def _in_text(cluster: str) -> str:
    if cluster in _MARKS:
        return _MARKS[cluster]
    if math := as_math(cluster):
        return f"${math}$"
    return "".join(_MARKS.get(character, character) for character in cluster)
