"""The count must never be sure and wrong: groups, rows in no order, exact ranks, delays."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import CubicSpline
from scipy.signal import lfilter

from factorcount import (
    InputError,
    Spectrum,
    criteria,
    estimate,
    estimate_shocks,
    estimate_trends,
    read_panel,
)


def groups(seed, sizes, loading, market=0.0, T=200):
    rng = np.random.default_rng(seed)
    member = np.repeat(np.arange(len(sizes)), sizes)
    X = loading * rng.normal(size=(T, len(sizes)))[:, member] + market * rng.normal(size=(T, 1))
    return X + 0.66 * rng.normal(size=X.shape)


def questionnaire(seed, people, scales=5):
    """Likert items with cross-loadings, and eight trivial factors beneath the scales."""
    design = np.random.default_rng(99)
    loadings = np.kron(np.eye(scales), np.ones(5)) * design.uniform(0.45, 0.75, 5 * scales)
    loadings += 0.1 * design.normal(size=loadings.shape)
    minor = 0.08 * design.normal(size=(8, 5 * scales))
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(people, scales)) @ loadings + rng.normal(size=(people, 8)) @ minor
    return (3 + X + 0.7 * rng.normal(size=X.shape)).round().clip(1, 5)


def test_twelve_small_blocks_are_groups_and_no_factors():
    for seed in range(5):
        result = estimate(groups(seed, [6] * 12, 0.75), criteria=[])
        assert result.n_factors == 0
        assert (result.diagnosis.n_groups, result.diagnosis.group_size) == (12, 6)
        assert "about 12 groups of some 6 series" in repr(result).replace("\n  ", " ")


def test_the_scree_plot_marks_groups(tmp_path):
    result = estimate(groups(0, [6] * 12, 0.75), criteria=[])
    scree = result.plot(tmp_path / "scree.png").axes[0]
    (marks,) = (line for line in scree.lines if line.get_label() == "groups")
    assert list(marks.get_xdata()) == list(range(result.plausible[1] + 1, 13))


def test_groups_that_are_large_in_a_small_panel_are_factors():
    assert [estimate(groups(seed, [6] * 6, 0.75), criteria=[]).n_factors for seed in range(5)] == [
        6
    ] * 5


def test_small_sectors_beneath_a_market_are_reported_as_groups():
    found = [estimate(groups(seed, [10] * 20, 0.45, 0.6), criteria=[]) for seed in range(5)]
    assert all(result.n_factors == 1 for result in found)
    assert all(19 <= result.diagnosis.n_groups <= 20 for result in found)
    assert all(9 <= result.diagnosis.group_size <= 11 for result in found)


def test_sectors_of_a_tenth_of_the_panel_are_reported_as_groups():
    found = [estimate(groups(seed, [10] * 10, 0.45, 0.6), criteria=[]) for seed in range(10)]
    assert all((result.n_factors, result.diagnosis.n_groups) == (1, 9) for result in found)


@pytest.mark.parametrize("people", [400, 2000, 8000])
def test_more_people_do_not_lose_a_scale(people):
    result = estimate(questionnaire(0, people), criteria=[])
    assert (result.n_factors, result.ordered) == (5, False)


def test_rows_in_no_order_can_be_shuffled_and_hear_nothing_of_time():
    X = questionnaire(1, 300)
    X[7, 3] = 90
    first = estimate(X)
    for seed in range(5):
        other = estimate(np.random.default_rng(seed).permutation(X))
        assert (other.n_factors, other.plausible) == (first.n_factors, first.plausible)
        assert other.diagnosis.z_scores == pytest.approx(first.diagnosis.z_scores, abs=1e-6)
    assert first.warnings
    assert not re.search("period|volatil|differenc|over time", repr(first))


def test_the_user_says_whether_rows_have_an_order():
    X = questionnaire(2, 300)
    by_score = X[np.argsort(X.sum(axis=1))]
    assert not estimate(by_score).ordered
    assert estimate(by_score, ordered=True).ordered
    stated = estimate(by_score, ordered=False).diagnosis
    assert stated.z_scores == pytest.approx(estimate(X).diagnosis.z_scores, abs=1e-6)
    assert estimate(pd.DataFrame(X, pd.period_range("1990", periods=300, freq="M"))).ordered
    with pytest.raises(InputError, match="no order"):
        estimate(X, ordered=False, transform="diff")


def test_two_relatives_are_named_and_not_counted():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(100, 5000)) + rng.choice([-1, 1], (100, 1)) * rng.normal(0, 0.4, 5000)
    X[70] = 0.7 * X[11] + 0.7 * X[70]
    result = estimate(X, criteria=[])
    assert (result.n_factors, result.plausible) == (1, (1, 2))
    assert any("Two rows alone (numbers 12 and 71)" in warning for warning in result.warnings)


def test_one_count_alone_needs_a_gap_and_the_range_is_everywhere_the_same():
    for seed in range(6):
        X = groups(seed, [22, 18, 15, 12, 10, 9, 8, 6, 5, 4, 4, 3, 2, 2], 0.6, 0.5)
        result = estimate(X, criteria=[], ordered=True)
        low, high = result.plausible
        assert result.diagnosis.has_gap or low < high
        assert json.loads(json.dumps(result.to_dict()))["plausible"] == [low, high]
    assert "2 or more" in repr(estimate(groups(0, [20] * 4, 1), max_factors=2))


@pytest.mark.parametrize("kind", ["interpolated", "opens with zeros", "resampled"])
def test_a_lost_rank_is_a_remark_and_every_criterion_gives_its_own_count(kind):
    rng = np.random.default_rng(0)
    if kind == "interpolated":
        knots = np.linspace(-1, 1, 15)
        X = rng.normal(size=(120, 3)) @ np.polynomial.legendre.legvander(knots, 2).T
        X = CubicSpline(knots, X + 0.05 * rng.normal(size=X.shape), axis=1)(np.linspace(-1, 1, 60))
    else:
        X = rng.normal(size=(60, 3)) @ rng.normal(size=(3, 90)) + rng.normal(size=(60, 90))
        X = np.vstack([0 * X[:25], X]) if kind == "opens with zeros" else np.tile(X, (2, 1))
    result = estimate(X)
    assert result.n_factors == 3
    assert "no noise" not in repr(result)
    assert any("rank" in warning for warning in result.warnings)
    spectrum = Spectrum.from_panel(X / X.std(axis=0, ddof=1))
    assert [result.counts[name] for name in ("er", "ed")] == [
        criteria.er(spectrum),
        criteria.ed(spectrum),
    ]


def delayed(seed, q, T=300, N=100):
    rng = np.random.default_rng(seed)
    X = lfilter([1], [1, -0.3], rng.normal(size=(T, N)), axis=0)
    for _ in range(q):
        u = rng.normal(size=T + 6)
        X += u[np.arange(T)[:, None] + rng.integers(7, size=N)] * rng.normal(size=N) / q**0.5
    return X


@pytest.mark.parametrize("q", [0, 1, 2])
def test_shocks_with_delays_of_their_own(q):
    found = [estimate_shocks(delayed(seed, q), criteria=[]) for seed in range(6)]
    assert [result.n_shocks for result in found] == [q] * 6
    for result in found:
        explained = any("more shocks" in warning for warning in result.warnings)
        assert explained == (result.n_shocks > result.n_factors)


def test_trends_do_not_outnumber_shocks():
    for seed in range(5):
        X = delayed(seed, 1, N=60).cumsum(axis=0)
        trends = estimate_trends(X, criteria=[])
        assert trends.n_trends <= estimate_shocks(np.diff(X, axis=0), criteria=[]).n_shocks
        assert trends.plausible[0] <= 1 <= trends.plausible[1]


def test_trends_of_a_fred_file_that_the_reader_has_differenced(tmp_path):
    rng = np.random.default_rng(0)
    X = rng.normal(size=(240, 2)).cumsum(axis=0) @ rng.normal(size=(2, 30))
    table = pd.DataFrame(X + rng.normal(size=X.shape)).add_prefix("s")
    table.index = pd.date_range("1990", periods=240, freq="MS").strftime("%m/%d/%Y")
    codes = pd.DataFrame(2, ["Transform:"], table.columns)
    pd.concat([codes, table]).to_csv(path := tmp_path / "fred.csv", index_label="sasdate")
    changes = read_panel(path)
    for panel in (changes, changes.cumsum(), read_panel(path, transform_codes="levels")):
        assert estimate_trends(panel, criteria=[]).n_trends == 2


@pytest.mark.parametrize("items", [6, 8])
def test_a_short_scale_is_one_factor(items):
    rng = np.random.default_rng(0)
    pairs = 0.3 * rng.normal(size=(1500, items // 2)).repeat(2, axis=1)
    X = 3 + rng.normal(size=(1500, 1)) + pairs + 0.9 * rng.normal(size=(1500, items))
    assert estimate(X.round().clip(1, 5), criteria=[]).n_factors == 1
