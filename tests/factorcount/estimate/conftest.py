import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def simulate():
    """A panel of k strong factors and white noise."""

    def panel(T=120, N=40, k=3, noise=1.0, seed=0):
        rng = np.random.default_rng(seed)
        return rng.normal(size=(T, k)) @ rng.normal(size=(k, N)) + noise * rng.normal(size=(T, N))

    return panel


@pytest.fixture
def frame(simulate):
    months = pd.date_range("2000-01-01", periods=120, freq="MS")
    return pd.DataFrame(simulate(), months, [f"s{j}" for j in range(40)])
