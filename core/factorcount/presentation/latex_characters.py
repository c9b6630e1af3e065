"""Characters beyond ASCII, as pdflatex can set them without any package."""

import re
import unicodedata

_SYMBOLS = {
    "MINUS SIGN": "-",
    "ALMOST EQUAL TO": r"\approx",
    "INFINITY": r"\infty",
    "LESS-THAN OR EQUAL TO": r"\le",
    "GREATER-THAN OR EQUAL TO": r"\ge",
    "NOT EQUAL TO": r"\ne",
    "IDENTICAL TO": r"\equiv",
    "MULTIPLICATION SIGN": r"\times",
    "DOT OPERATOR": r"\cdot",
    "ASTERISK OPERATOR": "*",
    "PLUS-MINUS SIGN": r"\pm",
    "SQUARE ROOT": r"\surd",
    "SCRIPT SMALL L": r"\ell",
    "PRIME": r"{}^\prime",
    "TILDE OPERATOR": r"\sim",
    "ELEMENT OF": r"\in",
    "N-ARY SUMMATION": r"\sum",
    "PARTIAL DIFFERENTIAL": r"\partial",
    "INCREMENT": r"\Delta",
    "RIGHTWARDS ARROW": r"\to",
    "DOUBLE VERTICAL LINE": r"\|",
    "MICRO SIGN": r"\mu",
    "GREEK PHI SYMBOL": r"\phi",
    "GREEK THETA SYMBOL": r"\vartheta",
    "GREEK LUNATE EPSILON SYMBOL": r"\epsilon",
    "GREEK SMALL LETTER FINAL SIGMA": r"\varsigma",
    "GREEK SMALL LETTER OMICRON": "o",
}
_ACCENTS = {"\u0302": "hat", "\u0303": "tilde", "\u0304": "bar", "\u0305": "bar", "\u0307": "dot"}
_SCRIPTS = {"<sub>": "_", "<super>": "^"}
# The other Greek capitals look like Latin ones.
_GREEK_CAPITALS = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
_LOOK_ALIKES = {"Eta": "H", "Rho": "P", "Chi": "X"}
# What the standard fonts have: the Latin letters of western and central Europe, and some marks.
_OF_THE_TEXT = re.compile(
    "[\t\n -~\xa0-\u017e\u0218-\u021b"
    "\u2013\u2014\u2018\u2019\u201c\u201d\u2020-\u2022\u2026\u2030\u20ac]"
)
_LACKING = re.compile(
    r"OGONEK|THORN|ETH$|ENG$|KRA$|[DHT] WITH STROKE|MIDDLE DOT$|PRECEDED|ANGLE QUOT"
)


def clusters(text: str) -> list[str]:
    """Each character with the accents that follow it, and each run of sub- or superscripts."""
    letters: list[str] = []
    for character in unicodedata.normalize("NFC", text):
        continues = (
            letters and _script(character) and _script(character) == _script(letters[-1][-1])
        )
        if letters and (continues or unicodedata.combining(character)):
            letters[-1] += character
        else:
            letters.append(character)
    return letters


def as_math(cluster: str) -> str | None:
    """What stands for a cluster between dollar signs, if it is mathematics."""
    if script := _script(cluster[0]):
        plain = unicodedata.normalize("NFKD", cluster)
        inner = "".join(as_math(character) or character for character in plain)
        return (
            (f"{script}{inner}" if len(inner) == 1 else f"{script}{{{inner}}}")
            if inner.isascii()
            else None
        )
    if cluster[-1] in _ACCENTS and len(cluster) > 1:
        base = as_math(cluster[:-1]) or cluster[:-1]
        return f"\\{_ACCENTS[cluster[-1]]}{{{base}}}" if base.isascii() else None
    if len(cluster) > 1 or cluster.isascii():
        return None
    name = unicodedata.name(cluster, "")
    greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", name)
    if name in _SYMBOLS or not greek or ord(cluster) not in range(0x391, 0x3CA):
        return _SYMBOLS.get(name)
    letter = greek[2].lower().replace("lamda", "lambda")
    if greek[1] == "SMALL":
        return f"\\{letter}"
    letter = letter.title()
    if letter in _GREEK_CAPITALS.split():
        return f"\\{letter}"
    return rf"\mathrm{{{_LOOK_ALIKES.get(letter, letter[0])}}}"


def unknown_to_latex(source: str) -> list[str]:
    """The characters at which pdflatex would stop."""
    return [
        character
        for character in dict.fromkeys(source)
        if not _OF_THE_TEXT.match(character)
        or (character != "\xb7" and _LACKING.search(unicodedata.name(character, "")))
    ]


def _script(character: str) -> str:
    return _SCRIPTS.get(unicodedata.decomposition(character).partition(" ")[0], "")
