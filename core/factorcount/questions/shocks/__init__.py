"""How many common shocks drive the panel, at any lag?"""

from factorcount.dynamic import SHOCK_CRITERIA
from factorcount.dynamic.shocks.automatic import fit_shocks
from factorcount.questions.question import Question, Range, capped
from factorcount.spectrum import Floats


def _range_and_count(X: Floats, cap: int | None, *_: object) -> Range:
    fit = fit_shocks(X)
    return capped((*fit.plausible, fit.n_shocks), cap)


SHOCKS = Question(
    name="shocks",
    criteria=SHOCK_CRITERIA,
    truth=lambda model: model.n_shocks,
    plausible=_range_and_count,
)
