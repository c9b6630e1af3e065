from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from factorcount import InputError, estimate
from factorcount.preparation.gaps import largest_block
from factorcount.preparation.imputation import impute


def spectrum(X, **options):
    return estimate(X, method="er", criteria=[], **options).eigenvalues


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ("2002", "2005"),
        (2002, 2005),
        ("2002-01", "2005-12"),
        ("2002Q1", "2005Q4"),
        ("200201", "31/12/2005"),
        (pd.Timestamp("2002-01-01"), np.datetime64("2005-12-31")),
    ],
)
def test_a_window_includes_both_ends_whole(frame, start, end):
    months = frame.index
    indexes = [
        months,
        months + pd.offsets.MonthEnd(),
        months.tz_localize("Asia/Tokyo"),
        months.to_period("M"),
        months.strftime("%Y-%m"),
        months.strftime("%Y%m").astype(int),
    ]
    for index in indexes:
        result = estimate(frame.set_axis(index), start=start, end=end, method="er", criteria=[])
        assert list(result.factors.index) == list(index[24:72])


def test_windows_without_dates_or_periods(frame):
    assert estimate(frame.to_numpy(), start=10, end=59).T == 50
    with pytest.raises(InputError, match="no dates"):
        estimate(frame.to_numpy(), start="2002-01")
    with pytest.raises(InputError, match="runs from 2000-01-01 to 2009-12-01"):
        estimate(frame, start="2020")
    for unclear in ("01/02/2003", "spring", "2003-13"):
        with pytest.raises(InputError, match="not a clear date"):
            estimate(frame, end=unclear)


def test_differences_come_before_the_window(frame):
    expected = spectrum(frame["2001":])
    levels = frame.cumsum()
    np.testing.assert_allclose(spectrum(levels, transform="diff", start=2001), expected)
    np.testing.assert_allclose(spectrum(np.exp(levels), transform="logdiff", start=2001), expected)


def test_differences_do_not_span_a_missing_month(frame):
    levels = frame.cumsum().drop(frame.index[50])
    expected = spectrum(frame.drop(frame.index[[0, 50, 51]]))
    np.testing.assert_allclose(spectrum(levels, transform="diff"), expected)


def test_series_that_a_transform_ruins(frame):
    levels = np.exp(frame.cumsum() / 9).assign(line=1e3 + 0.1 * np.arange(120), balance=frame["s0"])
    assert estimate(levels, transform="diff").dropped == {"line": "constant"}
    assert "not positive" in estimate(levels, transform="logdiff").dropped["balance"]


@pytest.mark.parametrize("seed", range(20))
def test_largest_block_against_brute_force(seed):
    seen = np.random.default_rng(seed).random((14, 9)) > 0.1
    fix_start, fix_end = seed % 3 == 1, seed % 3 == 2

    def area(first, stop):
        series = seen[first:stop].all(axis=0).sum()
        allowed = not (fix_start and first > 0) and not (fix_end and stop < 14)
        return (stop - first) * series * (allowed and min(series, stop - first) >= 3)

    best = max(area(*ends) for ends in combinations(range(15), 2))
    assert area(*largest_block(seen, fix_start=fix_start, fix_end=fix_end)) == best


def test_rules_for_gaps(frame):
    frame.iloc[:100, 0] = frame.iloc[:4, 10:30] = frame.iloc[-1, 30:] = np.nan

    def shape(**options):
        result = estimate(frame, **options)
        return result.T, result.N

    assert shape() == shape(missing="balance") == (115, 39)
    assert "2000-05-01 to 2009-11-01" in " ".join(estimate(frame).steps)
    assert shape(start=2000, end=2009) == shape(missing="drop-series") == (120, 9)
    assert shape(start=2001) == (107, 39)
    assert shape(missing="drop-periods") == (19, 40)
    assert shape(missing="em") == (120, 39)


def test_one_bad_period_does_not_halve_the_panel(frame):
    frame.iloc[60, 2:] = np.nan
    assert estimate(frame).factors.shape == (119, 3)


def test_scattered_gaps_point_to_em(frame):
    gappy = frame.mask(np.random.default_rng(0).random(frame.shape) < 0.15)
    assert any("--missing em" in warning for warning in estimate(gappy).warnings)
    with pytest.raises(InputError, match="--missing em"):
        estimate(gappy, missing="drop-series")


@pytest.mark.parametrize("k", [0, 1, 4])
@pytest.mark.parametrize("pattern", ["scattered", "late starts"])
def test_em_finds_the_count_and_the_noise(simulate, k, pattern):
    X = simulate(200, 60, k)
    if pattern == "scattered":
        X[np.random.default_rng(1).random(X.shape) < 0.2] = np.nan
    else:
        X[:80, :25] = np.nan
    result = estimate(X, missing="em", standardize=False, method="kn")  # it needs even noise
    assert result.n_factors == k
    assert result.noise_variance == pytest.approx(1, abs=0.06)
    share = estimate(simulate(200, 60, k), method="er").noise_variance
    assert estimate(X, missing="em", method="er").noise_variance == pytest.approx(share, rel=0.08)


def test_em_recovers_a_panel_without_noise(simulate):
    X = simulate(noise=0)
    filled, k, settled = impute(
        np.where(np.random.default_rng(1).random(X.shape) < 0.1, np.nan, X), demean=True
    )
    assert (k, settled) == (3, True)
    np.testing.assert_allclose(filled, X, atol=1e-6)
