"""Parallel analysis: compare with the noise of independent series that have the same variances."""

from collections.abc import Callable
from math import ceil

import numpy as np

from factorcount.criteria.counting import leading, rank_or
from factorcount.criteria.options import Seed, check_number, check_whole, generator
from factorcount.limits import DEFAULT_MAX_FACTORS, require_eigenvalues
from factorcount.registry import CRITERIA
from factorcount.spectrum import Counts, Floats, Panel, Spectrum, as_floating, gram

_BISECTIONS = 30  # the edge is a minimum, so its error is the square of the bracket's
_ROUNDING = 1e-12  # a permutation that leaves an eigenvalue as it was must count as a tie


@CRITERIA.register(
    source="Horn 1965; Buja & Eyuboglu 1992",
    assumes="noise independent over time and across series; no dominant factor",
    slow=True,
)
def parallel(
    spectrum: Spectrum,
    panel: Panel,
    max_factors: int = DEFAULT_MAX_FACTORS,
    *,
    level: float = 0.05,
    permutations: int = 19,
    rng: Seed = 0,
) -> Counts:
    """Count the leading l_m above the upper `level` point of l_m with each series permuted.

    Horn (1965), in the permutation form of Buja and Eyuboglu (1992). l_m passes if
    (1 + the number of permuted panels that reach it) / (1 + `permutations`) <= `level`. That test
    is exact; 19 permutations are the fewest that allow 5%, and more make it less random.
    """
    rng = generator(rng)
    series = as_floating(panel).T.copy()

    def permuted() -> Panel:
        return rng.permuted(series, axis=1, out=series)

    return _against(permuted, spectrum, max_factors, level, permutations, "permutations")


@CRITERIA.register(
    source="Hong, Sheng & Dobriban 2020",
    assumes="independent, symmetric noise, whose variance may differ by series and by period",
    slow=True,
)
def signflip(
    spectrum: Spectrum,
    panel: Panel,
    max_factors: int = DEFAULT_MAX_FACTORS,
    *,
    level: float = 0.05,
    flips: int = 19,
    rng: Seed = 0,
) -> Counts:
    """Count the leading l_m above the upper `level` point of l_m with signs flipped at random.

    Hong, Sheng and Dobriban (2020). It is `parallel`, but keeps each entry's size in its place.
    """
    rng = generator(rng)
    X = as_floating(panel)

    def flipped() -> Panel:
        return X * (1 - 2 * rng.integers(2, size=X.shape, dtype=np.int8))

    return _against(flipped, spectrum, max_factors, level, flips, "flips")


def _against(
    draw: Callable[[], Panel], spectrum: Spectrum, max_factors: int, level: float, n: int, name: str
) -> Counts:
    """How many leading eigenvalues pass a Monte Carlo test against `n` panels from `draw`."""
    check_number("level", level, below=1)
    check_whole(name, n, least=ceil(1 / level - _ROUNDING) - 1)
    require_eigenvalues(spectrum, max_factors)
    allowed = int(level * (1 + n) + _ROUNDING) - 1
    observed = spectrum.eigenvalues[:max_factors] * spectrum.dof * (1 - _ROUNDING)

    count = max_factors
    reached = np.zeros(max_factors, dtype=int)
    for _ in range(n):
        if count == 0:
            break
        matrix = gram(draw())
        if not _all_below(matrix, observed[count - 1]):
            reached += np.linalg.eigvalsh(matrix)[::-1][:max_factors] >= observed
            count = int(leading(reached <= allowed))
    return rank_or(count, spectrum, max_factors)


@CRITERIA.register(
    source="Dobriban & Owen 2019",
    assumes="noise independent over time and across series; no margin for chance at its edge",
    slow=True,
)
def ddpa(
    spectrum: Spectrum,
    panel: Panel,
    max_factors: int = DEFAULT_MAX_FACTORS,
    *,
    epsilon: float = 0.0,
) -> Counts:
    """Accept factor m while l_m > (1 + `epsilon`)^2 times the noise's edge (Dobriban, Owen 2019).

    The edge is that of the Marchenko-Pastur law built from the series' variances, once the first
    m - 1 principal components have been taken out of the panel.
    """
    check_number("epsilon", epsilon, zero=True)
    require_eigenvalues(spectrum, max_factors)
    X = as_floating(panel)
    l = spectrum.eigenvalues[:max_factors]
    dof = spectrum.dof
    vectors = np.linalg.eigh(gram(X))[1][:, ::-1][:, :max_factors].T
    # Row m: the part of each series' variance that component m + 1 explains.
    if spectrum.N <= spectrum.T:
        explained = l[:, None] * abs(vectors) ** 2
    else:
        explained = abs(vectors.conj() @ X) ** 2 / dof
    variances = (abs(X) ** 2).sum(axis=0) / dof - (explained.cumsum(axis=0) - explained)
    passed = l > (1 + epsilon) ** 2 * upper_edge(variances.clip(0), dof)
    return rank_or(leading(passed), spectrum, max_factors)


def upper_edge(variances: Floats, dof: int) -> Floats:
    """The minimum of 1/v + sum_i d_i / (1 - d_i v) / dof over 0 < v < 1 / max d, for each row d."""
    top = variances.max(axis=-1, keepdims=True)
    d = np.divide(variances, top, out=np.zeros_like(variances), where=top > 0)
    v = np.full_like(top, 0.5)
    for step in 0.5 ** np.arange(2, _BISECTIONS + 2):
        rising = ((d * v / (1 - d * v)) ** 2).sum(axis=-1, keepdims=True) > dof
        v += np.where(rising, -step, step)
    return (top * (1 / v + (d / (1 - d * v)).sum(axis=-1, keepdims=True) / dof))[..., 0]


def _all_below(matrix: Panel, bound: float) -> bool:
    """Whether every eigenvalue is below `bound`, at a fraction of the cost of computing them."""
    try:
        np.linalg.cholesky(bound * np.eye(len(matrix)) - matrix)
    except np.linalg.LinAlgError:
        return False
    return True
