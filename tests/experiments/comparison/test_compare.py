import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from factorcount_experiments import compare
from factorcount_experiments.analysis.differences import Difference, Moments
from tools.false_alarms import false_alarms

GOOD, BAD = ({"use": use, "name": "mine"} for use in ("pc_star_p1", "pc_p1"))


def test_a_rerun_is_unchanged(run, command):
    run("old", extra_estimators="noise")
    run("new", extra_estimators="noise")
    status, out, _ = command("compare", "old", "new", "--exact")
    assert status == 0
    assert "1 paired" in out
    assert "Nothing changed" in out


@pytest.mark.parametrize("kept", ["everything", "tables", "summary"])
def test_worse_and_better_with_or_without_replications(run, command, kept):
    run("old", estimators=[GOOD, "er"])
    run("new", estimators=[BAD, "er"])
    if kept != "everything":
        shutil.rmtree("old/raw")
    if kept == "summary":
        for name in ("run.json", "counts.csv", "notes.csv"):
            Path("old", name).unlink()
    assert compare("old", "new").verdicts == {"mine": "worse", "er": "unchanged"}
    assert compare("new", "old").verdicts["mine"] == "better"
    status, out, _ = command("compare", "old", "new")
    assert status == 1
    assert ("1 paired" if kept == "everything" else "1 unpaired") in out
    assert "model4, gaussian, N=12, T=20" in out
    assert command("compare", "new", "old")[0] == 0


def test_another_seed_is_noise_but_not_exact(run, command):
    run("old", extra_estimators="adaptive")
    run("new", extra_estimators="adaptive", seed=1)
    status, out, _ = command("compare", "old", "new")
    assert status == 0
    assert "seed: 0 -> 1" in out
    assert compare("old", "new").verdicts["adaptive"] == "changed within noise"
    assert command("compare", "old", "new", "--exact")[0] == 1


def test_missing_cells_and_estimators_are_named(run, command):
    run("old", cells=[(12, 20), (9, 9)], estimators=["er", "gr"])
    run("new", estimators=["er"])
    status, out, _ = command("compare", "old", "new", "--exact")
    assert status == 1
    assert "only in OLD (1): model4, gaussian, N=9, T=9" in out
    assert "Estimators only in OLD (1): gr" in out


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize("new", [lambda panel: 1 / 0, lambda panel: 8], ids=["fails", "further"])
def test_failing_or_missing_by_more_is_worse(run, new, seed):
    run("old", estimators={"use": lambda panel: 5, "name": "mine"})
    run("new", estimators={"use": new, "name": "mine"}, seed=seed)
    assert compare("old", "new").worse


def test_runs_with_nothing_in_common_are_refused(run, command):
    run("old")
    run("new", cells=[(9, 9)])
    status, _, error = command("compare", "old", "new")
    assert status == 2
    assert "share no cell" in error


def test_a_summary_saved_by_a_spreadsheet_reads_the_same(run):
    run("old", extra_estimators="adaptive")
    Path("new").mkdir()
    table = pd.read_csv("old/summary.csv")
    table.to_csv("new/summary.csv", sep=";", decimal=",", encoding="utf-16", index=False)
    assert not compare("old", "new").changed


def test_shifts_match_scipy():
    x, y = np.random.default_rng(0).exponential(size=(2, 40))
    paired = Difference.paired(pd.Series(x), pd.Series(y))
    assert paired.value / paired.error == pytest.approx(stats.ttest_rel(y, x).statistic)
    unpaired = Difference.unpaired(Moments.of(x, np.ones(40)), Moments.of(y[:9], np.ones(9)))
    welch = stats.ttest_ind(y[:9], x, equal_var=False).statistic
    assert unpaired.value / unpaired.error == pytest.approx(welch)
    dealt = stats.permutation_test((y[:9], x), lambda a, b: a.mean() - b.mean(), random_state=0)
    assert unpaired.null_error == pytest.approx(dealt.null_distribution.std(), rel=0.03)


def test_unchanged_code_rarely_raises_an_alarm():
    words = "cells=[[10,30],[20,12]]", "extra_estimators=[noise]", "replications=25", "jobs=1"
    alarms, pairs = false_alarms(words, seeds=12)
    assert pairs == 132
    assert alarms <= 0.05 * pairs


def test_gains_and_losses_are_not_netted_and_the_deciding_figure_is_shown(run, command):
    cells = [(N, 20) for N in range(10, 22)]
    for out, parity in (("old", 0), ("new", 1)):
        rule = {"use": lambda panel, parity: 4 * (panel.shape[1] % 2 == parity), "parity": parity}
        run(out, estimators=[rule], cells=cells, replications=6)
    status, output, _ = command("compare", "old", "new")
    assert (status, compare("old", "new").verdicts) == (1, {"lambda": "better here, worse there"})
    assert "lambda is worse in 6 cells taken together: " in output
    assert "lambda is better in 6 cells taken together: " in output


def test_too_few_replications_are_said_to_be(run):
    for out, count in (("old", 4), ("new", 3)):
        run(out, estimators=[{"use": lambda panel, count: count, "count": count}], replications=3)
    comparison = compare("old", "new")
    assert (comparison.verdicts["lambda"], comparison.too_few) == (
        "changed within noise",
        ["lambda"],
    )
    assert "Too few replications" in str(comparison)
