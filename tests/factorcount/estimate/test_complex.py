import numpy as np
import pytest

from factorcount import InputError, estimate


def panel(T, N, noise=1.0):
    rng = np.random.default_rng(0)
    F, L, e = (rng.normal(size=(*shape, 2)) @ [1, 1j] for shape in ((T, 3), (3, N), (T, N)))
    return F @ L + noise * e + 5j


@pytest.mark.parametrize("shape", [(100, 40), (40, 100), (230, 210)])
@pytest.mark.parametrize("standardize", [True, False])
def test_counts_and_components_of_a_complex_panel(shape, standardize):
    X = panel(*shape)
    result = estimate(X, standardize=standardize)
    assert result.n_factors == result.counts["pc_star_p1"] == 3
    Z = (X - X.mean(axis=0)) / (X.std(axis=0, ddof=1) if standardize else 1)
    U, s, V = np.linalg.svd(Z, full_matrices=False)
    np.testing.assert_allclose(
        result.factors @ result.loadings.T, U[:, :3] * s[:3] @ V[:3], atol=1e-8
    )
    assert "3 factors" in repr(result)


def test_awkward_complex_panels():
    X = panel(60, 20)
    assert estimate(panel(60, 20, noise=0)).n_factors == 3
    assert estimate(np.c_[X * 1e200, np.full(60, 1j)]).dropped == {20: "constant"}
    with pytest.raises(InputError, match="repeat"):
        estimate(np.c_[X, 2j * X[:, 0]])
    with pytest.raises(InputError, match="do not apply"):
        estimate(X, transform="diff")
