"""A folder of runs that differ in the values of some keys."""

import json
import re
from collections.abc import Collection, Iterable, Mapping
from numbers import Real
from pathlib import Path
from typing import Any

from factorcount.errors import InputError
from factorcount.writing import write_atomic
from factorcount_experiments.config.checks import canonical
from factorcount_experiments.config.overrides import spell
from factorcount_experiments.fingerprint import digest
from factorcount_experiments.store import layout

Points = dict[str, dict[str, Any]]  # each subfolder's values of the swept keys

_LONGEST_NAME = 200  # bytes
_DIGITS = 14  # of a value: NumPy's 0.1 + 0.2 is the point 0.3


def order(value: Any) -> tuple[int, Any]:
    """Sorts numbers as numbers, also within lists, and before anything else."""
    if isinstance(value, list | tuple):
        return 1, [order(item) for item in value]
    return (0, value) if isinstance(value, Real) else (2, str(value))


def identity(point: Mapping[str, Any]) -> str:
    """The same text for the same values, however they were ordered or spelt."""
    return ",".join(
        f"{key}={spell(value)}" for key, value in canonical(dict(point), _DIGITS).items()
    )


def folder_name(point: Mapping[str, Any], taken: Iterable[str]) -> str:
    """A subfolder's name. Values that would share one, on any file system, get a digest too."""
    name = re.sub(r"[^\w=,.+-]", "_", identity(point))
    if len(name.encode()) > _LONGEST_NAME or name.lower() in map(str.lower, taken):
        return f"{name[:60]}-{digest(identity(point))[:8]}"
    return name


def write_points(
    folder: Path, points: Points, given: Mapping[str, list[Any]], unfinished: Collection[str] = ()
) -> None:
    """`given` has each key's values as the user ordered them. `unfinished` are the points that no
    command has yet run to its end.
    """
    names = sorted(points, key=lambda name: order(list(points[name].values())))
    record = {"format": layout.FORMAT, "points": {name: points[name] for name in names}}
    if unsorted := {
        key: values for key, values in given.items() if values != sorted(values, key=order)
    }:
        record["order"] = unsorted
    if unfinished:
        record["unfinished"] = sorted(unfinished)
    write_atomic(folder / layout.SWEEP, json.dumps(record, indent=1, default=spell) + "\n")


def read_points(folder: Path) -> Points:
    """In order. Empty if the folder is not a sweep's."""
    if not (path := folder / layout.SWEEP).exists():
        return {}
    try:
        points = {name: dict(p) for name, p in json.loads(path.read_bytes())["points"].items()}
    except (ValueError, KeyError, TypeError, AttributeError):
        points = {}
    if not points or any(Path(name).name != name or name in ("", "..") for name in points):
        raise InputError(f"{path} is damaged, or is not factorcount's.")
    return points


def read_order(folder: Path) -> dict[str, list[Any]]:
    """The values of the keys that the user did not give in sorted order."""
    return (
        json.loads((folder / layout.SWEEP).read_bytes()).get("order", {})
        if read_points(folder)
        else {}
    )


def finished_points(folder: Path) -> Points:
    """Those that have been run to the end at some time. The others hold up no later command."""
    points = read_points(folder)
    new = json.loads((folder / layout.SWEEP).read_bytes()).get("unfinished", ()) if points else ()
    return {
        name: point
        for name, point in points.items()
        if name not in new and (folder / name / layout.SUMMARY).exists()
    }


def shown(value: Any) -> Any:
    """A value as a table holds it: a list or a dictionary becomes text."""
    if isinstance(value, float):
        return float(canonical(value, _DIGITS))
    if isinstance(value, int | str):
        return value
    return json.dumps(value, separators=(",", ":"))
