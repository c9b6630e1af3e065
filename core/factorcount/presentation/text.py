"""An estimate as text for a terminal, and as HTML for a notebook."""

from __future__ import annotations

import textwrap
from html import escape
from typing import TYPE_CHECKING

from factorcount.reading.record import by_reason, listing, plural
from factorcount.reading.tabular.dates import is_dated, show

if TYPE_CHECKING:
    from factorcount.api.results import FactorEstimate

_WIDTH = 88
_MOST_COMPONENTS = 12
_MOST_REASONS = 8


def headline(result: FactorEstimate) -> str:
    return f"{plural(result.n_factors, 'factor')} ({result.method})"


def extent(result: FactorEstimate) -> str:
    periods = result.factors.index
    text = f"{result.T:,} periods x {result.N:,} series"
    return f"{text}, {show(periods[0])} to {show(periods[-1])}" if is_dated(periods) else text


def criteria_by_count(result: FactorEstimate) -> dict[int, list[str]]:
    """The criteria that gave each count, with the method first."""
    groups: dict[int, list[str]] = {count: [] for count in sorted(result.counts.values())}
    for name in sorted(result.counts, key=lambda name: name != result.method):
        passes = result.counts[name] >= result.max_factors and not _is_capped(result, name)
        groups[result.counts[name]].append(f"{name} (not capped)" if passes else name)
    return groups


def count_label(result: FactorEstimate, count: int) -> str:
    capped = any(found == count and _is_capped(result, n) for n, found in result.counts.items())
    return f"{count} (max)" if capped and count == result.max_factors else str(count)


def _is_capped(result: FactorEstimate, name: str) -> bool:
    """`auto` may look beyond a `max_factors` that the user did not give."""
    found = result.diagnosis
    return name != "auto" or found is None or found.ceiling <= result.max_factors


def _facts(result: FactorEstimate) -> list[tuple[str, str]]:
    facts = [("Panel", extent(result))]
    if (found := result.diagnosis) and result.method == "auto":
        low, high = found.plausible
        facts.append(("Plausible counts", f"{low} to {high}" if low < high else f"{low} only"))
        if result.n_factors:
            marginal = result.n_factors - found.n_strong
            facts.append(("Strength", f"{found.n_strong} strong, {marginal} marginal"))
    facts.append(("Variance explained", f"{result.variance_explained:.1%}"))
    facts.append(("Noise variance", f"{result.noise_variance:.4g}"))
    return facts


def _counts(result: FactorEstimate) -> list[tuple[str, str]]:
    rows = [
        (count_label(result, count), ", ".join(names))
        for count, names in criteria_by_count(result).items()
    ]
    return rows + [("n/a", ", ".join(result.not_applicable))] * bool(result.not_applicable)


def _components(result: FactorEstimate) -> list[tuple[str, ...]]:
    """The factors and the next two components; of many factors, the first and the last."""
    shares, shown = result.variance_shares, min(result.n_factors + 2, len(result.eigenvalues))
    rows: list[tuple[str, ...]] = [
        (
            str(j + 1),
            f"{result.eigenvalues[j]:#.4g}".rstrip("."),
            f"{shares[j]:.1%}",
            f"{total:.1%}",
        )
        for j, total in enumerate(shares[:shown].cumsum())
    ]
    return rows if shown <= _MOST_COMPONENTS else [*rows[:7], ("...", "", "", ""), *rows[-4:]]


def _notes(result: FactorEstimate) -> dict[str, list[str]]:
    dropped = [
        f"Dropped {listing(names, 10)}: {reason}."
        for reason, names in by_reason(result.dropped).items()
    ]
    if len(dropped) > _MOST_REASONS:
        dropped[_MOST_REASONS:] = [f"In all {len(result.dropped):,} series; see `dropped`."]
    return {
        "What auto found": list(result.diagnosis.findings) if result.diagnosis else [],
        "What was done to the data": [*result.steps, *dropped],
    }


def _wrapped(lead: str, text: str) -> str:
    indent = " " * len(lead)
    return textwrap.fill(
        text, _WIDTH, initial_indent=lead, subsequent_indent=indent, break_on_hyphens=False
    )


def as_text(result: FactorEstimate, *, warnings: bool = True) -> str:
    lines = [headline(result), ""]
    lines += [f"{name:<20}{value}" for name, value in _facts(result)]
    lines += ["", f"{'Count':<10}Criteria (max_factors = {result.max_factors})"]
    lines += [_wrapped(f"{count:<10}", names) for count, names in _counts(result)]
    lines += ["", "Component  Eigenvalue    Share  Cumulative"]
    for row in _components(result):
        mark = "  <- last factor" if row[0] == str(result.n_factors) else ""
        lines.append(("{:>9}{:>12}{:>9}{:>12}".format(*row) + mark).rstrip())
    notes = _notes(result) | {"Warnings": list(result.warnings) if warnings else []}
    for title, items in notes.items():
        if items:
            lines += ["", title, *(_wrapped("- ", item) for item in items)]
    return "\n".join(lines)


def _table(rows: list[tuple[str, ...]], head: tuple[str, ...], align: str, bold: str = "") -> str:
    def row(cells: tuple[str, ...], tag: str) -> str:
        style = f"text-align:{align};padding:2px 10px;vertical-align:top"
        style += ";font-weight:bold" if bold and cells[0].split()[0] == bold else ""
        cells = (cells[0].replace(" ", "\N{NO-BREAK SPACE}"), *cells[1:])
        return (
            "<tr>" + "".join(f'<{tag} style="{style}">{_text(c)}</{tag}>' for c in cells) + "</tr>"
        )

    top = f"<thead>{row(head, 'th')}</thead>" if head else ""
    body = "".join(row(cells, "td") for cells in rows)
    return f'<table style="max-width:38em;margin:0">{top}<tbody>{body}</tbody></table>'


def _text(text: str) -> str:
    # A notebook would typeset what lies between two dollar signs of one text node.
    return escape(text).replace("$", "<span>$</span>")


def _list(title: str, items: list[str], style: str = "") -> str:
    entries = "".join(f"<li>{_text(item)}</li>" for item in items)
    return (
        f'<div style="margin-top:1em;{style}"><b>{title}</b>'
        f'<ul style="margin:.3em 0">{entries}</ul></div>'
    ) * bool(items)


def as_html(result: FactorEstimate) -> str:
    k = str(result.n_factors)
    cap = f"Criteria (max_factors = {result.max_factors})"
    return "".join(
        [
            '<div class="factorcount" style="max-width:62em">',
            f'<p style="font-size:1.4em;margin:0 0 .4em"><b>{_text(headline(result))}</b></p>',
            _table(list(_facts(result)), (), "left"),
            _list(
                "Warnings", list(result.warnings), "border-left:4px solid #d55e00;padding-left:.7em"
            ),
            '<div style="display:flex;flex-wrap:wrap;gap:2em;align-items:start;margin-top:1em">',
            _table(list(_counts(result)), ("Count", cap), "left", k),
            _table(
                _components(result), ("Component", "Eigenvalue", "Share", "Cumulative"), "right", k
            ),
            "</div>",
            *(_list(title, items) for title, items in _notes(result).items()),
            "</div>",
        ]
    )
