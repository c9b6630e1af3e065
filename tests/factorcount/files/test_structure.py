"""A table is read by its structure, in any language; and the user can state its layout."""

import gzip
import json
import tracemalloc
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from factorcount import InputError, PanelWarning, estimate, read_panel
from factorcount.cells.dates import show
from factorcount.reading import size

FOLDER = Path(__file__).parent / "structure"
CASES = [case for case in json.loads((FOLDER / "cases.json").read_text()) if "cells" in case]
X = np.random.default_rng(0).normal(20, 3, size=(24, 9)).round(2)
NAMES = ["oak", "elm", "ash", "fir", "yew", "lime", "pine", "box", "bay"]


def text(rows):
    return "\n".join(",".join(map(str, row)) for row in rows)


def quietly(read, content, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("error", PanelWarning)
        return read(content, **options)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_case(case):
    options = {"value_column": case["args"][1]} if case["args"] else {}
    panel = read_panel(FOLDER / case["file"], **options)
    assert panel.shape == (case["n_periods"], case["n_series"])
    assert [panel.iloc[0, 0], panel.iloc[-1, -1]] == pytest.approx(list(case["cells"].values()))
    if "first_period" in case:
        ends = show(panel.index[0]), show(panel.index[-1])
        assert ends == (case["first_period"], case["last_period"])
    if "n_factors" in case:
        assert estimate(panel, criteria=[], transform="none").n_factors == case["n_factors"]


@pytest.mark.parametrize(
    ("file", "first", "last"),
    [
        ("filler_row_as_names.csv", "0.5", "8.0"),
        ("currency_row_as_names.csv", "unit_a", "unit_p"),
        ("era_dates_shift_jis.csv", "1\u5e74", "16\u5e74"),
    ],
)
def test_the_names_of_a_case(file, first, last):
    assert list(read_panel(FOLDER / file).columns[[0, -1]]) == [first, last]


def test_the_cases_in_other_formats():
    plain, midnight, big = (
        read_panel(FOLDER / f"r_{name}.rds") for name in ("ascii", "local_midnight", "integer64")
    )
    assert list(plain.index) == list(pd.date_range("2000-01-01", "2003-12-01", freq="MS"))
    pd.testing.assert_frame_equal(plain, midnight)
    np.testing.assert_allclose(big.iloc[:, :6], plain)
    assert big["big"].between(1e9, 1e11).all()
    merged = read_panel(FOLDER / "merged_names_long.xlsx")
    rows = pd.read_excel(FOLDER / "merged_names_long.xlsx", engine="calamine")
    np.testing.assert_allclose(merged, rows.iloc[:, -1].to_numpy().reshape(6, 48).T)
    assert (show(merged.index[0]), show(merged.index[-1])) == ("1970", "2017")
    with pytest.raises(InputError, match=r"NetCDF.*CSV"):
        read_panel(FOLDER / "netcdf_called_utf16.nc")


def test_a_bound_is_warned_of_in_python_and_can_be_a_gap():
    with pytest.warns(PanelWarning, match=r"'<1'.*--na-value"):
        read_panel(FOLDER / "less_than_one.csv")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert read_panel(FOLDER / "less_than_one.csv", na_values="<1")["unit_c"].count() == 14


WORDS = st.text("bgjlvz\u0436\u03bb\u671f\ub144\u0e1b", min_size=2, max_size=5)


@st.composite
def calendars(draw):
    """Twenty-four periods' labels, in an invented language."""
    a, b = draw(WORDS), draw(WORDS)
    year = draw(st.sampled_from([1394, 1961, 1999, 2010, 2540]))
    kind = draw(st.sampled_from(["years", "quarters", "months", "months first", "words"]))
    if kind == "years":
        return [f"{a}{year + t}{b}" for t in range(24)]
    if kind == "quarters":
        return [f"{year + t // 4}{a} {t % 4 + 1}{b}" for t in range(24)]
    if kind == "months":
        return [f"{a} {year + t // 12} {b} {t % 12 + 1}" for t in range(24)]
    if kind == "months first":
        return [f"{t % 12 + 1}{a}{year + t // 12}" for t in range(24)]
    months = draw(st.lists(WORDS, min_size=12, max_size=12, unique=True))
    return [f"{months[t % 12]} {year + t // 12}" for t in range(24)]


@settings(max_examples=120, deadline=None, derandomize=True)
@given(calendars(), WORDS, st.sampled_from(["down", "across", "long"]), st.booleans())
def test_invented_labels_are_read_back(tmp_path_factory, labels, corner, layout, newest_first):
    periods = list(zip(labels, X, strict=True))[:: -1 if newest_first else 1]
    rows = [[corner, *NAMES], *([label, *values] for label, values in periods)]
    if layout == "across":
        rows = zip(*rows, strict=True)
    elif layout == "long":
        cells = ([n, label, x[j]] for j, n in enumerate(NAMES) for label, x in periods)
        rows = [["tree", corner, "height"], *cells]
    path = tmp_path_factory.mktemp("invented") / "panel.csv"
    path.write_text(text(rows), encoding="utf-8")
    panel = read_panel(path)
    assert list(panel.columns) == NAMES
    np.testing.assert_allclose(panel, X)


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.lists(WORDS, min_size=12, max_size=12, unique=True), st.booleans())
def test_a_cycle_of_invented_months_under_its_year(tmp_path_factory, months, written_once):
    years = ["" if written_once and t % 12 else 2001 + t // 12 for t in range(24)]
    rows = [["", "", *NAMES], *([years[t], months[t % 12], *X[t]] for t in range(24))]
    path = tmp_path_factory.mktemp("cycle") / "panel.csv"
    for table in (rows, zip(*rows, strict=True)):
        path.write_text(text(table), encoding="utf-8")
        np.testing.assert_allclose(read_panel(path), X)


def test_labels_that_are_no_dates_work_with_a_window():
    panel = read_panel(FOLDER / "fiscal_years_down.csv")
    for start, end in (("1990-91", "2009-10"), (1990, 2009)):
        periods = estimate(panel, start=start, end=end, criteria=[]).factors.index
        assert (periods[0], periods[-1]) == ("1990-91", "2009-10")
    with pytest.raises(InputError, match="not among the periods"):
        estimate(panel, start="1950")


def test_serial_numbers_become_dates_only_on_evidence(read):
    def index(name, numbers):
        return read(
            text([[name, *NAMES], *([n, *x] for n, x in zip(numbers, X, strict=True))])
        ).index

    trading = (pd.bdate_range("2020-01-06", periods=24) - pd.Timestamp("1899-12-30")).days
    assert index("no", range(43836, 43860))[0] == 43836
    assert show(index("date", range(43836, 43860))[0]) == "2020-01-06"
    assert show(index("", trading)[0]) == "2020-01-06"


def test_a_guess_is_said_and_the_flags_settle_it(read):
    people = [f"{a}{b}" for a in "wxyz" for b in "klmnop"]
    content = text([["", *NAMES], *([n, *x] for n, x in zip(people, X, strict=True))])
    with pytest.warns(PanelWarning, match=r"which side.*--transpose"):
        read(content)
    np.testing.assert_allclose(quietly(read, content, transpose="never"), X)
    np.testing.assert_allclose(quietly(read, content, transpose=True), X.T)
    quietly(read, text([NAMES, *X]))
    quietly(read, text([["year", *NAMES], *([2000 + t, *x] for t, x in enumerate(X))]))


@pytest.mark.parametrize("header_rows", [0, 1, 3])
@pytest.mark.parametrize("label_columns", [0, 1, 2])
@pytest.mark.parametrize("transpose", [True, "never"])
@pytest.mark.parametrize("title", [[], [["A table of trees"]]])
def test_any_rectangle_is_read_once_its_layout_is_stated(
    read, header_rows, label_columns, transpose, title
):
    rng = np.random.default_rng(1)
    cells = rng.normal(20, 3, size=(24 + header_rows, 9 + label_columns)).round(3)
    cells[header_rows:, label_columns:] = X
    layout = {"header_rows": header_rows, "label_columns": label_columns, "transpose": transpose}
    panel = read(text([*title, *cells]), **layout)
    np.testing.assert_allclose(panel, X.T if transpose is True else X)


def test_a_refusal_names_its_way_out(read):
    labels = [f"2001-{month:02}" for month in range(1, 13)]
    labels[5] = "the sixth month"
    content = text([["date", *NAMES], *([n, *x] for n, x in zip(labels, X, strict=False))])
    with pytest.raises(InputError, match="--label-columns"):
        read(content)
    assert list(read(content, label_columns=1).index) == labels


def test_the_result_is_checked(read):
    dated = [[2000 + t, *x] for t, x in enumerate(X)]
    with pytest.warns(PanelWarning, match="serial may count"):
        read(text([["year", *NAMES, "serial"], *([*r, 10 * t] for t, r in enumerate(dated))]))
    with pytest.warns(PanelWarning, match="as a header's do"):
        read(text([NAMES, range(400, 445, 5), *X]))
    with pytest.warns(PanelWarning, match=r"oak \(2\) is far larger"):
        read(text([["year", *NAMES, "oak"], *([*row, 1e6 * row[2]] for row in dated)]))


def test_a_series_that_is_constant_up_to_rounding_is_dropped():
    shares = np.random.default_rng(0).dirichlet(np.ones(9), 24)
    for total in (shares.sum(axis=1), shares.astype("float32").sum(axis=1)):
        assert np.ptp(total) > 0
        assert estimate(np.column_stack([X, total])).dropped == {9: "constant"}


def test_too_many_cells_are_refused_before_they_are_split(read, monkeypatch):
    monkeypatch.setattr(size, "MAX_VALUES", 5_000_000)
    packed = gzip.compress((b"1," * 999 + b"1\n") * 6000)
    tracemalloc.start()
    with pytest.raises(InputError, match="too large"):
        read(packed, name="large.csv.gz")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 80e6, "a list of the cells alone would take 48 MB more"


def test_an_npz_file_is_a_set_of_tables(tmp_path):
    np.savez(tmp_path / "both.npz", first=X, second=2 * X, notes=np.arange(3))
    np.testing.assert_allclose(read_panel(tmp_path / "both.npz", table="second"), 2 * X)


def test_several_columns_can_say_when(read):
    rows = [
        [2020 + t // 12, t % 12 + 30, n, X[t, j]] for t in range(24) for j, n in enumerate(NAMES)
    ]
    content = text([["Jahr", "KW", "Baum", "Wert"], *rows])
    with pytest.raises(InputError, match="--date-column for each part"):
        read(content, series_column="Baum")
    np.testing.assert_allclose(read(content, date_column=["Jahr", "KW"]), X)
    days = text([["year", "month", "date", *NAMES], *([2020, 2, t + 1, *X[t]] for t in range(24))])
    assert show(read(days).index[-1]) == "2020-02-24"


def test_unnamed_years_of_a_wide_long_table_and_a_title_with_separators(read):
    rows = [[2000 + t, n, *X[t, j] + np.arange(5)] for t in range(24) for j, n in enumerate(NAMES)]
    content = text([["", "", *"vwxyz"], *rows])
    np.testing.assert_allclose(read(content, value_column="v"), X)
    titled = [["Trees", " by year", " by kind"], ["", "", "oak", "elm"]]
    rows = [[2000 + t // 12, f"M{t % 12 + 1:02}", *X[t, :2]] for t in range(24)]
    assert list(read(text(titled + rows)).columns) == ["oak", "elm"]
