"""In words: how two runs' configs differ, and what only one of them has."""

from collections.abc import Iterator, Sequence
from typing import Any

from factorcount_experiments.analysis.run import Run
from factorcount_experiments.comparison.cells import Entries
from factorcount_experiments.designs.cell import describe

_LISTED = 4
_GRID = ("cells", "N", "T", "ratio")  # these show as missing cells


def differences(old: Run, new: Run) -> Iterator[str]:
    for side, run in (("OLD", old), ("NEW", new)):
        if run.partial:
            yield f"{side} is a partial run."
        if not run.cells:
            yield f"{side} has no run.json, so its config is unknown."
    if not (old.cells and new.cells):
        return
    yield from _changed("", old.settings.stored, new.settings.stored, skip=_GRID)
    yield from _changed("version of ", old.record.versions, new.record.versions)
    before, after = (run.record.models | run.record.innovations for run in (old, new))
    for name in sorted(before.keys() & after):
        yield from _changed(f"{name}.", before[name], after[name])


def missing(before: Entries, after: Entries) -> Iterator[str]:
    for side, ours, theirs in (("OLD", before, after), ("NEW", after, before)):
        if cells := [describe(*key) for key in ours if key not in theirs]:
            yield f"Cells missing from the other run, only in {side} ({len(cells)}): {_some(cells)}"
        shared = ours.keys() & theirs
        if names := sorted({name for key in shared for name in ours[key].keys() - theirs[key]}):
            yield f"Estimators only in {side} ({len(names)}): {_some(names)}"
    uneven = [
        describe(*key)
        for key, row in before.items()
        if any(
            name in after.get(key, ()) and 0 < row[name].total != after[key][name].total > 0
            for name in row
        )
    ]
    if uneven:
        yield f"Cells with unequal numbers of replications ({len(uneven)}): {_some(uneven)}"


def _changed(
    prefix: str, old: dict[str, Any], new: dict[str, Any], skip: Sequence[str] = ()
) -> Iterator[str]:
    for key in old:
        if key in new and key not in skip and old[key] != new[key]:
            yield f"{prefix}{key}: {old[key]} -> {new[key]}"


def _some(items: Sequence[str]) -> str:
    more = f"; and {len(items) - _LISTED} more" if len(items) > _LISTED else ""
    return "; ".join(items[:_LISTED]) + more
