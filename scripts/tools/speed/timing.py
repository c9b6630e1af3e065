"""Timing calls side by side."""

from collections.abc import Callable
from time import perf_counter

import numpy as np

ROUNDS = 3


def seconds(call: Callable[[], object]) -> float:
    start = perf_counter()
    call()
    return perf_counter() - start


def side_by_side(*calls: Callable[[], object]) -> list[float]:
    """Each call's best time. Alternating lets all see the same load; the best has least of it."""
    return np.min([list(map(seconds, calls)) for _ in range(ROUNDS)], axis=0).tolist()
