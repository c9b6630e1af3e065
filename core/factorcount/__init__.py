"""Count the factors, shocks or common trends in a large panel, and estimate its noise variance."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from factorcount.errors import InputError, NotApplicableError, PanelWarning
from factorcount.spectrum import Spectrum

if TYPE_CHECKING:
    from factorcount.api.noise import NoiseInterval, noise_interval, noise_variance
    from factorcount.api.reading import describe_reading, read_panel
    from factorcount.questions.breaks.answer import BreakEstimate, estimate_breaks
    from factorcount.questions.factors.answer import estimate
    from factorcount.questions.factors.result import FactorEstimate
    from factorcount.questions.factors.windows import rolling
    from factorcount.questions.shocks.answer import ShockEstimate, estimate_shocks
    from factorcount.questions.trends.answer import TrendEstimate, estimate_trends

__all__ = [
    "BreakEstimate",
    "FactorEstimate",
    "InputError",
    "NoiseInterval",
    "NotApplicableError",
    "PanelWarning",
    "ShockEstimate",
    "Spectrum",
    "TrendEstimate",
    "describe_reading",
    "estimate",
    "estimate_breaks",
    "estimate_shocks",
    "estimate_trends",
    "noise_interval",
    "noise_variance",
    "read_panel",
    "rolling",
]

# These need pandas, which is slow to import and of no use to a simulation's workers.
_ON_FIRST_USE = {
    "api.noise": ("NoiseInterval", "noise_interval", "noise_variance"),
    "questions.factors.answer": ("FactorEstimate", "estimate"),
    "questions.factors.windows": ("rolling",),
    "questions.shocks.answer": ("ShockEstimate", "estimate_shocks"),
    "questions.trends.answer": ("TrendEstimate", "estimate_trends"),
    "questions.breaks.answer": ("BreakEstimate", "estimate_breaks"),
    "api.reading": ("describe_reading", "read_panel"),
}


def __getattr__(name: str) -> Any:
    if name in ("criteria", "noise", "marchenko_pastur", "tracy_widom"):
        return import_module(f"factorcount.{name}")
    for module, names in _ON_FIRST_USE.items():
        if name in names:
            return getattr(import_module(f"factorcount.{module}"), name)
    raise AttributeError(f"module 'factorcount' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
