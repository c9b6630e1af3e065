"""Joining a board, whose rivals' answers come with the package."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from factorcount import InputError
from factorcount_experiments import challenge, table, versus
from factorcount_experiments.analysis.run import Run
from factorcount_experiments.config.plan import make_plan
from factorcount_experiments.simulation.task import simulate
from factorcount_experiments.store import answers
from factorcount_experiments.studies import challenging

MINE = """
from factorcount.criteria import er

def mine(spectrum, max_factors):
    return er(spectrum, max_factors)
"""


@pytest.mark.parametrize("board", answers.boards())
def test_the_stored_answers_are_those_of_todays_code(board):
    """If this fails, run the board again: `make literature` renews its answers."""
    stored = answers.read_answers(board)
    plan = make_plan(experiment=board)
    assert set(stored.estimators) == set(plan.code)
    assert stored.designs == [cell.design for cell in plan.cells]
    cheap = sorted(plan.cells, key=lambda cell: cell.cost)[: 2 * len(plan.cells) // 3]
    rng = np.random.default_rng(0)
    for place in rng.permutation(len(cheap))[: 30 if board == "literature" else 8]:
        cell, first = cheap[place], int(rng.integers(stored.replications))
        (found,) = simulate(plan.task(cell, range(first, first + 1)))
        assert found.traces[0] == pytest.approx(stored.traces[stored.place(cell.design), first])
        for name, outcome in found.outcomes.items():
            (row,) = stored.outcome(cell, name, range(first, first + 1)).rows
            np.testing.assert_equal(outcome.rows[0][:5], row[:5], err_msg=f"{name} in {cell}")


def test_a_newcomer_is_ranked_on_the_boards_own_draws(command):
    Path("mine.py").write_text(MINE)
    words = "challenge", "mine.py:mine", "--board", "outside", "--replications", "2"
    status, said, _ = command(*words, "--jobs", "1", "--out", "out")
    assert (status, "mine_std" in said) == (0, True)
    ranking = pd.read_csv("out/ranking.csv", index_col="estimator")
    figures = ["success_rate", "mcse", "lead", "lead_mcse"]
    assert ranking.loc["mine", figures].tolist() == ranking.loc["er", figures].tolist()
    assert versus("out", "mine_std", "er_std").difference == 0
    by_family = table("out", rows="family", where={"estimator": ["mine"]}, metric="success_rate")
    assert by_family["mine"].mean() == pytest.approx(ranking.loc["mine", "success_rate"], abs=1e-5)
    page = Path("out/README.md").read_text()
    assert "wins and loses" in page
    against_all, against_published = page.split("The whole board")[0].split("criteria alone")
    assert "| auto |" in against_all
    assert "| auto |" not in against_published
    assert Run(Path("out")).settings.replications == 2


def test_other_draws_are_refused(monkeypatch):
    stored = answers.read_answers("outside")
    other = answers.BoardAnswers(
        stored.designs, stored.estimators, stored.counts, 2 * stored.traces
    )
    monkeypatch.setattr(challenging, "read_answers", lambda board: other)
    with pytest.raises(InputError, match="not the board's"):
        challenge(lambda spectrum: 1, board="outside", replications=1, jobs=1, progress=False)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"board": "literatur"}, "literature"),
        ({"replications": 51}, "has 50"),
        ({}, "gives no count"),
    ],
)
def test_a_bad_challenge_is_refused(given, cause):
    with pytest.raises(InputError, match=cause):
        challenge("mle", **given)
