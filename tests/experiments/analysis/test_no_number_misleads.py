"""Each of these would otherwise be read as something that it is not."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread
from scipy import stats

from factorcount import InputError, NotApplicableError
from factorcount_experiments import Results, compare, measure, report, sweep, table, versus
from factorcount_experiments.scoring.outputs import FACTORS, FACTORS_EXPLAINED
from factorcount_experiments.scoring.statistics import cautious_share_error, size_adjusted_power

SMALL = {"N": 12, "T": 20, "jobs": 1, "progress": False, "out": "s"}


def design(rng, N, T, mu=0.0, word=""):
    return rng.normal(mu, size=(T, N)), {"mu": mu, "count": 4}


def edited(change):
    """A copy of the run in `out` that has only its summary, with that changed."""
    Path("new").mkdir(exist_ok=True)
    change(pd.read_csv("out/summary.csv")).to_csv("new/summary.csv", index=False)
    return compare("out", "new")


def tripled(metric):
    return lambda rows: rows.assign(
        value=rows["value"].mask(rows["metric"] == metric, 3 * rows["value"])
    )


@pytest.mark.parametrize(
    ("estimator", "metric", "verdict"),
    [("mle", "bias", "worse"), ("mle", "rmse", "worse"), ("pc_p1", "mean", "different")],
)
def test_compare_tests_every_metric_that_both_sides_have(run, estimator, metric, verdict):
    run(estimators=[estimator], replications=100)
    assert edited(tripled(metric)).verdicts == {estimator: verdict}
    alone = edited(
        lambda rows: tripled(metric)(rows).query("metric == @metric", local_dict={"metric": metric})
    )
    assert alone.verdicts == {estimator: verdict}


@pytest.mark.parametrize(
    ("change", "why"),
    [
        (lambda rows: tripled("bias")(rows).assign(mcse=np.nan), "no Monte Carlo error"),
        (lambda rows: rows.assign(metric="own_" + rows["metric"]), "no metric in common"),
    ],
)
def test_compare_says_what_it_could_not_test(run, change, why):
    run(estimators=["mle"])
    comparison = edited(change)
    assert comparison.verdicts == {"mle": "not compared"}
    assert comparison.worse
    assert why in str(comparison)


def test_a_summary_that_is_not_its_runs_is_not_passed(run):
    run(estimators=["mle"])
    shutil.copytree("out", "new")
    assert edited(tripled("bias")).verdicts == {"mle": "not compared"}


def seldom(panel, error):
    if panel[0, 0] > -1:
        raise error("no")
    return 4


@pytest.mark.parametrize(
    ("error", "word"), [(KeyError, "failed"), (NotApplicableError, "undefined")]
)
@pytest.mark.renders
def test_a_value_on_fewer_replications_says_so_everywhere(run, command, error, word):
    entries = [{"use": seldom, "error": error}, {"use": lambda panel: 4, "name": "always"}]
    summary = run(model=design, estimators=entries, replications=40)
    hits = summary.query("estimator == 'seldom' and metric == 'hit_rate'").iloc[0]
    n = hits["replications"]
    assert hits["value"] == 1
    assert 0 < n < 40

    assert table("out", out="t.csv")["seldom replications"].item() == n
    assert pd.read_csv("t.csv")["seldom replications"].item() == n
    assert f"1.000 [{40 - n} {word}]" in command("table", "out", "--caption", "Mine")[1]
    assert "fewer replications than were drawn" in report("out").read_text()

    assert table("out", metric="success_rate")["seldom"].item() == n / 40
    of_all = versus("out", "seldom", "always")
    assert (of_all.metric, of_all.cells["first"].item()) == ("success rate", n / 40)
    among_answers = versus("out", "seldom", "always", "hit_rate")
    assert among_answers.cells["first"].item() == 1
    assert f"[{n} of 40 replications]" in str(among_answers)


def test_unlike_sets_are_not_averaged_in_silence(run, command, caplog):
    run(cells=[(12, 20), (12, 30), (14, 20)], estimators=["er"])
    assert table("out", rows="N", mean_over="T")["er points"].tolist() == [2, 1]
    assert "1 of the 2 means are over fewer than all 2 points" in caplog.text
    assert "[1 of 2 points]" in command("table", "out", "--rows", "N", "--mean-over", "T")[1]


def test_nor_is_a_metric_from_before_an_extension(caplog):
    settings = SMALL | {"estimators": ["er"], "replications": 5}
    sweep(over={"seed": [1, 2]}, **settings)
    measure("s", lambda estimates, truths: estimates)
    sweep(over={"seed": [3]}, **settings)
    assert table("s", metric="lambda", mean_over="seed")["er points"].item() == 2
    assert "lambda is lacking in 1 of the 3 runs" in caplog.text


def test_the_error_of_a_mean_power_allows_for_the_shared_critical_value():
    def z_test(panel):
        return {"p_value": stats.norm.sf(panel[0, 0])}

    n, shifts = 300, [1.4, 1.5, 1.6, 1.7, 1.8, 1.9]
    over = {"model.mu": [0, *shifts]}
    sweep(over=over, model=design, estimators=[z_test], replications=n, **SMALL)
    options = {"null": {"mu": 0}, "where": {"mu": shifts}, "errors": True}
    mean = table("s", metric="p_value.power_05", mean_over="mu", **options)
    each = table("s", metric="p_value.power_05", **options)["z_test", "p_value.power_05 mcse"]

    rng = np.random.default_rng(0)
    means = []
    for _ in range(1000):
        null, *others = -rng.normal(np.c_[[0, *shifts]], size=(7, n))
        means.append(np.mean([size_adjusted_power(own, null, 0.05) for own in others]))
    error = mean["z_test", "p_value.power_05 mcse"].item()
    assert error > 1.7 * np.linalg.norm(each) / len(shifts), "as if they were independent"
    assert 0.6 < error / np.std(means) < 1.6


def interval(panel, half, level=None):
    ends = {"mu_low": panel[0, 0] - half, "mu_high": panel[0, 0] + half}
    return ends | ({"mu_level": level} if level else {})


@pytest.mark.parametrize("wrong", [100, 0.5])
def test_coverage_is_judged_against_its_level(run, wrong):
    for out, half in (("old", wrong), ("new", 1.96)):
        run(out, model=design, estimators={"use": interval, "half": half}, replications=500)
    assert compare("old", "new").verdicts == {"interval": "better"}
    assert compare("new", "old").verdicts == {"interval": "worse"}
    run(
        model=design,
        estimators={"use": interval, "over": {"half": [wrong, 1.96]}},
        replications=500,
    )
    assert versus("out", f"interval_half={wrong}", "interval_half=1.96").verdict == "worse"


def test_the_level_may_be_stated(run):
    entry = {"use": interval, "level": 0.5, "over": {"half": [0.6745, 1.96]}}
    run(model=design, estimators=entry, replications=200)
    found = versus("out", "interval_half=0.6745", "interval_half=1.96", "mu.coverage")
    assert found.verdict == "better"


@pytest.mark.parametrize(
    "returned",
    [
        {"mu_low": 1.0, "mu_high": -1.0},
        {"mu": np.ma.masked},
        {"mu_low": np.ma.masked, "mu_high": 1.0},
        {"factors": np.ma.masked_less(np.arange(20.0), 1)},
    ],
)
def test_reversed_ends_and_masked_values_are_failures(run, returned):
    assert set(run(estimators=lambda panel: returned, replications=3)["failures"]) == {3}


def test_only_stock_and_watsons_trace_falls_with_a_redundant_factor(run):
    F = np.linalg.qr(np.random.default_rng(0).normal(size=(30, 3)))[0]
    assert FACTORS.score(F, F[:, :2]) == pytest.approx(1)
    assert FACTORS_EXPLAINED.score(F, F[:, :2]) == pytest.approx(2 / 3)
    assert FACTORS.score(F[:, :1], F[:, :2]) == pytest.approx(1 / 2)
    assert FACTORS_EXPLAINED.score(F[:, :1], F[:, :2]) == pytest.approx(1)
    assert "factors.trace_r2_sw" in set(run(estimators=["er"], components=True)["metric"])


def test_a_share_of_one_does_not_hide_a_missed_target(run, caplog):
    run(model=design, estimators=lambda panel: 4, mcse=0.001, replications=100)
    assert "did not reach mcse=0.001" in caplog.text


def test_the_bias_of_stopping_is_stated_at_its_size(run, caplog):
    run(model=design, estimators=lambda panel: 4, mcse=0.02, replications=1000)
    assert "here by up to about 0.01" in caplog.text
    # The rule itself, on a share of 0.95 in chunks of 100.
    n = np.arange(100, 2001, 100)
    shares = np.random.default_rng(0).binomial(100, 0.95, size=(20_000, 20)).cumsum(axis=1) / n
    stop = (cautious_share_error(shares, n) < 0.02).argmax(axis=1)
    bias = shares[np.arange(len(stop)), stop].mean() - 0.95
    assert 0.001 < bias < 1 / n[stop].min()


def test_labels(run, command):
    run(estimators=[{"use": "ed", "over": {"multiple": [1, 2]}}, "er"], max_factors=5)
    with pytest.raises(InputError, match="both have the label"):
        table("out", labels={"er": "A", "ed_multiple=1": "A"})
    words = "table", "out", "--rows", "N", "--labels", "ed_multiple=2=ED, c=2", "N=12=dozen"
    header, line = command(*words)[1].splitlines()[1:]
    assert "ED, c=2" in header
    assert line.startswith("dozen")


def test_swept_text_stays_text():
    sweep(over={"model.word": ["=1+1", "plain"]}, model=design, replications=2, **SMALL)
    assert "\n'=1+1," in Path("s/summary.csv").read_text()
    assert set(Results("s").summary["model.word"]) == {"=1+1", "plain"}


@pytest.mark.renders
def test_every_figure_fits_a_page(run):
    run(cells=[(9 + k, 9 + k * 37 % 101) for k in range(80)], estimators=["er"], replications=1)
    report("out")
    for file in Path("out/figures").glob("*.png"):
        height, width, _ = imread(file).shape
        assert height <= 2400
        assert width <= 2000


def test_a_mean_over_elements_leaves_out_their_total(run):
    def two_counts(rng, N, T):
        return rng.normal(size=(T, N)), np.array([1, 2])

    run(model=two_counts, estimators=lambda panel: np.array([1, 0]), replications=3)
    assert table("out", metric="hit_rate", mean_over="element").to_numpy().tolist() == [[0.5]]


def test_loadings_are_scored_in_the_models_units(run):
    def without_noise(rng, N, T):
        L = rng.normal(size=(N, 2)) * np.geomspace(1, 100, N)[:, None]
        return rng.normal(size=(T, 2)) @ L.T, {"loadings": L}

    def components(panel):
        return {"loadings": np.linalg.svd(panel)[2][:2].T}

    summary = run(model=without_noise, estimators=components, standardize="both", replications=3)
    assert summary["value"].tolist() == pytest.approx([1, 1])


@pytest.mark.parametrize(("size", "text"), [(7e-6, "7.0e-06"), (3.14e-4, "0.00031"), (0.5, "0.5")])
def test_a_small_figure_is_not_printed_as_zero(run, command, size, text):
    estimators = [
        {"use": lambda panel, by: {"mu": by}, "name": f"f{k}", "by": k * size} for k in (1, 2)
    ]
    run(model=design, estimators=estimators, replications=3)
    assert text in command("table", "out", "--metric", "mu.rmse", "--out", "rmse.csv")[1]
    assert text in Path("rmse.csv").read_text()
    assert f"-{text}" in str(versus("out", "f1", "f2"))


def test_the_rmse_of_a_count_whose_truth_varies(run):
    def one_or_five(rng, N, T):
        return rng.normal(size=(T, N)), int(rng.choice([1, 5]))

    run(model=one_or_five, estimators=lambda panel: 3)
    assert table("out", metric="rmse").squeeze() == 2
    shutil.rmtree("out/raw")
    with pytest.raises(InputError, match="none is stored"):
        table("out", metric="rmse")


def test_estimators_keep_the_order_of_where(run):
    run(estimators=["er", "gr"], replications=2)
    assert list(table("out", where={"estimator": ["gr", "er"], "model": "model4"})) == ["gr", "er"]
