"""How often do the panel's loadings break?"""

from factorcount.questions.breaks import automatic, breitung_eickmeier, chen_dolado_gonzalo, dating
from factorcount.questions.breaks.registries import BREAK_CRITERIA, BREAK_TESTS
from factorcount.questions.question import Question, Setting

__all__ = ["BREAKS", "automatic", "breitung_eickmeier", "chen_dolado_gonzalo", "dating"]

BREAKS = Question(
    name="breaks",
    criteria=BREAK_CRITERIA,
    companions={"Tests for a break": BREAK_TESTS},
    truth=lambda model: model.n_breaks,
    has_trials=False,
    # The Wald form has more power, and rejects too often in short panels.
    fair_settings={"chen_dolado_gonzalo_wald": Setting("chen_dolado_gonzalo", {"test": "wald"})},
)
