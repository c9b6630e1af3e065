"""The sources of the estimators, as a methods paragraph and as BibTeX."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

from factorcount.presentation.document import Block, Listing, Paragraph
from factorcount.registry import Estimator


@cache
def _entries() -> dict[str, str]:
    """Each entry of references.bib under the comment above it, which is an estimator's `source`."""
    text = Path(__file__).with_name("references.bib").read_text(encoding="utf-8")
    return dict(re.findall(r"(?ms)^% ([^\n]+)\n(@.*?^\})", text))


def bibtex(sources: Iterable[str]) -> str:
    works = dict.fromkeys(["factorcount", *(part for s in sources for part in s.split("; "))])
    return "\n\n".join(_entries()[work] for work in works if work in _entries())


def blocks(estimators: Iterable[Estimator], users_own: Iterable[str] = ()) -> Iterator[Block]:
    """`users_own` names the user's estimators."""
    names: dict[str, list[str]] = {}
    for estimator in estimators:
        names.setdefault(estimator.source, []).append(estimator.name)
    names["the user's own"] = list(users_own)
    parts = [
        f"{', '.join(dict.fromkeys(some))} ({source})" for source, some in names.items() if some
    ]
    yield Paragraph(f"The estimators are {'; '.join(parts)}.")
    yield Listing(bibtex(names), "References, as BibTeX")
