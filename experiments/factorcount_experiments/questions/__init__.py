"""The questions that a run or a trial can ask. A new one is a file here and an entry below."""

from factorcount.errors import unknown
from factorcount_experiments.questions.factors import FACTORS
from factorcount_experiments.questions.question import Question
from factorcount_experiments.questions.shocks import SHOCKS
from factorcount_experiments.questions.trends import TRENDS

QUESTIONS = {question.name: question for question in (FACTORS, SHOCKS, TRENDS)}
DEFAULT = FACTORS


def question_named(name: object) -> Question:
    if not isinstance(name, str) or name not in QUESTIONS:
        raise unknown("question", name, QUESTIONS)
    return QUESTIONS[name]
