import numpy as np
import pandas as pd
import pytest

from factorcount import read_panel


@pytest.fixture
def truth():
    """Thirty months of six series, one of them in thousands, with one gap."""
    X = np.random.default_rng(0).normal(size=(30, 6))
    X[:, 0] = 5000 + 900 * X[:, 0]
    X[4, 2] = np.nan
    index = pd.date_range("1998-11-30", periods=30, freq="ME", name="date")
    return pd.DataFrame(X.round(4), index, ["Österreich", "NA", "Côte d'Ivoire", "T", "ID", "US"])


@pytest.fixture
def read(tmp_path):
    """Write text or bytes to a file, and read it as a panel."""

    def write_and_read(content, name="panel.csv", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_panel(path, **options)

    return write_and_read


@pytest.fixture
def check(truth):
    """Assert that a panel has the true values, and unless told otherwise the names and months."""

    def same(panel, names=True, months=True):
        np.testing.assert_allclose(panel.to_numpy(), truth.to_numpy(), rtol=1e-12)
        if names:
            assert list(panel.columns) == list(truth.columns)
        if months:
            assert list(panel.index.strftime("%Y-%m")) == list(truth.index.strftime("%Y-%m"))

    return same
