"""Count the factors in a large panel, and estimate its noise variance."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from factorcount.api.noise import NoiseInterval, noise_interval, noise_variance
from factorcount.errors import InputError, NotApplicableError
from factorcount.spectrum import Spectrum

if TYPE_CHECKING:
    from factorcount.api.factors import estimate
    from factorcount.api.results import FactorEstimate
    from factorcount.files import read_panel

__all__ = [
    "FactorEstimate",
    "InputError",
    "NoiseInterval",
    "NotApplicableError",
    "Spectrum",
    "estimate",
    "noise_interval",
    "noise_variance",
    "read_panel",
]

# These need pandas, which is slow to import and of no use to a simulation's workers.
_ON_FIRST_USE = {"FactorEstimate": "api.results", "estimate": "api.factors", "read_panel": "files"}


def __getattr__(name: str) -> Any:
    if name not in _ON_FIRST_USE:
        raise AttributeError(f"module 'factorcount' has no attribute {name!r}")
    return getattr(import_module(f"factorcount.{_ON_FIRST_USE[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
