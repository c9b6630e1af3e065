"""Bai and Ng's (2002) three penalties per factor."""

from collections.abc import Callable
from math import log

Penalty = Callable[[int, int], float]


def g1(N: int, T: int) -> float:
    """(N + T)/(NT) ln(NT/(N + T)). Wang and Jiang print the logarithm's argument upside down."""
    return (N + T) / (N * T) * log(N * T / (N + T))


def g2(N: int, T: int) -> float:
    """(N + T)/(NT) ln min(N, T)."""
    return (N + T) / (N * T) * log(min(N, T))


def g3(N: int, T: int) -> float:
    """ln min(N, T) / min(N, T)."""
    return log(min(N, T)) / min(N, T)
