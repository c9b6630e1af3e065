"""The time and memory of `estimate`."""

import tracemalloc
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from factorcount import estimate
from factorcount.presentation.document import Table
from factorcount.spectrum import Floats, gram
from factorcount_experiments.designs.general import GeneralModel
from factorcount_experiments.designs.innovations import Gaussian
from tools.speed.timing import side_by_side

_WHITE = GeneralModel(strong=(1, 1, 1))
_LINKED = GeneralModel(strong=(1, 1, 1), ar_max=0.8, neighbour_correlation=0.5)
_ONE = partial(estimate, method="pc_star_p1", criteria=[])
# T and N: two large panels, then FRED-MD's size, with ten times its series, and its periods.
_SIZES = (1000, 2000), (250, 20_000), (600, 124), (600, 1240), (6000, 124)


def costs() -> Table:
    """On one thread, in units of one Gram matrix and `eigvalsh`, and in copies of the panel."""
    rows = []
    with threadpool_limits(1):
        for T, N in _SIZES:
            for noise, model in {"white": _WHITE, "linked": _LINKED}.items():
                X = model.draw(np.random.default_rng(0), N, T, Gaussian()).panel()
                calls = (partial(call, X) for call in (_decompose, estimate, _ONE))
                unit, whole, one = side_by_side(*calls)
                figures = (f"{x:.1f}" for x in (whole / unit, _peak(X) / X.nbytes, one / unit))
                rows.append([noise, f"{T:,}", f"{N:,}", f"{whole:.2f}", *figures])
    header = ["noise", "T", "N", "seconds", "units", "copies", "units, one criterion"]
    return Table(header, rows, "`estimate` with its defaults")


def against_statsmodels(T: int = 1000, N: int = 2000) -> Table:
    """With all the machine's threads."""
    from statsmodels.multivariate.pca import PCA  # a development dependency

    X = _WHITE.draw(np.random.default_rng(0), N, T, Gaussian()).panel()
    calls = {
        "statsmodels PCA(ncomp=8)": partial(PCA, X, ncomp=8),
        "estimate, pc_star_p1 alone": partial(_ONE, X),
        "estimate, with its defaults": partial(estimate, X),
    }
    times = side_by_side(*calls.values())
    rows = [[name, f"{t:.2f}", f"{times[0] / t:.1f}"] for name, t in zip(calls, times, strict=True)]
    return Table(["call", "seconds", "speed-up"], rows, f"One panel, T={T} and N={N}")


def _decompose(X: Floats) -> None:
    np.linalg.eigvalsh(gram(X))


def _peak(X: Floats) -> int:
    """The most bytes that arrays take at once, beyond the panel itself."""
    tracemalloc.start()
    try:
        estimate(X)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
