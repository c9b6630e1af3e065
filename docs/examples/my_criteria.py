"""Two criteria as a user would write them. Parameter names say what each one is given."""

import numpy as np

from factorcount import Spectrum


def largest_gap(spectrum: Spectrum, max_factors: int) -> int:
    """The count after which the eigenvalues drop furthest."""
    l = spectrum.eigenvalues[: max_factors + 1]
    return int(np.argmax(l[:-1] - l[1:])) + 1


def kaiser(panel: np.ndarray, threshold: float = 1.0) -> int:
    """How many eigenvalues of the correlation matrix exceed `threshold`."""
    return int((np.linalg.eigvalsh(np.corrcoef(panel, rowvar=False)) > threshold).sum())
