"""How many static factors has the panel?"""

from factorcount.criteria import CRITERIA
from factorcount.criteria.auto import diagnose
from factorcount.noise import NOISE_ESTIMATORS
from factorcount_experiments.questions.question import Question, Setting
from factorcount_experiments.simulation.oracles import ORACLES

FACTORS = Question(
    name="factors",
    criteria=CRITERIA,
    companions={
        "Estimators of the noise variance": NOISE_ESTIMATORS,
        "In simulations only": ORACLES,
    },
    truth=lambda model: model.n_factors,
    trial_cap=15,  # at 8, most criteria only report the cap on real panels
    plausible=lambda X, cap, demeaned, ordered: (
        diagnose(X, cap, demeaned=demeaned, ordered=ordered).plausible
    ),
    # It imputes as many eigenvalues as its cap, so a high one blunts it.
    fair_settings={"screenot_8": Setting("screenot", cap=8)},
)
