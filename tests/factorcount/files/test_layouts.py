"""A known panel, written in random layouts, comes back whole with every number accounted for."""

import csv
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from factorcount import InputError, read_panel
from factorcount.reading import tables

NOTES = [
    ["Source: invented, revised in 2021"],
    [],
    ["Unit", "per cent"],
    ["Last update", "2021-03-09"],
]


@settings(max_examples=100, derandomize=True, deadline=None)
@given(
    seed=st.integers(0, 999),
    shape=st.sampled_from(["columns", "rows", "long"]),
    flags=st.sampled_from(["none", "cells", "columns"]),
    gap=st.sampled_from(["", "..", ":", "NA", ": c", "(D)"]),
    separator=st.sampled_from([",", ";", "\t", "xlsx"]),
    above=st.lists(st.sampled_from(NOTES), max_size=3),
    below=st.lists(st.sampled_from(NOTES), max_size=2),
    empty=st.sets(st.integers(0, 11), max_size=4),
    years=st.booleans(),
)
def test_any_layout(
    tmp_path_factory, seed, shape, flags, gap, separator, above, below, empty, years
):
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(15, 12)).round(2)
    X[rng.random(X.shape) < 0.08] = X[:, sorted(empty)] = np.nan
    periods = [str(1990 + t) if years else f"{1990 + t // 4}Q{t % 4 + 1}" for t in range(15)]
    names = [f"Land {letter}" for letter in "ABCDEFGHIJKL"]

    def cells(x):
        flag = rng.choice(["", "", "", "p", "be"]) if x == x else ""
        text = str(x) if x == x else gap
        return (
            [text, flag]
            if flags == "columns"
            else [f"{text} {flag}".strip() if flags == "cells" else text]
        )

    def heads(labels):
        return [cell for name in labels for cell in ([name, ""] if flags == "columns" else [name])]

    if shape == "columns":
        rows = [
            ["date", *heads(names)],
            *([p, *(c for x in row for c in cells(x))] for p, row in zip(periods, X, strict=True)),
        ]
    elif shape == "rows":
        rows = [["name", "code", *heads(periods)]]
        rows += [
            [n, n[::-1], *(c for x in row for c in cells(x))]
            for n, row in zip(names, X.T, strict=True)
        ]
    else:
        rows = [["country", "date", "value", *["flag"] * (flags == "columns")]]
        rows += [
            [n, p, *cells(X[t, j])] for j, n in enumerate(names) for t, p in enumerate(periods)
        ]
    rows = [*above, *rows, *[[]] * bool(below), *below]

    path = tmp_path_factory.getbasetemp() / "layout"
    if separator == "xlsx":
        pd.DataFrame([dict(enumerate(row)) for row in rows]).to_excel(
            buffer := io.BytesIO(), header=False, index=False, engine="openpyxl"
        )
        path.write_bytes(buffer.getvalue())
    else:
        with path.open("w", newline="") as file:
            csv.writer(file, delimiter=separator).writerows(rows)
    panel = read_panel(path)
    numbers = panel.attrs["factorcount"].numbers
    pd.testing.assert_frame_equal(
        panel.dropna(axis=1, how="all").rename(index=str),
        pd.DataFrame(X, periods, names).dropna(axis=1, how="all"),
        check_names=False,
        check_index_type=False,
        check_column_type=False,
    )
    assert numbers["the panel"] == np.isfinite(X).sum()
    assert numbers.get("left over", 0) == 0


def test_a_stage_that_loses_a_row_is_found_out(truth, read, monkeypatch):
    monkeypatch.setattr(tables, "_without_totals", lambda rows: (rows[:-1], []))
    (warning,) = read(truth.to_csv()).attrs["factorcount"].warnings
    assert warning.startswith("6 of the table's numbers")
    assert "line 31" in warning


def test_numbers_left_over_are_named_or_refused(truth, read):
    (warning,) = read(truth.to_csv() + "forecast,1,2,3,4,5,6\n").attrs["factorcount"].warnings
    assert "line 32 (forecast)" in warning
    with pytest.raises(InputError, match=r"could not be placed.*line 32"):
        read(truth.to_csv() + "forecast,1,2,3,4,5,6\n" * 40)


def test_a_second_table_under_the_same_years_is_not_pooled(read):
    def part(shift):
        return pd.DataFrame(
            np.arange(40).reshape(5, 8) ** 0.5 + shift, list("abcde"), range(2001, 2009)
        ).to_csv()

    panel = read(f"Exports\n{part(0)}\nImports\n{part(9)}")
    assert (panel.shape, panel.attrs["factorcount"].numbers["other tables"]) == ((8, 5), 48)


def test_mixed_units_are_not_taken_as_one(truth, read):
    cells = truth.astype(str).assign(US=[f"{t + 1.5} {'kg' if t % 2 else 'g'}" for t in range(30)])
    assert "column 'US'" in read(cells.to_csv()).attrs["factorcount"].warnings[0]


@pytest.mark.parametrize("spelling", ["{t}.{f}", "{f}_{t}", "{t} {f}"])
def test_one_field_of_prices_is_kept(truth, read, spelling):
    fields = {"Open": 2, "High": 3, "Close": 1, "Volume": 4}
    wide = pd.concat(
        [
            (k * truth.iloc[:, :3]).set_axis(
                [spelling.format(t=t, f=f) for t in ("AA", "BB", "CC")], axis=1
            )
            for f, k in fields.items()
        ],
        axis=1,
    )
    assert list(read(wide.to_csv())) == ["AA", "BB", "CC"]
    np.testing.assert_allclose(read(wide.to_csv()), truth.iloc[:, :3])
    np.testing.assert_allclose(read(wide.to_csv(), value_column="volume"), 4 * truth.iloc[:, :3])


def test_long_tables_of_numbers_alone(read):
    rng, index = (
        np.random.default_rng(0),
        pd.MultiIndex.from_product([range(1, 7), range(63, 83)], names=["state", "year"]),
    )
    long = pd.DataFrame(rng.normal(size=(120, 4)), index, list("abcd"))
    with pytest.raises(InputError, match="--value-column"):
        read(long.to_csv())
    np.testing.assert_allclose(read(long.to_csv(), value_column="b"), long["b"].unstack(0))
    rows = [
        f"{s},{y},{q},{rng.normal():.3f}"
        for s in ("AK", "AL", "AR")
        for y in range(1990, 1996)
        for q in range(1, 5)
    ]
    assert [str(period) for period in read("\n".join(rows)).index[[0, -1]]] == ["1990Q1", "1995Q4"]


def test_last_trading_days_and_hours_are_periods(truth, read):
    days = pd.date_range("2001-01-01", periods=30, freq="BME").strftime("%Y%m%d")
    assert read(truth.set_axis(days.rename("caldt")).to_csv()).shape == truth.shape
    hours = truth.reset_index(drop=True).assign(
        Date=["2020-01-01"] * 15 + ["2020-01-02"] * 15, Hour=[*range(15)] * 2
    )
    assert read(hours.to_csv(index=False)).index[16] == pd.Timestamp("2020-01-02 01:00")


@pytest.mark.parametrize("spelling", ["%Y%m", "%Y%m%d"])
def test_dates_with_a_thousands_separator(truth, read, check, spelling):
    grouped = [f"{int(day):,}" for day in truth.index.strftime(spelling)]
    check(read(truth.set_axis(grouped).to_csv()))


def test_a_trailing_separator_leaves_two_header_rows_joined(truth, read):
    columns = pd.MultiIndex.from_product([["Close", "Open"], ["AA", "BB", "CC"]])
    text = truth.set_axis(columns, axis=1).to_csv()
    assert list(read(text.replace("\n", ",\n"))) == list(read(text)) == ["AA", "BB", "CC"]


def test_two_spellings_of_one_name_are_warned_of(truth, read):
    text = truth.stack().rename("value").to_csv()
    (warning,) = read(text.replace(",US,", ",U.S.,", 3)).attrs["factorcount"].warnings
    assert "'U.S.', 'US'" in warning
