"""Small helpers for putting numbers and names into a sentence."""

import shlex
from collections.abc import Iterable
from math import floor, isfinite, log10


def listing(items: Iterable[object], limit: int = 6) -> str:
    """'a, b, c and 7 more'."""
    names = [shorten(str(item)) or "(unnamed)" for item in items]
    if len(names) <= limit + 1:
        return ", ".join(names)
    return f"{', '.join(names[:limit])} and {len(names) - limit} more"


def shorten(text: str, limit: int = 60) -> str:
    text = "".join(c if c.isprintable() else " " for c in text[: limit + 1])
    return text if len(text) <= limit else text[: limit - 3] + "..."


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 or noun.endswith("series") else "s")


def figure(value: float, digits: int, size: float = 0.0, sign: str = "") -> str:
    """With so many digits after the point, or with two significant ones if those are more.

    `size` is that of a larger figure beside it, such as its error, which decides for both.
    """
    size = max(abs(value), size if isfinite(size) else 0.0)
    if not 0 < size < 0.95 * 10.0 ** (1 - digits):
        return f"{value:{sign}z.{digits}f}"
    needed = 1 - floor(log10(size))
    return f"{value:{sign}z.{needed}f}" if needed <= 6 else f"{value:{sign}z.1e}"


def flag(name: str, value: object) -> str:
    """A flag and its value, as they can be pasted into a shell."""
    word = shlex.quote(str(value))
    return f"{name}={word}" if str(value).startswith("-") else f"{name} {word}"
