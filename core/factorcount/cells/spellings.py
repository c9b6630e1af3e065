"""The ways in which one date is written."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from factorcount.cells.labels import is_summary, label

# In English, German, French, Spanish, Italian, Portuguese and Dutch, without accents.
_MONTHS = (
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
# Japan's eras, by letter and by name, and the year before each began.
_ERAS = {
    "s": 1925,
    "h": 1988,
    "r": 2018,
    "\u662d\u548c": 1925,
    "\u5e73\u6210": 1988,
    "\u4ee4\u548c": 2018,
}
_ERA_YEAR = re.compile(rf"^({'|'.join(_ERAS)})(\d\d?)(?=\.\d\d?\.\d|\u5e74)")
_YEAR = r"(?P<year>(?:1[5-9]|2[01])\d\d)"
_ANY_YEAR = r"(?P<year>(?:1[5-9]|2[01])?\d\d)"
_NAME = r"(?P<name>[a-z]{3,10})\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?"
_GAP = r"[-/ .,_:]*"
_SPELLINGS = [
    (unit, re.compile(pattern))
    for unit, pattern in [
        ("D", rf"{_YEAR}[-/. \u5e74] ?(?P<month>\d\d?)[-/. \u6708] ?(?P<day>\d\d?)[.\u65e5]?"),
        ("D", rf"{_YEAR}(?P<month>\d\d)(?P<day>\d\d)"),
        ("?", rf"(?P<month>\d\d?)[-/.] ?(?P<day>\d\d?)[-/.] ?{_ANY_YEAR}"),
        ("M", rf"{_YEAR}(?:[-/:\u5e74]|{_GAP}m)(?P<month>\d\d?)\u6708?"),
        ("M", rf"{_YEAR}(?P<month>\d\d)"),
        ("M", rf"m?(?P<month>\d\d?)[-/ ]{_YEAR}"),
        ("Q", rf"{_ANY_YEAR}{_GAP}[qtk]0?(?P<quarter>[1-4])"),
        ("Q", rf"[qt](?P<quarter>[1-4]){_GAP}{_ANY_YEAR}"),
        ("Q", rf"(?P<quarter>[1-4])q{_GAP}{_ANY_YEAR}"),
        ("Q", rf"{_YEAR}{_GAP}(?P<roman>i{{1,3}}|iv)"),
        ("D", rf"{_YEAR}{_GAP}[sh](?P<half>[12])"),
        ("W", rf"{_YEAR}{_GAP}w(?P<week>\d\d?)"),
        ("Y", rf"(?:fy|yr|y|x)? ?{_YEAR}(?: \[yr\d{{4}}\]|a1?|\u5e74)?"),
        ("M", rf"{_NAME}{_GAP}{_ANY_YEAR}"),
        ("M", rf"{_YEAR}{_GAP}{_NAME}"),
        ("D", rf"(?:[a-z]+,? )?{_DAY}{_GAP}{_NAME}{_GAP}{_ANY_YEAR}"),
        ("D", rf"(?:[a-z]+,? )?{_NAME}{_GAP}{_DAY}[-/ ,]+{_ANY_YEAR}"),
        ("D", rf"{_YEAR}{_GAP}{_NAME}{_GAP}{_DAY}"),
    ]
]
# An offset from UTC is left out, so that a date stays the day that the file shows.
_CLOCK = re.compile(
    r"(?<=\d)[t ,]+(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)? ?(?:z|utc|gmt|[-+]\d\d:?\d*)?$"
)
# The mark of a revised or provisional period: a word, a remark in brackets, signs or a footnote.
_MARK = re.compile(
    r"[^\W\d_]*\W*|[(\[][^)\]]*[)\]]\W*|\d[/)]|[\u00b9\u00b2\u00b3\u2070-\u2079]+\W*"
)


class Spelled(NamedTuple):
    """A date's parts. `unit` is Y, Q, M, W or D, or ? if day and month may be the other way."""

    unit: str
    year: int  # may have two digits
    month: int
    day: int  # the week, if the unit is W
    seconds: float


def month_number(name: str) -> int | None:
    name = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    months = (m for m, names in enumerate(_MONTHS, 1) if f" {name}" in f" {names}")
    return next(months, None) if len(name) >= 3 else None


@lru_cache(maxsize=1 << 16)
def spelled(text: str) -> Spelled | None:
    """The parts of the date in `text`, or None if it is not spelled like one."""
    if len(text) > 50:
        return None
    text = unicodedata.normalize("NFKD", label(text).lower())
    text = "".join(c for c in text if not unicodedata.combining(c))
    text = _ERA_YEAR.sub(lambda era: str(_ERAS[era[1]] + int(era[2])), text)
    seconds = 0.0
    if clock := _CLOCK.search(text):
        hour = int(clock[1])
        if clock[4]:
            hour = hour % 12 + (12 if clock[4] == "pm" else 0)
        seconds = 3600 * hour + 60 * int(clock[2]) + float(clock[3] or 0)
        text = text[: clock.start()]
    for unit, pattern in _SPELLINGS:
        if not (match := pattern.fullmatch(text)):
            continue
        parts = match.groupdict()
        month = _first_month(parts)
        day = int(parts.get("day", parts.get("week", 1)))
        if (unit == "?" or 1 <= month <= 12) and 1 <= day <= (53 if unit == "W" else 31):
            return Spelled(unit, int(parts["year"]), month, day, seconds)
    return None


def month_of_part(word: str) -> int | None:
    """The month in which a part of the year begins, such as "Feb", "M02" or "Q3"."""
    date = spelled(f"2000 {word}") if word and not word.isdecimal() else None
    return date.month if date else None


def _first_month(parts: dict[str, str]) -> int:
    """The month in which the period begins; 0 if a name is no month's."""
    if "name" in parts:
        return month_number(parts["name"]) or 0
    if "quarter" in parts:
        return 3 * int(parts["quarter"]) - 2
    if "roman" in parts:
        return 3 * ["i", "ii", "iii", "iv"].index(parts["roman"]) + 1
    if "half" in parts:
        return 6 * int(parts["half"]) - 5
    return int(parts.get("month", 1))


def unmarked(texts: Sequence[str]) -> dict[str, str]:
    """The period in each label that is one of its fellows' form, but for a mark at either end.

    So no mark needs to be known. It is empty unless most of the labels are periods.
    """
    distinct = [text for text in dict.fromkeys(texts) if text]
    plain = [text for text in distinct if _is_period(text)]
    if len(plain) < max(3, len(distinct) / 3):
        return {}
    usual = Counter(map(_form, plain)).most_common(1)[0][0]
    plain_texts = {}
    for text in set(distinct) - set(plain):
        for period, mark in _splits(text):
            is_mark = _MARK.fullmatch(mark) and not is_summary(mark)
            if is_mark and _form(period) == usual and _is_period(period):
                plain_texts[text] = period
                break
    return plain_texts


def _is_period(text: str) -> bool:
    """Whether it is a date, a fiscal year, or a month or a quarter without its year."""
    if len(text) > 30 or re.search("[\u00b9\u00b2\u00b3\u2070-\u2079]", text):
        return False
    is_fiscal = re.fullmatch(r"\d{4}[-/]\d{2,4}", text) is not None
    return is_fiscal or month_of_part(text) is not None or spelled(text) is not None


def _form(text: str) -> str:
    return re.sub(r"[^\W\d_]+\.?", "a", re.sub(r"[0-9]+", "#", text))


def _splits(text: str) -> Iterator[tuple[str, str]]:
    """The text cut in two between its words, numbers and signs; the shortest marks first."""
    cuts = [match.end() for match in re.finditer(r"[0-9]+|[^\W\d_]+|.", text)][:-1]
    for cut in reversed(cuts):
        yield text[:cut].strip(), text[cut:].strip()
    for cut in cuts:
        yield text[cut:].strip(), text[:cut].strip()
