"""A folder of runs that differ in the values of some keys."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from factorcount.errors import InputError
from factorcount_experiments.store import layout
from factorcount_experiments.store.files import write_atomic

Points = dict[str, dict[str, Any]]  # each subfolder's values of the swept keys


def order(value: Any) -> tuple[int, Any]:
    """Sorts numbers as numbers, also within lists, and before anything else."""
    if isinstance(value, list | tuple):
        return 1, [order(item) for item in value]
    return (0, value) if isinstance(value, int | float) else (2, str(value))


def write_points(folder: Path, points: Points) -> None:
    names = sorted(points, key=lambda name: order(list(points[name].values())))
    record = {"format": layout.FORMAT, "points": {name: points[name] for name in names}}
    write_atomic(folder / layout.SWEEP, json.dumps(record, indent=1, default=str) + "\n")


def read_points(folder: Path) -> Points:
    """In order. Empty if the folder is not a sweep's."""
    if not (path := folder / layout.SWEEP).exists():
        return {}
    try:
        return dict(json.loads(path.read_bytes())["points"])
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path} is damaged, or is not factorcount's.") from None


def joined(tables: Mapping[str, pd.DataFrame], points: Points) -> pd.DataFrame:
    """The runs' tables as one, led by a column for each swept key that it does not have yet."""
    parts = []
    for name in [name for name in points if name in tables] or list(tables):
        table, values = tables[name], points.get(name, {"run": name} if name else {})
        new = {key: shown(value) for key, value in values.items() if key not in table}
        parts.append(table.assign(**new)[[*new, *table]])
    return pd.concat(parts, ignore_index=True)


def shown(value: Any) -> Any:
    return (
        value if isinstance(value, int | float | str) else json.dumps(value, separators=(",", ":"))
    )
