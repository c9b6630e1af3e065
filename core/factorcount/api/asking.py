"""The one path from a user's panel to the answer to any question."""

from collections.abc import Callable, Iterable
from dataclasses import fields
from typing import Any, TypeVar

from factorcount.api.counting import Options, request
from factorcount.api.intake import Preparation, prepare, within_memory
from factorcount.preparation.levels import in_levels
from factorcount.preparation.pipeline import Transform
from factorcount.questions.question import Question

Result = TypeVar("Result")


def ask(
    question: Question,
    answer: Callable[..., Result],
    /,
    *,
    X: Any,
    method: str,
    criteria: str | Iterable[str] | None,
    options: Options | None,
    max_factors: int | None,
    **arguments: Any,
) -> Result:
    """Check the arguments, prepare the panel, and return ``answer(data, record, asked, ...)``.

    Those of `arguments` that `Preparation` does not take are the question's own, and are passed on.
    """
    of_preparation = arguments.keys() & {field.name for field in fields(Preparation)}
    how = preparation_for(question, **{name: arguments.pop(name) for name in of_preparation})
    asked = request(question.criteria, method, criteria, options, max_factors, how.seed)
    with within_memory(X):
        panel = in_levels(X) if question.in_levels and how.transform == "none" else X
        data, record = prepare(panel, how, with_auto="auto" in asked.names)
        return answer(data, record, asked, **arguments)


def preparation_for(question: Question, transform: Transform = "auto", **given: Any) -> Preparation:
    """A question about levels is never differenced unasked."""
    is_left_alone = question.in_levels and transform == "auto"
    return Preparation(transform="none" if is_left_alone else transform, **given)
