"""Periods that carry a mark, as revised and provisional ones do: "2019 (p)", "2019Q4*", "r Dec"."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from factorcount.reading.cells.labels import is_summary
from factorcount.reading.cells.spellings import spelled

# One word, a remark in brackets, signs, or the number of a footnote.
_MARK = re.compile(
    r"[^\W\d_]*\W*|[(\[][^)\]]*[)\]]\W*|\d[/)]|[\u00b9\u00b2\u00b3\u2070-\u2079]+\W*"
)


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
    is_part = not text.isdecimal() and spelled(f"2000 {text}") is not None
    return is_fiscal or is_part or spelled(text) is not None


def _form(text: str) -> str:
    return re.sub(r"[^\W\d_]+\.?", "a", re.sub(r"[0-9]+", "#", text))


def _splits(text: str) -> Iterator[tuple[str, str]]:
    """The text cut in two between its words, numbers and signs; the shortest marks first."""
    cuts = [match.end() for match in re.finditer(r"[0-9]+|[^\W\d_]+|.", text)][:-1]
    for cut in reversed(cuts):
        yield text[:cut].strip(), text[cut:].strip()
    for cut in cuts:
        yield text[cut:].strip(), text[:cut].strip()
