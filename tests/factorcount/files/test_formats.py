"""Workbooks, typed files, FRED's codes and Kenneth French's stacked tables."""

import numpy as np
import pandas as pd
import pytest

from factorcount import InputError, read_panel
from factorcount.reading import size


def test_workbook(truth, tmp_path, check):
    path = tmp_path / "book.XLSX"
    with pd.ExcelWriter(path, engine="openpyxl") as book:
        notes = pd.DataFrame({"item": ["Version", "Rows", "Year"], "note": [2, 30, 2024]})
        notes.to_excel(book, sheet_name="Notes", index=False)
        truth.to_excel(book, sheet_name="Levels", startrow=3, startcol=2)
        book.sheets["Levels"]["A1"] = "Indicators"
        book.sheets["Levels"]["D5"] = f"{truth.iloc[0, 0]:,.4f}"
        (2 * truth).to_excel(book, sheet_name="Doubled")
    check(read_panel(path))
    check(read_panel(path, table="doubled") / 2)
    check(read_panel(path, table=3) / 2)
    with pytest.raises(InputError, match=r"Levels.*Doubled"):
        read_panel(path, table="absent")


def test_parquet(truth, tmp_path, check):
    path = tmp_path / "panel.parquet"
    for table in (truth, truth.reset_index(), truth.to_period("M"), truth.astype("Float64")):
        table.to_parquet(path)
        check(read_panel(path))
    read_panel(path).to_parquet(path)
    check(read_panel(path))


@pytest.mark.parametrize("version", [114, 118])
def test_stata(truth, tmp_path, check, version):
    path = tmp_path / "panel.dta"
    wide = truth.set_axis(list("abcdef"), axis=1).reset_index()
    wide.to_stata(path, convert_dates={"date": "tm"}, version=version)
    check(read_panel(path), names=False)
    long = wide.melt("date", var_name="id", value_name="x").astype({"id": "category"})
    long.to_stata(path, write_index=False, version=version)
    check(read_panel(path), names=False)


def test_npy(truth, tmp_path, check):
    path = tmp_path / "panel.npy"
    np.save(path, truth.to_numpy())
    check(read_panel(path), names=False, months=False)
    np.save(path, truth.to_numpy().T)
    check(read_panel(path, transpose=True), names=False, months=False)
    np.save(path, np.column_stack([truth.index.strftime("%Y%m").astype(int), truth]))
    check(read_panel(path), names=False)
    np.save(path, truth.to_numpy(dtype=object))
    with pytest.raises(InputError, match="NumPy"):  # it would have to be unpickled
        read_panel(path)


def test_too_large_a_file(truth, read, monkeypatch):
    monkeypatch.setattr(size, "MAX_FILE_BYTES", 100)
    with pytest.raises(InputError, match="too large"):
        read(truth.to_csv())


@pytest.mark.parametrize(
    ("rows", "step"),
    [("Transform:,1,2,3,4,5,6,7\n", 1), ("factors,0,1,1,0,1,0,1\ntransform,1,2,3,4,5,6,7\n", 3)],
)
def test_fred(read, rows, step):
    x = np.random.default_rng(0).uniform(1, 2, size=18).round(4)
    months = pd.date_range("1959-03-01", periods=18, freq=f"{step}MS")
    body = "".join(f"{m.month}/1/{m.year}{f',{v}' * 7}\n" for m, v in zip(months, x, strict=True))
    text = f"sasdate,a,b,c,d,e,f,g\n{rows}{body},,,,,,,\n"
    panel = read(text)
    log, growth = np.log(x), x[1:] / x[:-1] - 1
    expected = [x, np.diff(x), np.diff(x, 2), log, np.diff(log), np.diff(log, 2), np.diff(growth)]
    assert list(panel.index) == list(months)
    assert not panel.attrs["factorcount"].warnings
    for name, values in zip("abcdefg", expected, strict=True):
        np.testing.assert_allclose(panel[name].dropna(), values, atol=1e-14)
        assert panel[name].iloc[-1] == pytest.approx(values[-1])
    np.testing.assert_array_equal(read(text, transform_codes=False)["g"], x)
    with pytest.raises(InputError, match="transform code of 'g' is '9'"):
        read(text.replace("6,7\n", "6,9\n", 1))


def test_french(truth, read, check):
    def table(title, panel, spelling, gap):
        rows = zip(panel.index.strftime(spelling), panel.fillna(gap).to_numpy(), strict=True)
        lines = [f"{when:>6}," + ",".join(f"{x:10.4f}" for x in row) for when, row in rows]
        return "\r\n".join(["", f"  {title}", "," + ",".join(f"{n:<5}" for n in panel), *lines, ""])

    text = (
        "This file was made from the 202104 database.\r\n\r\n"
        "Missing data are indicated by -99.99 or -999.\r\n"
        + table("Value Weighted -- Monthly", truth, "%Y%m", -99.99)
        + table("Equal Weighted -- Monthly", 2 * truth, "%Y%m", -999)
        + table("Value Weighted -- Annual", truth[::12], "%Y", -999)
        + "\r\nCopyright 2021\r\n"
    )
    check(read(text))
    check(read(text, table="equal") / 2)
    assert [str(year) for year in read(text, table="3").index] == ["1998", "1999", "2000"]
    with pytest.raises(InputError, match="Several tables match"):
        read(text, table="monthly")
