"""`transform="auto"`: panels in levels, and rows that only look like periods."""

import numpy as np
import pandas as pd
import pytest

from factorcount import estimate, estimate_shocks, estimate_trends, rolling
from factorcount.criteria.auto import diagnose


def changes(seed, T=300, N=60, k=3):
    rng = np.random.default_rng(seed)
    return rng.normal(size=(T, k)) @ rng.normal(size=(k, N)) + rng.normal(size=(T, N))


def prices(seed):
    return 50 * np.exp(0.02 * changes(seed).cumsum(axis=0))


def half_summed(seed):
    X = changes(seed)
    X[:, :30] = X[:, :30].cumsum(axis=0)
    return X


def on_lines(seed, spread=0.05):
    slopes = np.random.default_rng(seed).normal(0, spread, 60)
    return changes(seed) + np.arange(300)[:, None] * slopes


def half_on_lines(seed):
    return changes(seed) + np.arange(300)[:, None] * np.repeat([0.2, 0], 30)


@pytest.mark.parametrize("panel", [prices, half_summed, on_lines, half_on_lines])
def test_panels_in_levels_have_the_count_of_their_changes(panel):
    assert sum(estimate(panel(seed), criteria=[]).n_factors == 3 for seed in range(6)) >= 5


@pytest.mark.parametrize(
    ("panel", "same"), [(prices(0), "logdiff"), (changes(0).cumsum(axis=0), "diff")]
)
def test_it_does_what_the_named_transform_does(panel, same):
    found, named = estimate(panel), estimate(panel, transform=same)
    pd.testing.assert_frame_equal(found.panel, named.panel)
    assert ("growth rates" in found.transformed) == (same == "logdiff")
    assert "The series wander" in found.to_text().splitlines()[1] + found.to_text().splitlines()[2]
    assert found.to_dict()["transformed"] == found.transformed


def test_calm_series_keep_their_levels_beside_those_that_wander():
    found = estimate(half_summed(0), criteria=[], standardize=False, demean=False)
    assert found.panel.to_numpy() == pytest.approx(changes(0)[1:])
    assert found.transformed.startswith("30 of the 60 series")


def test_gaps_and_a_window_do_not_hide_the_wandering():
    X = pd.DataFrame(prices(0), pd.date_range("1990-01", periods=300, freq="MS"))
    X.iloc[:40, :10] = X.iloc[100, 20] = np.nan
    found = estimate(X, start="1995-01", criteria=[])
    assert (found.n_factors, found.T, found.N) == (3, 240, 59)


@pytest.mark.parametrize("given", [{"transform": "none"}, {"ordered": False}])
def test_levels_are_counted_if_asked(given):
    found = estimate(prices(0), criteria=[], **given)
    assert (found.T, found.transformed) == (300, "")


def test_shocks_and_windows_are_transformed_and_trends_are_not():
    assert estimate_shocks(prices(0), criteria=[]).transformed
    windows = rolling(prices(0), 149, 150)
    assert windows["count"].tolist() == [3, 3]
    assert repr(windows).startswith("The series wander")
    assert estimate_trends(np.log(prices(0)), criteria=[]).T == 300


def test_stationary_series_are_left_alone():
    assert estimate(changes(0), criteria=[]).transformed == ""


@pytest.mark.parametrize(
    ("T", "loading", "items"), [(300, 0.7, False), (120, 0.97, False), (800, 0.7, True)]
)
def test_people_who_are_sorted_by_their_score_count_as_they_do_unsorted(T, loading, items):
    for seed in range(5):
        rng = np.random.default_rng(seed)
        traits = 0.4 * rng.normal(size=(T, 3)) + 0.92 * rng.normal(size=(T, 1))
        X = loading * traits.repeat(4, axis=1) + (1 - loading**2) ** 0.5 * rng.normal(size=(T, 12))
        X = (3 + X).round().clip(1, 5) if items else X
        by_total = X[np.argsort(-X.sum(axis=1))]
        found = estimate(by_total, criteria=[])
        assert (found.ordered, found.transformed) == (False, "")
        assert diagnose(by_total).probabilities == pytest.approx(diagnose(X).probabilities)
