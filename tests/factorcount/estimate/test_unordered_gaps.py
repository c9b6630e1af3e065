"""Rows in no order lose the same rows and series to gaps, however they are shuffled."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from factorcount import estimate
from factorcount.preparation.gaps import largest_set


@pytest.fixture
def people(simulate):
    """Sixteen items with a few gaps each, and two questions of which everybody gets one."""
    rng = np.random.default_rng(1)
    X = simulate(400, 18, 2)
    X[rng.random(X.shape) < 0.008] = np.nan
    branch = rng.random(400) < 0.5
    X[branch, 16] = np.nan
    X[~branch, 17] = np.nan
    return pd.DataFrame(X)


@pytest.mark.parametrize("ordered", [None, False])
@pytest.mark.parametrize("missing", [None, "balance", "em"])
def test_shuffling_changes_nothing(people, ordered, missing):
    first, second = (
        estimate(rows, ordered=ordered, missing=missing, criteria=[])
        for rows in (people, people.sample(frac=1, random_state=0))
    )
    pd.testing.assert_frame_equal(first.panel, second.panel.sort_index(), atol=1e-6)
    assert first.n_factors == second.n_factors


def test_the_items_stay_with_everybody_who_answered_them(people):
    found = estimate(people, criteria=[])
    assert found.panel.shape == people.iloc[:, :16].dropna().shape
    assert list(found.dropped) == [16, 17]


def test_the_search_is_near_the_best_of_all_sets():
    rng = np.random.default_rng(0)
    shares = []
    for _ in range(30):
        seen = rng.random((60, 8)) > rng.uniform(0, 0.5, 8) ** 2
        sets = (list(own) for size in range(3, 9) for own in combinations(range(8), size))
        best = max(len(own) * seen[:, own].all(axis=1).sum() for own in sets)
        kept = largest_set(seen)
        shares.append(kept.sum() * seen[:, kept].all(axis=1).sum() / best)
    assert min(shares) > 0.95


def test_series_that_start_late_show_that_the_rows_are_periods(simulate):
    X = simulate(200, 30, 2)
    X[:20, :10] = np.nan
    X[100, 29] = np.nan
    assert list(estimate(X, criteria=[]).panel.index) == list(range(20, 200))
