"""Which of a file's tables to read."""

from collections.abc import Sequence

from factorcount.errors import InputError
from factorcount.reading.cells.labels import label
from factorcount.reading.record import Record
from factorcount.words import shorten


def choose(
    titles: Sequence[str], sizes: Sequence[int], table: int | str | None, record: Record
) -> int:
    """The position of the table that `table` names, or else of the first of some size."""
    shown = [f"{i} ({shorten(title)})" if title else str(i) for i, title in enumerate(titles, 1)]
    if table is None:
        # Notes and lists of contents happen to contain numbers too.
        enough = min(max(100, max(sizes) / 50), max(sizes) / 4)
        matches = [i for i, size in enumerate(sizes) if size >= enough][:1]
    else:
        wanted = label(table).casefold()
        names = [title.casefold() for title in titles]
        matches = [i for i, name in enumerate(names) if name == wanted and isinstance(table, str)]
        if not matches and wanted.isdecimal():
            matches = [i for i in range(len(titles)) if i + 1 == int(wanted)]
        elif not matches:
            matches = [i for i, name in enumerate(names) if wanted in name]
    if len(matches) != 1:
        problem = "Several tables match" if matches else "No table matches"
        raise InputError(f"{problem} {table!r}. The file has: {', '.join(shown[:40])}.")
    if len(titles) > 1:
        others = "" if table is not None else "; choose another with --table (table=)"
        record.steps.append(f"Read table {shown[matches[0]]} of {len(titles)}{others}.")
    return matches[0]
