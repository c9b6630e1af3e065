"""Groups of published numbers from which ours differ steadily, though each gap may be small."""

from collections.abc import Iterator, Sequence
from statistics import NormalDist

import numpy as np
import pandas as pd

LEVEL = 0.01  # for all of a paper's groups together
_FEWEST = 3  # numbers that can lean
_MOST_PARTS = 8  # of a group that a key splits


def leaning(both: pd.DataFrame, alike: Sequence[str], others: Sequence[str]) -> pd.Series:
    """The name of each number's group if that leans beyond chance, and else an empty text.

    A group has the same values of the keys `alike`. If one of the `others`, or the panel's shape,
    splits it plainly, each part is a group. `both` has each gap's `score` and `stream`.
    """
    from scipy.special import chdtrc  # slow to import

    compared = both[both["score"].notna()]
    groups = [
        (_name(alike, values), group, list(_splits(group, others)))
        for values, group in compared.groupby(list(alike), sort=False)
    ]
    tests = sum(1 + sum(parts.nunique() for parts in splits) for *_, splits in groups)
    level = LEVEL / max(tests, 1)
    names = pd.Series("", both.index, dtype=object)
    for name, group, splits in groups:
        parts = {name: group}
        least = level
        for split in splits:
            by_part = {f"{name}, {part}": rows for part, rows in group.groupby(split, sort=False)}
            if (p := chdtrc(len(by_part) - 1, _disagreement(list(by_part.values())))) < least:
                parts, least = by_part, p
        for label, rows in parts.items():
            total, variance = _sum_of_scores(rows)
            if abs(total) > NormalDist().inv_cdf(1 - level / 2) * variance**0.5 > 0:
                names[rows.index] = label
    return names


def _sum_of_scores(rows: pd.DataFrame) -> tuple[float, float]:
    """With its greatest variance: scores from the same draws are taken to move as one."""
    rows = rows[~rows["trivial"]]
    if len(rows) < _FEWEST:
        return 0.0, 0.0
    return float(rows["score"].sum()), float((rows["stream"].value_counts() ** 2).sum())


def _disagreement(parts: list[pd.DataFrame]) -> float:
    """Cochran's Q of the parts' mean scores."""
    sums = [(*_sum_of_scores(rows), (~rows["trivial"]).sum()) for rows in parts]
    tested = [(total / n, n**2 / variance) for total, variance, n in sums if variance]
    if len(tested) < 2:
        return 0.0
    means, weights = np.transpose(tested)
    return float(weights @ (means - np.average(means, weights=weights)) ** 2)


def _splits(group: pd.DataFrame, keys: Sequence[str]) -> Iterator[pd.Series]:
    splits = [f"{key} = " + group[key].astype(str) for key in keys]
    if {"N", "T"} <= set(keys):
        N, T = (pd.to_numeric(group[key], errors="coerce") for key in "NT")
        splits.append(pd.Series(np.where(N < T, "N < T", "N >= T"), group.index))
    return (split for split in splits if 1 < split.nunique() <= _MOST_PARTS)


def _name(keys: Sequence[str], values: Sequence[object]) -> str:
    said = {"table": "table {}", "estimator": "{}", "metric": "{}"}
    return ", ".join(
        said.get(key, key.rpartition(".")[2] + " = {}").format(value)
        for key, value in zip(keys, values, strict=True)
        if value != ""
    )
