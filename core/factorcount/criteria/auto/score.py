"""Step 5: one linear score for each count, and from it a probability, the count and its range."""

import csv
from collections.abc import Sequence
from functools import cache
from math import prod
from pathlib import Path
from typing import NamedTuple

import numpy as np

from factorcount.criteria.auto.measures import Measures
from factorcount.criteria.auto.terms import terms_of, traits_of
from factorcount.spectrum import Floats

WEIGHTS = Path(__file__).with_name("weights.csv")  # `make weights` fits them
COVERAGE = 0.9


class Weight(NamedTuple):
    term: str
    where: str  # traits, such as "rough and not short"; or "always"
    weight: float


@cache
def fitted_weights() -> tuple[Weight, ...]:
    _, *rows = csv.reader(WEIGHTS.read_text(encoding="utf-8").splitlines())
    return tuple(Weight(term, where, float(weight)) for term, where, weight in rows)


def design_matrix(measures: Measures, weights: Sequence[Weight]) -> Floats:
    """A row for each count, and a column for each weight: its term, as far as its traits hold."""
    terms = terms_of(measures)
    traits = traits_of(measures)
    traits |= {f"not {name}": 1 - value for name, value in traits.items()} | {"always": 1.0}
    extents = [prod(traits[name] for name in own.where.split(" and ")) for own in weights]
    return np.column_stack([terms[own.term] for own in weights]) * extents


def probabilities(measures: Measures) -> Floats:
    """Of the counts 0, 1, 2, ..."""
    weights = fitted_weights()
    scores = design_matrix(measures, weights) @ [own.weight for own in weights]
    odds = np.exp(scores - scores.max())
    return odds / odds.sum()


def plausible_range(p: Floats) -> tuple[int, int]:
    """The shortest run of counts that has the mode and `COVERAGE`; of those, the most probable."""
    mode = int(p.argmax())
    below = np.append(0, np.cumsum(p))
    runs = []
    for low in range(mode + 1):
        high = max(int(np.searchsorted(below, below[low] + COVERAGE)) - 1, mode)
        if high < len(p):
            runs.append((high - low, below[low] - below[high + 1], low, high))
    return min(runs)[2:]
