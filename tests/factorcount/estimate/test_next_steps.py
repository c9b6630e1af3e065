"""A fixed count, the saved tables, and rolling windows."""

import numpy as np
import pandas as pd
import pytest

from factorcount import InputError, PanelWarning, estimate, rolling


@pytest.mark.parametrize("k", [0, 2, 5])
def test_a_fixed_count_gives_the_truncated_singular_value_decomposition(frame, k, tmp_path):
    result = estimate(frame, n_factors=k)
    U, s, V = np.linalg.svd((frame - frame.mean()) / frame.std(), full_matrices=False)
    np.testing.assert_allclose(result.residuals, U[:, k:] * s[k:] @ V[k:], atol=1e-9)
    assert (result.n_factors, result.method) == (k, "fixed")
    assert result.counts == estimate(frame).counts
    assert any("outside" in warning for warning in result.warnings)
    assert repr(result).startswith(f"{k} factors (fixed)")
    assert "fixed by the user" in result.to_html()


@pytest.mark.parametrize("k", [-1, 2.5, True, 500])
def test_a_bad_fixed_count_is_named(frame, k):
    with pytest.raises(InputError, match="n_factors"):
        estimate(frame, n_factors=k)


def test_the_saved_tables_add_up_and_names_stay_text(frame, tmp_path):
    frame = frame.rename(columns={frame.columns[0]: "=1+1"})
    paths = estimate(frame, standardize=False).save(tmp_path / "new")
    factors, loadings, residuals = (pd.read_csv(path, index_col=0) for path in paths)
    rebuilt = factors.to_numpy() @ loadings.to_numpy().T + residuals.to_numpy()
    np.testing.assert_allclose(rebuilt, frame - frame.mean(), atol=1e-9)
    assert loadings.index[0] == residuals.columns[0] == "'=1+1"


@pytest.fixture
def broken():
    rng = np.random.default_rng(0)
    F = rng.normal(size=(240, 3))
    F[:120, 1:] = 0
    X = F @ rng.normal(size=(3, 40)) + rng.normal(size=(240, 40))
    return pd.DataFrame(X, pd.period_range("2000-01", periods=240, freq="M"))


def test_rolling_shows_a_break_and_each_row_is_that_windows_estimate(broken, tmp_path):
    broken.iloc[:100, 0] = np.nan  # a series that starts late
    counts = rolling(broken, 60, step=60)
    assert counts["count"].tolist() == [1, 1, 3, 3]
    assert list(counts.index.astype(str)) == ["2004-12", "2009-12", "2014-12", "2019-12"]
    window = estimate(broken, start="2005-01", end="2009-12")
    assert counts.iloc[1].tolist() == [window.n_factors, *window.plausible]
    line = counts.plot(tmp_path / "rolling.png").axes[0].lines[0]
    assert list(line.get_ydata()) == [1, 1, 3, 3]


def test_rolling_differences_once_and_says_what_it_cannot_count(broken):
    assert len(rolling(broken.cumsum(), 239, transform="diff", method="ic_p2")) == 1
    broken.iloc[:60] = np.nan
    with pytest.warns(PanelWarning, match="1 window could not"):
        assert rolling(broken, 60, 60)["count"].isna().tolist() == [True, False, False, False]
    with pytest.raises(InputError, match="longer than"):
        rolling(broken, 241)


@pytest.mark.parametrize(
    "how", [{}, {"standardize": False}, {"demean": False}, {"missing": "em"}, {"transform": "diff"}]
)
def test_the_saved_files_project_a_period(frame, tmp_path, how):
    X = 100 + frame * np.arange(1, frame.shape[1] + 1)
    X.insert(3, "constant", 1.0)
    if "missing" in how:
        X.iloc[:20, 0] = np.nan
    found = estimate(X, n_factors=3, criteria=[], **how)
    found.save(tmp_path)
    scaling, L = (pd.read_csv(tmp_path / f"{n}.csv", index_col=0) for n in ("scaling", "loadings"))
    last = (X.diff() if "transform" in how else X).iloc[-1][scaling.index]
    projected = np.linalg.lstsq(L, (last - scaling["mean"]) / scaling["scale"])[0]
    np.testing.assert_allclose(projected, found.factors.iloc[-1], atol=1e-7)


def test_a_factor_that_a_few_periods_make_is_said_to_be(frame):
    assert estimate(frame, criteria=[]).few_periods == {}
    X = frame.copy()
    X.iloc[[50, 51]] += np.outer([30, -25], np.random.default_rng(5).normal(size=X.shape[1]))
    found = estimate(X, n_factors=4, criteria=[])
    assert found.few_periods == {"F1": (X.index[50],)}
    assert "Most of factor F1 lies in 1 period" in " ".join(found.warnings)
    assert "Mostly " in repr(found)
