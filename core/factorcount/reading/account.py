"""Closing the ledger, and saying how a file was read."""

from typing import Any

import pandas as pd

from factorcount.errors import InputError
from factorcount.reading.cells.dates import show
from factorcount.reading.cells.labels import label
from factorcount.reading.ledger import LEFT_OVER
from factorcount.reading.record import Record, by_reason, reading_of
from factorcount.words import listing, plural

WAY_OUT = (
    "The layout can be stated with --header-rows, --label-columns, and --transpose or "
    "--no-transpose (header_rows=, label_columns=, transpose=)."
)
_NEGLIGIBLE = 0.01  # of the panel: lone numbers, as in footnotes, are no reason for a warning


def close(record: Record, used: int) -> dict[str, int]:
    """Where the file's numbers went, given that `used` of them are in the panel.

    Warns if a row or a column is left over, or many lone numbers are, and refuses if most are.
    """
    ledger = record.ledger
    if lost := ledger.unexplained(used):
        record.warnings.append(
            f"The count of the file's numbers is out by {abs(lost):,}, which is a fault in "
            "factorcount. Check the panel with `factorcount read`, and please report the file."
        )
    if left := ledger.booked[LEFT_OVER]:
        text = (
            f"{plural(left, 'number')} of the table could not be placed in the panel, which has "
            f"{used:,}: see {listing(ledger.strays)}."
        )
        if left > used:
            raise InputError(f"{text} Remove what is not data, or choose a --table. {WAY_OUT}")
        matters = max(ledger.strays.values()) > 1 or left > max(2, _NEGLIGIBLE * used)
        (record.warnings if matters else record.steps).append(text)
    entries = {"the panel": used, **ledger.booked, "unexplained": lost}
    return {reason: count for reason, count in entries.items() if count}


def describe_reading(panel: pd.DataFrame) -> str:
    """How `read_panel` read this panel: the region, the orientation, and what was left out.

    Returns
    -------
    str
        Text to print, which accounts for every number in the file.

    Examples
    --------
    >>> import pathlib, factorcount
    >>> _ = pathlib.Path("mine.csv").write_text("year,a,b\\n2001,1.5,2\\n2002,3,4.5\\n2003,2,1")
    >>> print(describe_reading(factorcount.read_panel("mine.csv")))  # doctest: +ELLIPSIS
    Region       lines 2 to 4, 3 columns
    Orientation  a column for each series
    ...
    """
    if (reading := reading_of(panel)) is None or not reading.numbers:
        raise InputError("describe_reading needs a panel as read_panel returned it.")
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
