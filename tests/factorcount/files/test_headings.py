"""Numbers that label a table are told from its values, on either side and under any name."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from factorcount import read_panel
from factorcount.cells.dates import show

FOLDER = Path(__file__).parent / "structure"
X = np.random.default_rng(0).normal(20, 3, size=(24, 6)).round(2)
NAMES = ["oak", "elm", "ash", "fir", "yew", "lime"]
MONTHS = pd.period_range("2015-01", periods=24, freq="M")


def text(rows):
    return "\n".join(",".join(map(str, row)) for row in rows)


def warnings_of(panel):
    return [words for words in panel.attrs["factorcount"].warnings if "was transposed" not in words]


@pytest.mark.parametrize(
    ("file", "shape", "corners", "ends"),
    [
        ("numbered_columns.xlsx", (24, 7), [48.91, 38.12], ["1998-99", "2021-22"]),
        ("meeting_dates.csv", (100, 10), [-0.42, 1.1], None),
        ("time_vector.mat", (48, 8), [-0.53, 0.4], ["1995Q1", "2006Q4"]),
        ("keys_above_quarters.csv", (16, 60), [48.23, 49.59], ["2011Q1", "2014Q4"]),
    ],
)
def test_case(file, shape, corners, ends):
    panel = read_panel(FOLDER / file)
    assert panel.shape == shape
    assert [panel.iloc[0, 0], panel.iloc[-1, -1]] == corners
    assert ends is None or [show(period) for period in panel.index[[0, -1]]] == ends
    assert not warnings_of(panel)


@pytest.mark.parametrize("spelling", ["{}", "({})", "[{}]", "{}.0", "-{}"])
@pytest.mark.parametrize("corner", [None, "", "A"])
@pytest.mark.parametrize("labels", [list(MONTHS), list(range(1990, 2014))], ids=["months", "years"])
@pytest.mark.parametrize("across", [False, True])
def test_a_row_of_column_numbers_is_part_of_the_header(read, spelling, corner, labels, across):
    rows = [["when", *NAMES], *([label, *x] for label, x in zip(labels, X, strict=True))]
    if across:
        rows = list(zip(*rows, strict=True))
    numbers = [spelling.format(j + 1) for j in range(len(rows[0]))]
    rows.insert(1, numbers if corner is None else [corner, *numbers[:-1]])
    panel = read(text(rows))
    np.testing.assert_array_equal(panel, X)
    assert (list(panel.columns), str(panel.index[0])) == (NAMES, str(labels[0]))
    assert not warnings_of(panel)


def test_answers_that_happen_to_count_stay_data(read):
    answers = np.random.default_rng(0).integers(1, 7, size=(40, 6))
    answers[0] = range(1, 7)
    np.testing.assert_array_equal(read(text([NAMES, *answers])), answers)


@pytest.mark.parametrize("spell", ["{}{}", "{}0{}", "{}.{}", "{}Q{}"])
@pytest.mark.parametrize("keys", [range(700, 940, 10), [91 * k % 53 + 5000 for k in range(24)]])
def test_a_row_of_keys_above_the_quarters(read, spell, keys):
    quarters = [spell.format(2011 + t // 4, t % 4 + 1) for t in range(24)]
    rows = [["key", *keys], ["tree", *quarters], *zip(NAMES, *X, strict=True)]
    panel = read(text(rows))
    np.testing.assert_array_equal(panel, X)
    assert str(panel.index[-1]) == "2016Q4"


@pytest.mark.parametrize("seed", range(20))
def test_series_that_start_late_among_irregular_dates_have_no_other_frequency(read, seed):
    rng = np.random.default_rng(seed)
    days = pd.Timestamp("2001-01-04") + pd.to_timedelta(rng.integers(7, 75, 60).cumsum(), "D")
    table = pd.DataFrame(rng.normal(size=(60, 6)).round(2), days, NAMES)
    table.iloc[:40, 4] = table.iloc[:52, 5] = np.nan
    assert not warnings_of(read(table.to_csv()))
    assert read(table.stack().dropna().to_csv()).shape == table.shape


@pytest.mark.parametrize(
    "vector",
    [
        2015 + np.arange(24) / 12,
        MONTHS.strftime("%Y%m").astype(int).to_numpy(),
        MONTHS.to_timestamp().map(pd.Timestamp.toordinal).to_numpy() + 366,
        MONTHS.strftime("%d-%b-%Y").to_numpy(dtype=object),
    ],
    ids=["years", "digits", "days", "text"],
)
def test_a_matlab_vector_of_dates_under_any_name(tmp_path, vector):
    savemat(tmp_path / "a.mat", {"weights": X[:, 0], "Y": X, "v": vector})
    panel = read_panel(tmp_path / "a.mat")
    np.testing.assert_array_equal(panel, X)
    assert list(panel.index.strftime("%Y-%m")) == list(MONTHS.strftime("%Y-%m"))
    assert panel.attrs["factorcount"].numbers["other tables"] == 24


@pytest.mark.parametrize("step", [1, -1])
def test_a_month_whose_name_is_unknown_is_no_total(read, step):
    swedish = (
        "januari februari mars april maj juni juli augusti september oktober november december"
    )
    rows = [[2015 + t // 12, swedish.split()[t % 12], *X[t]] for t in range(24)]
    panel = read(text([["", "", *NAMES], *rows[::step]]), keep=NAMES[:3])
    np.testing.assert_array_equal(panel, X[:, :3])
    assert list(panel.index) == list(MONTHS)


@pytest.mark.parametrize(
    "name", ["\u00b0C \u00b5g/m\u00b3", "Na\u00eb G\u00e2t\u00ee", "m\ufffdnner"]
)
def test_valid_utf8_is_never_taken_for_a_code_page(read, name):
    assert read(text([[name, *NAMES[1:]], *X])).columns[0] == name
