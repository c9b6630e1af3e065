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


def bibtex(estimators: Iterable[Estimator]) -> str:
    sources = ["factorcount", *(part for e in estimators for part in e.source.split("; "))]
    return "".join(f"{_entries()[s]}\n\n" for s in dict.fromkeys(sources) if s in _entries())


def blocks(estimators: Iterable[Estimator]) -> Iterator[Block]:
    by_source: dict[str, list[Estimator]] = {}
    for estimator in estimators:
        by_source.setdefault(estimator.source or "the user's own", []).append(estimator)
    parts = [f"{', '.join(e.name for e in own)} ({source})" for source, own in by_source.items()]
    yield Paragraph(f"The estimators are {'; '.join(parts)}.")
    yield Listing(bibtex(own[0] for own in by_source.values()).strip(), "References, as BibTeX")
