"""The words for each kind of note."""

from typing import Any

from factorcount.reading.record import Kind, Note
from factorcount.words import listing, plural

# {row} is "period", or "row" if the rows are people or samples. {count} counts those, and {labels}
# names the first few.
_WORDING = {
    Kind.KEPT_WINDOW: "Kept the {row}s {window}.",
    Kind.DROPPED_EMPTY: "Dropped {count} with no values: {labels}.",
    Kind.DROPPED_SPARSE: "Dropped {count} with under {share:.0%} of the series: {labels}.",
    Kind.DROPPED_WITH_GAPS: "Dropped {count} with gaps: {labels}.",
    Kind.KEPT_BLOCK: (
        "Kept the largest balanced block: {first} to {last}, {kept:,} of {T:,} {row}s and "
        "{series:,} of {N:,} series."
    ),
    Kind.TOOK_MATRIX: "Took the table as the {matrix} matrix of {T:,} {row}s.",
    Kind.REPEATED_ROWS: (
        "The panel has rank {rank} only, since {count} repeat others exactly. Remove them: the "
        "criteria can take them for factors."
    ),
    Kind.DEPENDENT_ROWS: (
        "The panel has rank {rank} only: some {row}s repeat or combine others exactly. Remove "
        "them, since the criteria can take them for factors."
    ),
    Kind.FEW_PERIODS: (
        "Most of factor {factor} lies in {count} ({labels}), so it says little of the other {row}s."
    ),
    Kind.SMALL_PANEL: (
        "With {N} series and {T} {row}s the panel is small for criteria that assume many of both. "
        "Take the count as a rough guide, or add data."
    ),
    Kind.TRANSPOSED: (
        "The panel may be transposed: {sign}. Each column must be a series; if each row is one, "
        "pass X.T or give --transpose."
    ),
    Kind.AT_THE_CAP: (
        "The count sits at max_factors = {cap}, so there may be more factors. {advice}"
    ),
    Kind.OTHERS_AT_THE_CAP: "Other counts sit at max_factors = {cap} ({labels}). {advice}",
    Kind.SIGN_DATES: "its columns are labelled with dates",
    Kind.SIGN_WIDE: "it has {N:,} series and only {T:,} {row}s",
    Kind.SIGN_SMOOTH: "its values move smoothly along the rows, and not down the columns",
    Kind.RAISE_THE_CAP: (
        "Raise --max-factors (max_factors=). If a count keeps rising with it, distrust that "
        "criterion: the noise is correlated or uneven{or_differencing}."
    ),
    Kind.ADD_DATA: "The panel is too small to look for more: add series or {row}s.",
}


def worded(note: Note | str, ordered: bool = True) -> str:
    """`ordered` says whether the rows are periods."""
    if isinstance(note, str):
        return note
    row = "period" if ordered else "row"
    facts: dict[str, Any] = {
        name: worded(fact, ordered) if isinstance(fact, Note) else fact
        for name, fact in note.facts.items()
    }
    if "labels" in facts:
        facts["labels"] = listing(facts["labels"], limit=3)
    if "count" in facts:
        facts["count"] = plural(facts["count"], row)
    differencing = ", or the series need differencing" if ordered else ""
    return _WORDING[note.kind].format(row=row, or_differencing=differencing, **facts)
