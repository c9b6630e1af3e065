"""A result as text for a terminal."""

import textwrap
from collections.abc import Sequence
from dataclasses import replace

from factorcount.presentation.render import plain
from factorcount.presentation.summary import Summary

_WIDTH = 100


def as_text(summary: Summary, warnings: Sequence[str]) -> str:
    lines = [summary.headline, ""]
    if summary.lead:
        lines += [_wrapped("", summary.lead), ""]
    lines += [f"{name:<20}{value}" for name, value in summary.facts]
    if table := summary.components:
        lines.append("")
        for number, verdict, moved, *values in (table.header, *table.rows):
            figures = "{:>12}{:>8}{:>12}".format(*values)
            lines.append(f"{number!s:>9}{figures}  {verdict!s:<20}{moved}".rstrip())
    for other in summary.tables:
        lines += [
            "",
            plain(replace(other, notes=())),
            *(_wrapped("", note) for note in other.notes),
        ]
    lines.append("")
    for count, names in (summary.counts.header, *summary.counts.rows):
        lines.append(_wrapped(f"{count!s:<10}", str(names)))
    notes = summary.notes | {"Warnings": list(warnings)}
    for title, items in notes.items():
        if items:
            lines += ["", title, *(_wrapped("- ", item) for item in items)]
    return "\n".join(lines)


def _wrapped(lead: str, text: str) -> str:
    indent = " " * len(lead)
    return textwrap.fill(
        text, _WIDTH, initial_indent=lead, subsequent_indent=indent, break_on_hyphens=False
    )
