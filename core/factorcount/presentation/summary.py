"""What a result has to say, in the order of saying it. Text, HTML and LaTeX are drawn from this."""

from dataclasses import dataclass, field

from factorcount.cells.dates import is_dated, show
from factorcount.presentation.document import Table
from factorcount.presentation.results import FIXED, Counted
from factorcount.record import by_reason
from factorcount.words import listing

_MOST_REASONS = 8


@dataclass(frozen=True)
class Details:
    """What a question says of its own result."""

    answer: str  # such as "3 factors"
    facts: list[tuple[str, str]]
    lead: str = ""
    table: Table | None = None
    notes: dict[str, list[str]] = field(default_factory=dict)
    tables: list[Table] = field(default_factory=list)  # any but that of the components


@dataclass(frozen=True)
class Summary:
    headline: str
    lead: str
    facts: list[tuple[str, str]]
    components: Table | None
    tables: list[Table]
    counts: Table
    notes: dict[str, list[str]]


def summarise(result: Counted, details: Details) -> Summary:
    return Summary(
        headline=f"{details.answer} ({result.method})",
        lead=f"{result.transformed} {details.lead}".strip(),
        facts=[("Panel", extent(result)), *details.facts],
        components=details.table,
        tables=details.tables,
        counts=_counts(result),
        notes=details.notes | {"What was done to the data": [*result.steps, *_dropped(result)]},
    )


def plausible_counts(
    result: Counted, plausible: tuple[int, int], may_be_more: bool = False
) -> list[tuple[str, str]]:
    """The fact, if the range is that of the result's own count."""
    low, high = plausible
    span = f"{low} to {high}" if low < high else f"{low} only"
    if result.at_the_cap or may_be_more:
        span = f"{low} or more"
    return [("Plausible counts", span)] if result.method in ("auto", FIXED) else []


def _dropped(result: Counted) -> list[str]:
    reasons = by_reason(result.dropped)
    lines = [f"Dropped {listing(names, 10)}: {reason}." for reason, names in reasons.items()]
    if len(lines) > _MOST_REASONS:
        lines[_MOST_REASONS:] = [f"In all {len(result.dropped):,} series; see `dropped`."]
    return lines


def extent(result: Counted) -> str:
    periods = result.factors.index
    text = f"{result.T:,} {'periods' if result.ordered else 'rows'} x {result.N:,} series"
    return f"{text}, {show(periods[0])} to {show(periods[-1])}" if is_dated(periods) else text


def at_the_cap(result: Counted) -> list[str]:
    """The criteria, other than the method, that stopped at `max_factors` and so gave no count."""
    others = [name for name in result.counts if name not in (result.method, "auto")]
    return [name for name in others if result.counts[name] == result.max_factors]


def criteria_by_count(result: Counted) -> dict[int, list[str]]:
    """The criteria that gave each count, with the method first."""
    names = [name for name in result.counts if name not in at_the_cap(result)]
    groups: dict[int, list[str]] = {k: [] for k in sorted(result.counts[name] for name in names)}
    for name in sorted(names, key=lambda name: name != result.method):
        groups[result.counts[name]].append(name)
    return groups


def _counts(result: Counted) -> Table:
    rows = [[str(count), ", ".join(names)] for count, names in criteria_by_count(result).items()]
    if stopped := at_the_cap(result):
        rows.append(
            [f"{result.max_factors} (max)", f"No count below the cap: {', '.join(stopped)}"]
        )
    if result.not_applicable:
        rows.append(["n/a", ", ".join(result.not_applicable)])
    return Table(["Count", f"Criteria (max_factors = {result.max_factors})"], rows, text_columns=2)
