"""Named outputs, from a generator and an estimator to the summary."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from factorcount import InputError
from factorcount_experiments import Results, compare, measure, report, sweep, table, versus
from factorcount_experiments.scoring.outputs import COMMON, FACTORS


def design(rng, N, T, mu=0.0):
    F = rng.normal(size=(T, 2))
    common = F @ rng.normal(size=(2, N))
    truths = {"count": 2, "factors": F, "common": common, "mu": mu, "noise_variance": 1.0}
    return common + rng.normal(size=(T, N)), truths, {"y": mu + rng.normal(size=T)}


def student(y):
    test = stats.ttest_1samp(y, 0)
    low, high = test.confidence_interval(0.9)
    return {"p_value": test.pvalue, "mu": y.mean(), "mu_low": low, "mu_high": high}


def oversized(y):
    return {"p_value": student(y)["p_value"] / 3, "mu": np.median(y)}


def values(summary, estimator):
    return summary[summary["estimator"] == estimator].set_index("metric")


def test_the_measures_of_a_t_test_are_those_of_its_theory(run):
    summary = run(model=design, estimators=[student], replications=600, **{"model.mu": 0.4})
    found = values(summary, "student")
    critical, shift = stats.t.ppf(0.975, 19), 0.4 * 20**0.5
    theory = {
        "p_value.reject_05": stats.nct.sf(critical, 19, shift),
        "mu.coverage": 0.9,
        "mu.bias": 0,
        "mu.mean": 0.4,
        "mu.rmse": 20**-0.5,
        "mu.sd": 20**-0.5,
        "mu.mae": (2 / np.pi / 20) ** 0.5,
        "mu.width": 2 * stats.t.ppf(0.95, 19) * stats.chi.mean(19) / (19 * 20) ** 0.5,
    }
    for metric, value in theory.items():
        assert abs(found.loc[metric, "value"] - value) < 3.5 * found.loc[metric, "mcse"], metric


def test_the_scores_of_arrays():
    rng = np.random.default_rng(0)
    F, estimate = rng.normal(size=(2, 30, 2))
    P = estimate @ np.linalg.inv(estimate.T @ estimate) @ estimate.T
    assert FACTORS.score(estimate, F) == pytest.approx(np.trace(F.T @ P @ F) / np.trace(F.T @ F))
    assert FACTORS.score(F @ rng.normal(size=(2, 2)), F) == pytest.approx(1)
    assert COMMON.score(F + 2, F) == pytest.approx(4)


@pytest.mark.parametrize("model", ["model4", "bai_ng_r3", "benchmark/macro_easy", design])
@pytest.mark.parametrize("cell", [(30, 90), (90, 30)])
def test_a_models_truths_belong_to_its_panel(run, model, cell):
    def oracle(panel, common, factors):
        noise = panel - common
        return {"overlap": np.vdot(noise, common) / np.vdot(common, common), "factors": common}

    found = values(run(model=model, cells=[cell], estimators=[oracle]), "oracle")
    assert abs(found.loc["overlap.mean", "value"]) < 0.05  # -1 for another panel's
    assert found.loc["factors.trace_r2", "value"] == pytest.approx(1)


def test_built_in_estimators_on_a_generator(run):
    summary = run(model=design, cells=[(60, 60)], estimators=["mle", "er"], components=True)
    assert values(summary, "mle").loc["mae", "value"] < 0.1
    found = values(summary, "er")["value"]
    assert found["factors.trace_r2"] > 0.97
    assert found["common.mse"] == pytest.approx(2 * (1 / 60 + 1 / 60), rel=0.15)  # Bai (2003)


def test_resuming_comparing_measuring_and_reporting(run, contents):
    settings = {"model": design, "estimators": [student, oversized]}
    run("whole", replications=150, **settings)
    run("resumed", replications=40, **settings)
    run("resumed", replications=150, **settings)
    assert contents("whole") == contents("resumed")
    assert not compare("whole", "resumed").changed

    duel = versus("whole", "student", "oversized", metric="mu.mae")
    assert "student" in str(duel)
    own = measure("whole", lambda estimates, truths: estimates - truths, output="mu")
    bias = Results("whole").metric("mu.bias")
    np.testing.assert_allclose(sorted(own["value"]), sorted(bias["value"]))
    assert "Coverage" in report("whole").read_text()


def test_compare_sees_a_worse_output(run):
    def shifted(y):
        return student(y + 0.5)

    run("old", model=design, estimators=[student], replications=100)
    run("new", model=design, estimators=[{"use": shifted, "name": "student"}], replications=100)
    assert "worse" in str(compare("old", "new"))


def test_size_adjustment_undoes_a_wrong_size():
    sweep(
        model=design,
        over={"model.mu": [0, 0.5]},
        cells=[(4, 20)],
        estimators=[student, oversized],
        replications=200,
        out="s",
        progress=False,
        jobs=1,
    )
    rejects = table("s", rows="mu", metric="p_value.reject_05")
    assert (rejects["oversized"] > rejects["student"]).all()
    power = table("s", rows="mu", metric="p_value.power_05", null={"mu": 0})
    pd.testing.assert_series_equal(power["oversized"], power["student"], check_names=False)
    assert power.loc[0, "student"] == pytest.approx(0.05)
    with pytest.raises(InputError, match="null"):
        table("s", rows="mu", metric="p_value.power_05")


@pytest.mark.parametrize(
    ("returned", "words"),
    [
        ({"mu_low": 0}, "mu_low without mu_high"),
        ({"p_value": 2}, "p_value, which is not between"),
        ({"factors": np.ones((3, 1))}, "factors with 3 rows"),
        ({"factor": np.ones((20, 1))}, "an array as factor"),
        ({"cuont": 2}, "Did you mean count"),
        ({"nu_low": 0, "nu_high": 1}, "no truth named nu"),
        ((1, 2), "without names"),
    ],
)
def test_a_wrong_output_is_named(run, caplog, returned, words):
    run(model=design, estimators=[{"use": lambda panel: returned, "name": "mine"}], replications=2)
    assert words in caplog.text


def test_only_an_oracle_is_told_a_truth(run):
    def peek(panel, mu):
        return {"mu": mu}

    with pytest.raises(InputError, match="Only an oracle"):
        run(model=design, estimators=[peek])
    with pytest.raises(InputError, match=r"further data of design are: y"):
        run(model=design, estimators=[{"use": lambda panel, z: 1, "name": "mine"}])


OWN = """
import numpy as np
def design(rng, N, T):
    return rng.normal(size=(T, N)), {"mu": 0.0, "b": np.zeros(2)}
def plain(panel):
    return {"mu": panel.mean()}
def sometimes(panel):
    half = 1.0 if panel.mean() < 0 else np.nan
    return plain(panel) | {"mu_low": -half, "mu_high": half, "b": np.array([0.5, half])}
def never(panel):
    return plain(panel) | {"p_value": None}
"""


def test_an_output_without_a_value_leaves_the_others(command):
    from pathlib import Path

    from factorcount_experiments import Results

    Path("own.py").write_text(OWN)
    words = "run", "model=own.py:design", "N=2", "T=3", "replications=40", "jobs=1", "--no-report"
    assert command(*words, "estimators=[own.py:plain,own.py:sometimes]", "--out", "out")[0] == 1
    rows = Results("out").summary.set_index(["estimator", "metric"])
    assert rows.loc["sometimes", "mu.bias"].equals(
        rows.loc["plain", "mu.bias"].rename(("sometimes", "mu.bias"))
    )
    (note,) = Results("out").tables.notes.itertuples()
    assert "nan as mu_low" in note.message
    failures = rows.loc["sometimes", "failures"]
    assert failures["mu.coverage"] == failures["b[2].bias"] == note.replications > 0
    assert failures["b[1].bias"] == 0
    assert command(*words, "estimators=[own.py:never]", "--out", "other")[0] == 1
