"""A fourth question is one object and its registration."""

from factorcount.questions import QUESTIONS, Question
from factorcount.registry import Registry
from factorcount_experiments import compare, report, table


def test_a_new_question_is_run_stored_compared_and_reported(run, command, monkeypatch):
    criteria = Registry()

    @criteria.register(source="a test", assumes="nothing")
    def always_one(panel):
        return 1

    any_factor = Question(
        name="any", criteria=criteria, truth=lambda model: min(model.n_factors, 1)
    )
    monkeypatch.setitem(QUESTIONS, "any", any_factor)
    run(question="any")
    assert table("out", metric="hit_rate")["always_one"].tolist() == [1]
    assert not compare("out", "out").changed
    assert "always_one" in report("out").read_text()
    assert "always_one" in command("list")[1]


def test_a_built_in_estimator_is_called_by_the_same_rule_as_a_users(run, monkeypatch):
    criteria = Registry()

    @criteria.register(source="a test", assumes="nothing")
    def lags_oracle(panel, n_factors, n_shocks):
        return n_factors - n_shocks

    @criteria.register(source="a test", assumes="nothing", any_panel=True)
    def from_data(panel, y, level=0):
        return panel.ndim + y + level

    def cube(rng, N, T):
        return rng.normal(size=(T, N, 2)), 7, {"y": 4, "level": 1}

    question = Question(name="own", criteria=criteria, truth=lambda model: model.n_shocks)
    monkeypatch.setitem(QUESTIONS, "own", question)
    run("lags", question="own", model="bai_ng_2007_dgp1", estimators="lags_oracle", replications=2)
    assert table("lags", metric="mean").squeeze() == 6 - 2
    run("cube", question="own", model=cube, estimators="from_data", replications=2)
    assert table("cube", metric="hit_rate").squeeze() == 1
