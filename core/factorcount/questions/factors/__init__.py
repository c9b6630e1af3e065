"""How many static factors has the panel?"""

from factorcount.criteria import CRITERIA
from factorcount.criteria.auto.fitting import decision_of, fit_panel
from factorcount.noise import NOISE_ESTIMATORS
from factorcount.questions.question import Question, Range, Setting, capped
from factorcount.registry import ORACLES
from factorcount.spectrum import Floats


def _range_and_count(X: Floats, cap: int | None, demeaned: bool, ordered: bool | None) -> Range:
    decision = decision_of(fit_panel(X, demeaned, ordered))
    return capped((*decision.plausible, decision.count), cap)


FACTORS = Question(
    name="factors",
    criteria=CRITERIA,
    companions={
        "Estimators of the noise variance": NOISE_ESTIMATORS,
        "In simulations only": ORACLES,
    },
    truth=lambda model: model.n_factors,
    trial_cap=15,  # at 8, most criteria only report the cap on real panels
    plausible=_range_and_count,
    # It imputes as many eigenvalues as its cap, so a high one blunts it.
    fair_settings={"screenot_8": Setting("screenot", cap=8)},
)
