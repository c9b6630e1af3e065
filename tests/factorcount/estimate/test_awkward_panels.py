"""Each gives the right count or a clear error."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from factorcount import InputError, estimate, noise_variance


def warns(result, words):
    return any(words in warning for warning in result.warnings)


@pytest.mark.parametrize("standardize", [True, False])
@pytest.mark.parametrize(
    ("scale", "offset"),
    [
        (1e-300, 0),
        (1e-200, 0),
        (1e-100, 0),
        (1e100, 0),
        (1e200, 0),
        (1e307, 0),
        (1, 1e12),
        (1e-6, -1e6),
    ],
)
def test_scales_and_offsets(simulate, scale, offset, standardize):
    X = simulate()
    plain = estimate(X, standardize=standardize)
    result = estimate(X * scale + offset, standardize=standardize)
    assert result.counts == plain.counts
    assert result.n_factors == 3
    assert result.variance_explained == pytest.approx(plain.variance_explained, rel=1e-4)
    assert 0 < result.noise_variance < np.inf
    if not standardize and 1e-140 < scale < 1e140:
        assert result.noise_variance / scale**2 == pytest.approx(plain.noise_variance, rel=1e-4)


def test_units_and_order_of_series_do_not_matter(simulate):
    X = simulate()
    X = np.column_stack([X, X[:, :5].sum(axis=1), X[:, 7]])
    X[:9, 11] = X[-4:, 20] = np.nan
    rng = np.random.default_rng(1)
    other = (X * 10.0 ** rng.integers(-200, 200, 42))[:, rng.permutation(42)]
    for missing in (None, "em"):
        a, b = estimate(X, missing=missing), estimate(other, missing=missing)
        assert a.counts == b.counts
        np.testing.assert_allclose(a.eigenvalues, b.eigenvalues, rtol=1e-6)


def test_uneven_units_are_not_taken_for_low_rank(simulate):
    result = estimate(simulate() * np.r_[1e12, np.ones(39)], standardize=False)
    assert warns(result, "differ widely in scale")
    assert not warns(result, "no noise")


@pytest.mark.parametrize("dtype", ["float64", "float32"])
@pytest.mark.parametrize("shape", [(120, 40), (40, 120)])
@pytest.mark.parametrize("rank", [1, 3, 8, 15])
def test_exact_low_rank(simulate, rank, shape, dtype):
    X = simulate(*shape, k=rank, noise=0).astype(dtype)
    result = estimate(X)
    assert set(result.counts.values()) == {rank}
    assert result.noise_variance == pytest.approx(0, abs=1e-10)
    assert warns(result, "no noise")
    capped = estimate(X, max_factors=5)
    assert capped.n_factors == min(rank, 5)
    assert warns(capped, "max_factors") == (rank > 5)


@pytest.mark.parametrize("noise", 10.0 ** -np.arange(2, 10))
def test_faint_noise(simulate, noise):
    result = estimate(simulate(noise=noise), method="ic_p2", standardize=False)
    assert (result.N, result.n_factors) == (40, 3)
    assert estimate(simulate(noise=noise), criteria=[]).n_factors == 3


def test_exact_low_rank_under_a_large_offset(simulate):
    assert set(estimate(simulate(noise=0) + 1e12).counts.values()) == {3}


@pytest.mark.parametrize("T", [120, 35])
def test_many_sums_of_noisy_series_are_not_a_panel_without_noise(simulate, T):
    X = simulate(T, 24)
    sums = [X[:, :12] + X[:, 12:], X.sum(axis=1, keepdims=True)]
    result = estimate(np.hstack([X, *sums]), method="gr")
    assert (result.N, result.n_factors) == (24, 3)
    assert warns(result, "rank 24")


def test_a_copy_in_other_units_is_found_after_rounding(simulate):
    X = simulate()
    assert list(estimate(np.hstack([X, -3.3 * X[:, :4]]).round(3)).dropped) == [40, 41, 42, 43]


def test_repeated_periods_are_pointed_out(simulate):
    X = simulate(30, 90)
    assert warns(estimate(np.vstack([X, X[:2]])), "rows repeat")


def test_a_few_series_copied_many_times_are_the_factors(simulate):
    assert estimate(np.repeat(simulate(N=3, k=0), 10, axis=1)).n_factors == 3


@pytest.mark.parametrize("shape", [(200, 50), (50, 200), (60, 60), (20, 2000)])
def test_pure_noise(simulate, shape):
    result = estimate(simulate(*shape, k=0))
    assert result.n_factors == result.variance_explained == 0
    assert result.factors.shape == (shape[0], 0)
    assert result.noise_variance == pytest.approx(1)


def test_many_more_series_than_periods(simulate):
    assert estimate(simulate(30, 3000)).n_factors == 3


def test_useless_series_are_dropped_with_a_reason(frame):
    extra = frame.assign(
        empty=np.nan,
        constant=0.1,
        rounding=np.where(np.arange(120) % 2, 0.3, 0.1 + 0.2),
        copy=frame["s1"],
        rescaled=7 - 100 * frame["s2"],
        total=frame.iloc[:, 10:20].sum(axis=1),
        text="abc",
        counter=np.arange(120),
    )
    result = estimate(extra)
    assert result.dropped == {
        "empty": "no values",
        "constant": "constant",
        "rounding": "constant",
        "copy": "a duplicate of s1",
        "rescaled": "a duplicate of s2",
        "total": "an exact combination of other series",
        "text": "not numbers",
        "counter": "a date or an index",
    }
    np.testing.assert_allclose(result.eigenvalues, estimate(frame).eigenvalues)


@pytest.mark.parametrize("shape", [(120, 40), (40, 120)])
def test_every_series_twice(simulate, shape):
    X = simulate(*shape)
    assert estimate(np.hstack([X, X])).counts == estimate(X).counts


@pytest.mark.parametrize("dtype", ["int8", "Int64", "Float32", "object", "str", "int64[pyarrow]"])
def test_dtypes(frame, dtype):
    whole = (frame * 10).round().astype(int)
    np.testing.assert_allclose(
        estimate(whole.astype(dtype)).eigenvalues, estimate(whole).eigenvalues
    )


def test_other_containers_and_their_gaps(frame):
    X = frame.to_numpy()
    assert estimate(X.tolist()).n_factors == estimate(X > 0, method="er").n_factors == 3
    mask = np.zeros(X.shape, dtype=bool)
    mask[60, 5] = True
    for gappy in (np.ma.array(X, mask=mask), pd.DataFrame(X).astype("Float64").mask(mask)):
        assert list(estimate(gappy, ordered=True).dropped) == [5]
    assert estimate(frame.set_axis(["a"] * 40, axis=1)).N == 40


def test_a_date_column_is_no_series(frame):
    for table in (frame.reset_index(), frame.assign(ym=frame.index.strftime("%Y%m").astype(int))):
        assert estimate(table).N == 40
        assert noise_variance(table, 3) == pytest.approx(noise_variance(frame.to_numpy(), 3))


@pytest.mark.parametrize(
    "options", [{}, {"missing": "em"}, {"transform": "diff"}, {"demean": False}]
)
def test_the_input_is_left_alone(frame, options):
    frame.iloc[3, 3] = np.nan
    X, before = frame.to_numpy(copy=True), frame.copy()
    X.flags.writeable = False
    estimate(X, **options)
    estimate(frame, **options)
    pd.testing.assert_frame_equal(frame, before)
    assert not frame.attrs


@pytest.mark.parametrize(
    ("X", "message"),
    [
        (np.empty((0, 5)), "empty"),
        (np.arange(9.0), "two dimensions"),
        (None, "two dimensions"),
        ([[1, 2], [3]], "differ in length"),
        ("panel.csv", "read_panel"),
        (np.ones((9, 4)), "constant"),
        (np.full((9, 4), np.nan), "no values"),
        (np.eye(2), "at least 3 periods"),
        (np.eye(9)[:, :1], "2 series"),
        (np.full((4, 4), complex(np.nan, 1)), "complex"),
        (np.where(np.eye(4), np.inf, 1), "4 infinite values.*series 0 at period 0"),
        (np.broadcast_to(1.0, (20_000, 20_000)), "too large"),
        (np.broadcast_to(np.int8(1), (10**8, 50)), "too large"),
    ],
)
def test_refusals(X, message):
    with pytest.raises(InputError, match=message):
        estimate(X)


def test_small_panels(simulate):
    result = estimate(simulate(30, 5, k=1))
    assert result.max_factors == 3
    assert "ed" in result.not_applicable
    assert warns(result, "small")
    with pytest.raises(InputError, match="at most 4"):
        estimate(simulate(30, 5), max_factors=8)
    with pytest.raises(InputError, match="ed cannot be used"):
        estimate(simulate(30, 5), method="ed")


@settings(max_examples=80, deadline=None, derandomize=True, database=None)
@given(
    X=arrays(
        float,
        st.tuples(st.integers(3, 9), st.integers(2, 9)),
        elements=st.one_of(st.integers(-2, 2), st.floats(allow_infinity=False), st.just(np.nan)),
        fill=st.nothing(),
    ),
    demean=st.booleans(),
    standardize=st.booleans(),
    missing=st.sampled_from([None, "em", "drop-periods"]),
    transform=st.sampled_from(["none", "none", "diff"]),
)
def test_any_small_panel_gives_finite_results_or_an_input_error(X, **options):
    try:
        result = estimate(X, criteria="all", **options)
    except InputError:
        return
    json.dumps(result.to_dict(), allow_nan=False)
    assert np.isfinite(result.loadings.to_numpy()).all()
    assert "nan" not in repr(result)


def test_warnings(simulate, frame):
    assert estimate(frame).warnings == ()
    assert warns(estimate(frame, max_factors=2), "max_factors")
    assert warns(estimate(frame.cumsum(), transform="none"), "non-stationary")
    assert not warns(estimate(frame.cumsum(), transform="diff"), "non-stationary")
    assert warns(estimate(frame.T), "transposed")
    assert warns(estimate(simulate(400, 20).T), "transposed")
    assert warns(estimate(simulate(80, 60).cumsum(axis=0).T), "transposed")
    assert warns(estimate(frame + 5, demean=False), "means")
