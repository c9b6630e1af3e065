"""How many common stochastic trends has a panel in levels?"""

from factorcount.dynamic import TREND_CRITERIA
from factorcount.dynamic.trends.automatic import fit_trends
from factorcount.questions.question import Question, Range, Setting, capped
from factorcount.spectrum import Floats


def _range_and_count(X: Floats, cap: int | None, *_: object) -> Range:
    fit = fit_trends(X)
    return capped((*fit.plausible, fit.n_trends), cap)


TRENDS = Question(
    name="trends",
    criteria=TREND_CRITERIA,
    truth=lambda model: model.n_trends,
    in_levels=True,
    planted_ar=0.0,  # what is planted in the changes is a random walk's steps
    plausible=_range_and_count,
    # Allowing for drifts costs power where there are none.
    fair_settings={
        "mq_c_no_trend": Setting("mq_c", {"trend": False}),
        "mq_f_no_trend": Setting("mq_f", {"trend": False}),
    },
)
