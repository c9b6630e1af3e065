"""Trials on a user's panel, and that panel as a model."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from factorcount import InputError, estimate
from factorcount.standardizing import without_units
from factorcount_experiments import compare, regenerate, trial
from factorcount_experiments.designs import surrogates
from factorcount_experiments.studies.trials import board, known


@pytest.fixture
def panel(_own_folder):
    rng = np.random.default_rng(0)
    X = rng.normal(size=(120, 2)) @ rng.normal(size=(2, 40)) + lfilter(
        [1], [1, -0.4], rng.normal(size=(120, 40)), axis=0
    )
    frame = pd.DataFrame(
        X.round(4), pd.period_range("2000-01", periods=120, freq="M", name="date")
    ).add_prefix("s")
    frame.to_csv("panel.csv")
    return frame


@pytest.mark.parametrize("how", ["roll", "groups", "phases"])
def test_scrambling_keeps_each_series_periodogram_and_ends_what_they_share(panel, how):
    Z = without_units(panel.to_numpy())
    mixed = surrogates.scrambled(np.random.default_rng(0), Z, how)
    np.testing.assert_allclose(
        abs(np.fft.rfft(mixed, axis=0)), abs(np.fft.rfft(Z, axis=0)), atol=1e-9
    )
    assert np.linalg.norm(mixed, 2) ** 2 < np.linalg.norm(Z, 2) ** 2 / 3


def test_a_planted_factor_has_its_stated_strength():
    added = surrogates.planted(np.random.default_rng(0), np.zeros((4000, 4000)), np.array([30.0]))
    assert added.var() == pytest.approx(30 / 4000, rel=0.1)


def test_the_trials_tell_a_good_criterion_from_a_poor_one(panel):
    result = trial(panel, criteria=["er", "pc_p3"], replications=15, jobs=1, progress=False)
    ours = result.table.loc["auto"]
    assert ours[["count", "planted", "nudged", "add_one", "range"]].tolist() == [2, 1, 1, 1, 1]
    assert (
        result.table["count"].to_dict()
        == estimate(panel, criteria=["er", "pc_p3"], max_factors=15).counts
    )
    assert result.table.loc["pc_p3", "mean"] < 0.5
    same = trial("panel.csv", criteria=["er", "pc_p3"], replications=15, jobs=2, progress=False)
    pd.testing.assert_frame_equal(same.replications, result.replications)
    with pytest.raises(InputError, match="8 series"):
        trial(panel.iloc[:, :5])


@pytest.mark.parametrize("question", ["shocks", "trends"])
def test_trials_of_the_other_questions(panel, question):
    X = panel.cumsum() if question == "trends" else panel
    row = trial(
        X, question=question, criteria=[], replications=10, jobs=1, progress=False
    ).table.loc["auto"]
    assert (row["count"], row["mean"] > 0.85) == (2, True)


def test_the_command_takes_the_flags_of_estimate(panel, command):
    words = (
        "trial",
        "panel.csv",
        "--start",
        "2001",
        "--criteria",
        "ed",
        "--replications",
        3,
        "--jobs",
        1,
    )
    status, output, _ = command(*words, "--out", "out", "--json")
    assert (status, json.loads(output)["T"]) == (0, 108)
    assert "--start 2001" in Path("out/report.html").read_text()
    assert Path("out/figures/trial.png").exists()
    Path("out/trial.json").unlink()
    assert "holds other results" in command(*words, "--out", "out")[2]


def test_a_panel_is_a_model_however_it_was_saved(panel, run):
    panel.to_csv("données (2).tsv", sep="\t")
    for out, file in (("a", "panel.csv"), ("b", "données (2).tsv")):
        summary = run(
            out,
            model="panel",
            model_settings={"file": file},
            cells=None,
            estimators=["auto"],
            demean=True,
        )
    assert summary.query("metric == 'hit_rate'")[["N", "T"]].to_numpy().tolist() == [[40, 120]]
    assert summary.query("metric == 'hit_rate'")["value"].item() > 0.85
    assert set(compare("a", "b").verdicts.values()) == {"unchanged"}
    assert regenerate("a", "panel", "gaussian", 40, 120, 3).shape == (120, 40)
    with pytest.raises(InputError, match="has only N=40"):
        run("c", model="panel", model_settings={"file": "panel.csv"}, cells=[(50, 50)])


def test_the_leaderboard_says_where_missing_files_come_from():
    with pytest.raises(InputError, match=r"fred_md.csv: St. Louis Fed"):
        board.run(board.listed(), Path("nowhere"), Path("out"), 2)
    panels = board.listed().values()
    assert len(panels) >= 8


def test_a_tie_has_no_winner_and_the_errors_are_binomial(panel):
    options = {"replications": 12, "jobs": 1, "progress": False}
    result = trial(panel, method="ic_p1", criteria=["ic_p2", "pc_p3", "screenot"], **options)
    assert result.table.loc[["ic_p1", "ic_p2", "pc_p3"], "tied"].tolist() == [True, True, False]
    assert "no criterion wins" in repr(result)
    assert "screenot_8" in result.table.index
    p = result.table["local"]
    np.testing.assert_allclose(result.table["local_mcse"], np.sqrt(p * (1 - p) / 11))


def test_local_factors_move_a_fifth_of_the_series():
    X = surrogates.planted_in_part(np.random.default_rng(0), np.zeros((4000, 50)), 1, ar=0.5)
    moved = X.std(axis=0)[X.any(axis=0)]
    assert (len(moved), moved.min() > 0.65, moved.max() < 1.35) == (10, True, True)


def test_the_board_of_known_counts(tmp_path):
    rng = np.random.default_rng(0)
    X = rng.normal(size=(150, 2)) @ rng.normal(size=(2, 20)) + rng.normal(size=(150, 20))
    np.save("two.npy", X)
    entry = {"what": "Two factors", "file": "two.npy", "copy": "none"}
    sets = {"right": entry | {"accepted": [2, 3]}}
    sets["wrong"] = entry | {"accepted": [5, 5]}
    known.run(sets, tmp_path, tmp_path / "out")
    page = known.report(sets, tmp_path / "out").read_text()
    assert "Of 2 data sets, auto has an accepted count in 1" in page
    assert "meets the accepted counts in 1" in page
