"""An array is a panel as it stands, and a reading travels with its DataFrame."""

import numpy as np
import pandas as pd
import pytest

from factorcount import InputError, describe_reading, estimate, read_panel
from factorcount.record import Reading

rng = np.random.default_rng(0)
X = rng.normal(size=(120, 2)) @ rng.normal(size=(2, 20)) + rng.normal(size=(120, 20))
YEARS = np.repeat(np.arange(2001, 2011), 12)
MONTHS = np.tile(np.arange(1, 13), 10)


@pytest.mark.parametrize(
    "labels", [[YEARS], [YEARS, MONTHS], [np.arange(120)], [np.arange(1901, 2021)]]
)
def test_columns_that_date_or_count_the_rows_are_no_series(labels):
    found = estimate(np.column_stack([*labels, X]), criteria=[])
    np.testing.assert_allclose(found.panel, estimate(X, criteria=[]).panel)


def test_a_column_of_years_can_cut_a_window():
    found = estimate(np.column_stack([np.arange(1901, 2021), X]), start=1951, criteria=[])
    assert found.T == 70


def test_a_few_items_are_not_taken_for_a_long_table():
    items = np.column_stack([np.arange(100) % 5, rng.integers(5, size=(100, 3))])
    assert estimate(items, criteria=[]).panel.shape == (100, 4)


def test_three_dimensions_get_our_message_whatever_holds_them():
    class Labelled:
        shape = (30, 10, 4)

        def to_pandas(self):
            raise ValueError("cannot convert arrays with 3 dimensions")

    with pytest.raises(InputError, match=r"two dimensions.*\(30, 10, 4\)"):
        estimate(Labelled())


def test_the_reading_is_typed_and_survives_parquet(tmp_path):
    pd.DataFrame(X).add_prefix("x").assign(remark="none yet").to_csv(tmp_path / "in.csv")
    panel = read_panel(tmp_path / "in.csv")
    assert isinstance(panel.attrs["factorcount"], Reading)
    assert panel.attrs["factorcount"].dropped == [("remark", "not numbers")]
    panel.to_parquet(tmp_path / "out.parquet")
    assert describe_reading(pd.read_parquet(tmp_path / "out.parquet")) == describe_reading(panel)
