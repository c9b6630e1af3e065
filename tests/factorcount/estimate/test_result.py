import dataclasses
import pickle
import subprocess
import sys

import numpy as np
import pytest

from factorcount import InputError, Spectrum, estimate, noise_variance
from factorcount.criteria import CRITERIA
from factorcount.criteria.auto import auto


@pytest.mark.parametrize("shape", [(120, 40), (40, 120), (300, 250), (250, 300)])
@pytest.mark.parametrize("dominance", [1, 1000])
def test_factors_and_loadings_against_the_svd(simulate, shape, dominance):
    X = simulate(*shape, k=2) + dominance * simulate(*shape, k=1, noise=0, seed=1)
    result = estimate(X, standardize=False, method="ic_p2")
    U, s, Vt = np.linalg.svd(X - X.mean(axis=0), full_matrices=False)
    F, L = result.factors.to_numpy(), result.loadings.to_numpy()
    np.testing.assert_allclose(abs(F), abs(U[:, :3]) * len(X) ** 0.5, atol=1e-6)
    np.testing.assert_allclose(F @ L.T, U[:, :3] * s[:3] @ Vt[:3], atol=1e-6)
    assert (L.sum(axis=0) > 0).all()
    assert result.variance_explained == pytest.approx((s[:3] ** 2).sum() / (s**2).sum())
    assert result.noise_variance == pytest.approx(noise_variance(X, 3))


@pytest.mark.parametrize("demean", [True, False])
def test_counts_are_those_of_the_criteria(simulate, demean):
    X = simulate(noise=3.5)
    Z = X - demean * X.mean(axis=0)
    Z /= np.sqrt((Z**2).sum(axis=0) / (120 - demean))
    spectrum = Spectrum.from_panel(Z, demean=demean)
    result = estimate(X, criteria="all", demean=demean, seed=5)
    assert list(result.counts) == list(CRITERIA)
    for name in set(CRITERIA) - {"auto"}:
        rng = np.random.default_rng(5)
        assert result.counts[name] == CRITERIA[name](
            spectrum=spectrum, panel=Z, max_factors=8, rng=rng
        )


def test_auto_is_the_default_and_is_capped_only_on_request(simulate):
    X = simulate(300, 120, k=11)
    result = estimate(X)
    assert (result.method, result.max_factors) == ("auto", 8)
    assert result.n_factors == auto(X - X.mean(axis=0)) > 8
    low, high = result.to_dict()["diagnosis"]["plausible"]
    assert low <= result.n_factors <= high
    assert "Plausible counts" in repr(result)
    assert estimate(X, max_factors=5).n_factors == 5
    assert estimate(X, method="er").diagnosis is None


def test_auto_is_shown_at_the_cap_only_if_it_has_one(simulate):
    X = simulate(300, 120, k=8)
    assert "\n8         auto\n8 (max)   No count below the cap: er\n" in str(
        estimate(X, criteria=["er"])
    )
    assert not any("max_factors" in warning for warning in estimate(X, criteria=[]).warnings)
    assert "sits at max_factors" in estimate(X, criteria=[], max_factors=8).warnings[0]


def test_choosing_criteria_and_their_options(frame):
    assert not {"abc", "parallel"} & set(estimate(frame).counts)
    assert set(estimate(frame, method="abc", criteria=["er"]).counts) == {"abc", "er"}
    strict = estimate(frame, method="ddpa", options={"ddpa": {"epsilon": 9}})
    assert strict.n_factors == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "pc_p"}, "Did you mean"),
        ({"criteria": ["er", "x"]}, "Unknown criterion"),
        ({"options": {"kn": {"levle": 0.1}}}, "Did you mean 'level'"),
        ({"options": {"level": 0.1}}, "options must map"),
        ({"options": {"abc": {}}}, "not among"),
        ({"max_factors": -1}, "whole number"),
        ({"max_factors": 2.5}, "whole number"),
        ({"standardize": "no"}, "True or False"),
        ({"transform": "log-diff"}, "logdiff"),
        ({"missing": "fill"}, "drop-series"),
    ],
)
def test_bad_arguments(frame, options, message):
    with pytest.raises(InputError, match=message):
        estimate(frame, **options)


def test_the_result_is_labelled_frozen_and_can_be_pickled(frame):
    result = estimate(frame)
    assert result.factors.index.equals(frame.index)
    assert result.loadings.index.equals(frame.columns)
    assert {type(count) for count in result.counts.values()} == {type(result.n_factors)} == {int}
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.n_factors = 9
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)


def test_text_and_html_say_everything_and_keep_names_as_text(frame):
    result = estimate(frame.assign(**{"<script>$x$": 1.0}), max_factors=2)
    html = result._repr_html_()
    for shown in (repr(result), html):
        assert all(part in shown for part in [*result.counts, "2 factors", "constant", "Warnings"])
    assert "&lt;script&gt;" in html
    assert "<script>" not in html
    assert "$x$" not in html


@pytest.mark.parametrize(("k", "noise", "panels"), [(3, 1, 4), (0, 1, 4), (2, 0, 2)])
def test_plot(simulate, tmp_path, k, noise, panels):
    result = estimate(simulate(k=k, noise=noise))
    figure = result.plot(tmp_path / "plot.png")
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
    assert len(figure.axes) == panels
    scree, *marks = (line for line in figure.axes[0].lines if line.get_marker() == "None")
    np.testing.assert_allclose(scree.get_ydata()[:15], 100 * result.variance_shares[:15])
    assert {mark.get_xdata()[0] - 0.5 for mark in marks} == set(result.counts.values())
    with pytest.raises(InputError, match="png"):
        result.plot(tmp_path / "plot.docx")


def test_importing_stays_light():
    code = (
        "import sys, factorcount; assert 'pandas' not in sys.modules; factorcount.estimate; "
        "assert not {'matplotlib', 'hydra', 'joblib', 'scipy.stats'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_a_pdf_has_no_type_3_font(tmp_path):
    estimate(np.random.default_rng(0).normal(size=(30, 10))).plot(tmp_path / "a.pdf")
    data = (tmp_path / "a.pdf").read_bytes()
    assert b"/CIDFontType2" in data
    assert b"/Type3" not in data
