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
