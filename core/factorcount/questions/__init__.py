"""The questions that can be asked of a panel. A new one is a folder here and an entry below.

A folder's `__init__` has its `Question`, which is all that a simulation needs. Its `answer` has the
entry point for a user's panel.
"""

from factorcount.errors import unknown
from factorcount.questions.breaks import BREAKS
from factorcount.questions.factors import FACTORS
from factorcount.questions.question import Question
from factorcount.questions.shocks import SHOCKS
from factorcount.questions.trends import TRENDS

QUESTIONS = {question.name: question for question in (FACTORS, SHOCKS, TRENDS, BREAKS)}
DEFAULT = FACTORS


def question_named(name: object) -> Question:
    if not isinstance(name, str) or name not in QUESTIONS:
        raise unknown("question", name, QUESTIONS)
    return QUESTIONS[name]
