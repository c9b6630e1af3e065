"""The probes of the criteria and tests for breaks: the size of a break at which each responds."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import factorcount
from factorcount.questions import BREAKS
from factorcount.questions.breaks import laws
from factorcount.registry import Estimator
from factorcount.spectrum import Eigenvectors, Floats, Spectrum
from factorcount_experiments.designs.breaks import BreaksModel
from factorcount_experiments.designs.innovations import Gaussian
from tools.regression.panels import switches

_OPTIONS: dict[str, dict[str, Any]] = {
    "duan_bai_han": {"fitted": 3, "trim": 0.2},
    "chen_dolado_gonzalo": {"fitted": "ic_p2", "test": "wald"},
    "be_pooled": {"fitted": 2, "two_sided": True},
    "be_hac": {"fitted": 2, "restricted": True},
    "cdg_wald": {"fitted": 3, "regressand": 2, "lags": 9},
    "cdg_sup_lm": {"fitted": 3},
}


def probes(seed: int) -> dict[str, Callable[[], Any]]:
    found: dict[str, Callable[[], Any]] = {
        f"breaks, {name}": partial(_estimator, estimator, seed)
        for name, estimator in BREAKS.estimators.items()
    }
    found["breaks: laws"] = lambda: [laws.sup_p_value(np.array([3, 9, 20]), 2, 0.15)]
    found["breaks: regimes and designs"] = partial(_regimes, seed)
    return found


def _panel(seed: int, shift: float, **design: Any) -> Floats:
    model = BreaksModel(factors=2, roots=(0.6, 0.2), shift=(shift, 0), rho=0.2, **design)
    X = model.draw(np.random.default_rng(seed), 24, 90, Gaussian()).panel()
    return X - X.mean(axis=0)


def _estimator(estimator: Estimator, seed: int) -> Any:
    def answer(options: dict[str, Any], shift: float) -> Any:
        X = _panel(seed, shift)
        parts = {"panel": X, "spectrum": Spectrum.from_panel(X), "eigenvectors": Eigenvectors(X)}
        return estimator(**parts, max_factors=5, **options)

    def rounded(options: dict[str, Any], shift: float) -> Any:
        """A count; or a share of the series, in steps that are few enough to follow."""
        found = answer(options, shift)
        if not isinstance(found, dict):
            return found
        return found["count"] if "count" in found else found["share_rejected"] > 0.3

    found = []
    for options in ({}, _OPTIONS.get(estimator.name)):
        if options is not None:
            value = answer(options, 0.5)
            found.append(list(value.values()) if isinstance(value, dict) else value)
            found.append(switches(partial(rounded, options), 3, 12))
    return found


def _regimes(seed: int) -> Any:
    X = _panel(seed, 3)
    asked = factorcount.estimate_breaks(X)
    figures = asked.tests[["statistic", "p_value", "share_rejected"]]
    unasked = factorcount.estimate(X, criteria=[]).regimes
    designs: list[dict[str, Any]] = [
        {"added": 1, "growth": 2, "redraw": (0, 0.5), "scales": (1, 2)},
        {"volatility": 0.5, "noise_shares_it": True, "df": 5},
    ]
    return asked.regimes, figures, unasked, [_panel(seed, 0, **keys)[::30, 0] for keys in designs]
