"""Count the factors in a large panel, and estimate its noise variance."""

from factorcount.errors import InputError, NotApplicableError
from factorcount.spectrum import Spectrum

__all__ = ["InputError", "NotApplicableError", "Spectrum"]
