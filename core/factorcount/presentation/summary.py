"""What a result has to say, in the order of saying it. Text, HTML and LaTeX are drawn from this."""

from dataclasses import dataclass

from factorcount.presentation.document import Table
from factorcount.presentation.results import FIXED, Counted, Factors, Shocks, Trends
from factorcount.reading.cells.dates import is_dated, show
from factorcount.reading.record import by_reason
from factorcount.words import listing, plural, shorten

_MOST_COMPONENTS = 14
_MOST_REASONS = 8
_MOVED = 3  # series that are named for each component


@dataclass(frozen=True)
class Summary:
    headline: str
    lead: str
    facts: list[tuple[str, str]]
    components: Table | None
    counts: Table
    notes: dict[str, list[str]]


def summarise(result: Counted) -> Summary:
    facts = [("Panel", extent(result))]
    lead = ""
    components = None
    notes = {}
    if isinstance(result, Factors):
        lead, notes["What auto found"] = _findings(result)
        if result.plausible and result.method in ("auto", FIXED):
            facts.append(("Plausible counts", _span(result.plausible, result)))
        facts.append(("Variance explained", f"{result.variance_explained:.1%}"))
        facts.append(("Noise variance", f"{result.noise_variance:.4g}"))
        components = _components(result)
    elif isinstance(result, Shocks | Trends):
        if result.method == "auto":
            facts.append(("Plausible counts", _span(result.plausible, result)))
        name = "Static factors" if isinstance(result, Shocks) else "Factors in changes"
        facts.append((name, str(result.n_factors)))
    notes["What was done to the data"] = [*result.steps, *_dropped(result)]
    return Summary(headline(result), lead, facts, components, _counts(result), notes)


def _findings(result: Factors) -> tuple[str, list[str]]:
    """The sentences on the factors, which lead if the count is that of auto, and the others."""
    if result.diagnosis is None:
        return "", []
    findings = list(result.diagnosis.findings)
    if result.method != "auto":
        return "", findings
    on_factors = 2 if result.diagnosis.plausible[1] else 1
    return " ".join(findings[:on_factors]), findings[on_factors:]


def _dropped(result: Counted) -> list[str]:
    reasons = by_reason(result.dropped)
    lines = [f"Dropped {listing(names, 10)}: {reason}." for reason, names in reasons.items()]
    if len(lines) > _MOST_REASONS:
        lines[_MOST_REASONS:] = [f"In all {len(result.dropped):,} series; see `dropped`."]
    return lines


def headline(result: Counted) -> str:
    count = plural(result.n_factors, "factor")
    if isinstance(result, Shocks):
        count = plural(result.n_shocks, "shock")
    elif isinstance(result, Trends):
        count = plural(result.n_trends, "common trend")
    return f"{count} ({result.method})"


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


def verdict(result: Factors, component: int) -> str:
    """Whether a component, numbered from 1, is a factor."""
    if result.diagnosis is None or result.method != "auto":
        return "factor" if component <= result.n_factors else "noise"
    low, high = result.diagnosis.plausible
    if low < component <= high:
        return "doubtful, " + ("counted" if component <= result.n_factors else "left out")
    if component <= low:
        return "clear"
    if component <= result.n_factors + result.diagnosis.n_groups:
        return "groups"
    return "too small" if component <= result.diagnosis.n_significant else "noise"


def _span(plausible: tuple[int, int], result: Counted) -> str:
    low, high = plausible
    diagnosis = (
        result.diagnosis if isinstance(result, Factors) and result.method == "auto" else None
    )
    if result.at_the_cap or (diagnosis and diagnosis.may_be_more):
        return f"{low} or more"
    return f"{low} to {high}" if low < high else f"{low} only"


def _counts(result: Counted) -> Table:
    rows = [[str(count), ", ".join(names)] for count, names in criteria_by_count(result).items()]
    if stopped := at_the_cap(result):
        rows.append(
            [f"{result.max_factors} (max)", f"No count below the cap: {', '.join(stopped)}"]
        )
    if result.not_applicable:
        rows.append(["n/a", ", ".join(result.not_applicable)])
    return Table(["Count", f"Criteria (max_factors = {result.max_factors})"], rows, text_columns=2)


def _components(result: Factors) -> Table:
    """The factors and the next components; of many factors, the first and the last."""
    shares = result.variance_shares
    rows = []
    for j, (_, explained) in enumerate(result.explained.items()):
        top = explained.dropna().nlargest(_MOVED)
        moved = ", ".join(f"{shorten(str(name), 16)} {share:.0%}" for name, share in top.items())
        if periods := result.few_periods.get(f"F{j + 1}"):
            moved = f"Mostly {', '.join(map(show, periods))}; {moved}"
        word = verdict(result, j + 1)
        eigenvalue = f"{result.eigenvalues[j]:#.4g}".rstrip(".")
        numbers = [eigenvalue, f"{shares[j]:.1%}", f"{shares[: j + 1].sum():.1%}"]
        rows.append([str(j + 1), word, "" if word == "noise" else moved, *numbers])
    if len(rows) > _MOST_COMPONENTS:
        rows[8:-5] = [["...", "", "", "", "", ""]]
    header = [
        "Component",
        "Verdict",
        "Series it explains most",
        "Eigenvalue",
        "Share",
        "Cumulative",
    ]
    return Table(header, rows, "Principal components of the prepared panel", text_columns=3)
