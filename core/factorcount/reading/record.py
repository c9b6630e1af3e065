"""The running account of what was done to a user's data."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field

from factorcount.reading.ledger import Ledger

RECORD_KEY = "factorcount"  # where `read_panel` leaves its record, in DataFrame.attrs

_PERIOD = re.compile(r"(?<= )period(?=s?\b)")


@dataclass
class Record:
    """Steps taken, series dropped (with the reason for each), and warnings."""

    steps: list[str] = field(default_factory=list)
    dropped: dict[Hashable, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    outliers: list[tuple[Hashable, Hashable, float]] = field(default_factory=list)
    differenced: list[str] = field(default_factory=list)  # the series, by a FRED file's codes
    orientation: str = "a column for each series"
    ledger: Ledger = field(default_factory=Ledger)

    def drop(self, names: Iterable[Hashable], reason: str) -> None:
        self.dropped.update(dict.fromkeys(names, reason))

    def note_scaling(self, demean: bool, standardize: bool) -> None:
        if demean and standardize:
            self.steps.append("Demeaned and standardised each series.")
        elif demean or standardize:
            self.steps.append(f"{'Demeaned' if demean else 'Standardised'} each series.")

    def speak_of_rows(self) -> None:
        """Reword the account for rows that are people or samples."""
        self.steps = [_PERIOD.sub("row", text) for text in self.steps]
        self.warnings = [_PERIOD.sub("row", text) for text in self.warnings]

    def summary_of_dropped(self) -> str:
        """A sentence for an error message, or nothing if no series was dropped."""
        parts = [f"{listing(names)} ({why})" for why, names in by_reason(self.dropped).items()]
        return f" Dropped: {'; '.join(parts[:4])}." if parts else ""


def by_reason(dropped: dict[Hashable, str]) -> dict[str, list[Hashable]]:
    groups: dict[str, list[Hashable]] = {}
    for name, reason in dropped.items():
        groups.setdefault(reason, []).append(name)
    return groups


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
