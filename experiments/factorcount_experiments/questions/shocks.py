"""How many common shocks drive the panel, at any lag?"""

from factorcount.dynamic import SHOCK_CRITERIA
from factorcount.dynamic.shocks.automatic import fit_shocks
from factorcount_experiments.questions.question import Question, capped

SHOCKS = Question(
    name="shocks",
    criteria=SHOCK_CRITERIA,
    truth=lambda model: model.n_shocks,
    plausible=lambda X, cap, *_: capped(fit_shocks(X).plausible, cap),
)
