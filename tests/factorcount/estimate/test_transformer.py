import numpy as np
import pytest

from factorcount import PanelWarning
from factorcount.sklearn import FactorPCA


def panel(k, N, T=300):
    rng = np.random.default_rng(0)
    loadings = np.linalg.qr(rng.normal(size=(N, k)))[0].T * N**0.5
    return rng.normal(size=(T, k)) @ loadings + rng.normal(size=(T, N))


def test_few_columns_lower_the_cap():
    assert FactorPCA("ed").fit(panel(3, 12)).n_components_ == 3


def test_more_factors_than_the_cap_bring_a_warning():
    with pytest.warns(PanelWarning, match="seems to have 12 factors|min_components"):
        FactorPCA("ed").fit(panel(12, 80))


def test_data_too_small_for_the_method_bring_a_warning():
    with pytest.warns(PanelWarning, match="ed cannot be used"):
        assert FactorPCA("ed").fit(panel(1, 4)).n_factors_ is None


@pytest.mark.parametrize("level", [0, 1])
def test_a_column_that_is_constant_up_to_rounding_has_no_weight(level):
    X = panel(3, 30)
    shares = np.random.default_rng(1).dirichlet(np.ones(7), len(X))
    X[:, 0] = shares.sum(axis=1) - 1 + level
    assert np.ptp(X[:, 0]) > 0
    fitted = FactorPCA().fit(X)
    np.testing.assert_allclose(fitted.transform(X + np.eye(30)[0]), fitted.transform(X), atol=1e-9)


def test_random_state_and_seed_are_one_thing():
    rng = np.random.default_rng(3)
    noise, factor = rng.normal(size=(40, 20)), rng.normal(size=(40, 1))
    panels = [noise + strength * factor for strength in np.linspace(0.1, 0.5, 25)]

    def counts(**seed):
        return [FactorPCA("parallel", **seed).fit(X).n_factors_ for X in panels]

    assert counts(random_state=1) == counts(seed=1)
    assert any(counts(random_state=other) != counts(seed=1) for other in (2, 3, 4))
    assert set(counts(random_state=np.random.RandomState(0))) == {0, 1}
