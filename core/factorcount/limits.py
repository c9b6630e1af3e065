"""How many factors can be looked for in a panel of a given size."""

from numbers import Integral

from factorcount.errors import InputError, NotApplicableError
from factorcount.spectrum import Spectrum

DEFAULT_MAX_FACTORS = 8


def default_max_factors(size: int) -> int:
    """8, lowered so that two of a panel's `size` eigenvalues (of two, one) are left as noise."""
    return min(DEFAULT_MAX_FACTORS, max(size - 2, min(size - 1, 1)))


def require_eigenvalues(
    spectrum: Spectrum, count: int, *, spare: int = 1, name: str = "max_factors"
) -> None:
    """Check that `spare` eigenvalues remain once `count` are set aside."""
    if isinstance(count, bool) or not isinstance(count, Integral) or count < 0:
        raise InputError(f"{name} must be a whole number, 0 or more; got {count!r}.")
    if count + spare > spectrum.size:
        raise NotApplicableError(
            f"{name}={count} needs {count + spare} eigenvalues, but a panel with "
            f"N={spectrum.N} and T={spectrum.T} has {spectrum.size}."
        )
