from math import log

import numpy as np
import pytest

from factorcount import Spectrum
from factorcount.criteria import CRITERIA, pc_star_p1
from factorcount_experiments.simulation.oracles import ORACLES


def panels(N, T, n=25):
    rng = np.random.default_rng(N)
    for _ in range(n):
        loadings = rng.standard_normal((4, N)) * [[1], [0.6], [0.4], [0.3]]
        yield rng.standard_normal((T, 4)) @ loadings + rng.standard_normal((T, N))


def best(v, g):
    return np.argmin([v[m] + m * v[-1] * g for m in range(len(v))])


@pytest.mark.parametrize(("N", "T"), [(12, 60), (70, 20), (30, 30)])
@pytest.mark.parametrize("j", [1, 2, 3])
def test_counts_match_the_definitions_by_least_squares(N, T, j):
    n, c = min(N, T), N / T
    g = [(N + T) / (N * T) * log(N * T / (N + T)), (N + T) / (N * T) * log(n), log(n) / n][j - 1]
    for X in panels(N, T):
        F = np.linalg.eigh(X @ X.T).eigenvectors[:, ::-1]
        V = [((X - F[:, :m] @ (F[:, :m].T @ X)) ** 2).mean() for m in range(9)]
        s = [V[m] * N / (N - m) for m in range(9)]
        a = [N * (V[k] - V[k + 1]) / s[4] for k in range(4)]
        B = sum(ak / (ak - 1) for ak in a)
        spectrum = Spectrum.from_panel(X, demean=False)
        assert CRITERIA[f"pc_p{j}"](spectrum=spectrum) == best(V, g)
        strong = [s[m] * (1 + c * m / (N - m)) for m in range(9)]
        assert CRITERIA[f"pc_star_p{j}"](spectrum=spectrum) == best(strong, g)
        told = ORACLES[f"pc_star_p{j}_tabulated"](spectrum=spectrum, max_factors=8, n_factors=4)
        assert told == best([s[m] * (1 + c * B / (N - m)) for m in range(9)], g)


def test_with_strong_factors_the_bulk_cancels():
    stack = Spectrum.stack([Spectrum.from_panel(X) for X in panels(20, 40)])
    assert (pc_star_p1(stack, bulk=[8, 1], weights=[0.3, 0.7]) == pc_star_p1(stack)).all()


@pytest.mark.parametrize("bulk", [None, [2, 1]])
def test_estimated_spikes_find_strong_factors(bulk):
    rng = np.random.default_rng(0)
    X = rng.standard_normal((100, 3)) @ rng.standard_normal((3, 60))
    X += rng.standard_normal((100, 60)) * np.sqrt([2, 1] * 30)
    assert pc_star_p1(Spectrum.from_panel(X), spikes="estimated", bulk=bulk) == 3
