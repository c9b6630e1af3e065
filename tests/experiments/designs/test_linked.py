"""Linked noise has the covariance that its layout states."""

import numpy as np
import pytest

from factorcount import InputError
from factorcount_experiments.designs.innovations import Gaussian
from factorcount_experiments.designs.linked import LinkedModel


def covariance(**keys):
    draw = LinkedModel(factors=0, **keys).draw(np.random.default_rng(0), 30, 40_000, Gaussian())
    return np.cov(draw.panel().T)


def test_blocks_have_their_closed_form():
    expected = 2 * (0.3 * np.kron(np.eye(6), np.ones((5, 5))) + 0.7 * np.eye(30))
    assert covariance(size=5, share=0.3, theta=2, rho=0.4) == pytest.approx(expected, abs=0.06)


@pytest.mark.parametrize("layout", ["uneven_groups", "map", "network"])
def test_each_series_has_variance_one_and_most_pairs_share_nothing(layout):
    found = covariance(layout=layout, size=3, share=0.8)
    assert np.diag(found) == pytest.approx(1, abs=0.04)
    assert 0.02 < np.mean(found[np.triu_indices(30, 1)] > 0.05) < 0.4


def test_a_misspelt_layout_is_named():
    with pytest.raises(InputError, match="network"):
        LinkedModel(factors=1, layout="netwrk")
