"""How a file was read, in words."""

from typing import Any

import pandas as pd

from factorcount.cells.dates import show
from factorcount.cells.labels import label
from factorcount.presentation.notes import worded
from factorcount.reading.grid import Role
from factorcount.reading.reader import Account
from factorcount.record import Reading, by_reason
from factorcount.words import listing

_ROLES = {
    Role.PANEL: "the panel",
    Role.LABELS: "dates and labels",
    Role.TOTALS: "totals",
    Role.CODES: "codes",
    Role.GAP_CODES: "codes for gaps",
    Role.REPEATS: "repeated rows",
    Role.OTHER_TABLES: "other tables",
    Role.NOT_CHOSEN: "rows or columns that were not chosen",
    Role.LEFT_OVER: "left over",
}


def reading_in_words(account: Account) -> Reading:
    record = account.record
    orientation = "a row for each series" if account.is_turned else "a column for each series"
    return Reading(
        steps=[worded(note) for note in record.steps],
        dropped=[(label(name), reason) for name, reason in record.dropped.items()],
        warnings=[worded(note) for note in record.warnings],
        differenced=record.differenced,
        region=account.region,
        orientation="long: a row for each series and period" if account.is_long else orientation,
        numbers={_ROLES[role]: count for role, count in account.numbers.items()},
    )


def described(panel: pd.DataFrame, reading: Reading) -> str:
    dropped = by_reason(dict(reading.dropped))
    facts = {
        "Region": reading.region,
        "Orientation": reading.orientation,
        "Series": f"{panel.shape[1]:,}: {_ends(panel.columns, label)}",
        "Periods": f"{len(panel):,}: {_ends(panel.index, show)}",
        "Gaps": f"{panel.isna().to_numpy().mean():.1%} of the panel; "
        f"{panel.isna().all().sum():,} series have no values",
    }
    sections = {
        f"The file's {sum(reading.numbers.values()):,} numbers": [
            f"{count:,} in {reason}" if reason == "the panel" else f"{count:,}: {reason}"
            for reason, count in reading.numbers.items()
        ],
        "What was done": [
            *reading.steps,
            *(f"Left out {listing(names, 10)}: {why}." for why, names in dropped.items()),
        ],
    }
    lines = [f"{name:<13}{value}" for name, value in facts.items()]
    for title, items in sections.items():
        if items:
            lines += ["", title, *(f"- {item}" for item in items)]
    corner = panel.rename(columns=lambda name: listing([name])[:18], index=show)
    return "\n".join([*lines, "", corner.to_string(max_rows=6, max_cols=6)])


def _ends(labels: pd.Index, name: Any) -> str:
    return " to ".join(listing([name(labels[i])]) for i in (0, -1))
