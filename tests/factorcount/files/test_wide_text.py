"""One wide table, saved in many ways, is always the same panel."""

import gzip
import io
import re
import zipfile

import numpy as np
import pandas as pd
import pytest

from factorcount import InputError


def with_line(text, position, line):
    lines = text.split("\n")
    lines.insert(position, line)
    return "\n".join(lines)


def numbers(text, spell):
    return re.sub(r"-?\d+\.\d+", lambda match: spell(float(match[0])), text)


def zipped(text):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("panel.csv", text)
    return buffer.getvalue()


def european(x):
    return f"{x:,.4f}".translate(str.maketrans(",.", ".,"))


RESAVED = {
    "plain": lambda s: s,
    **{e: lambda s, e=e: s.encode(e) for e in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252")},
    "crlf": lambda s: s.replace("\n", "\r\n"),
    "cr": lambda s: s.replace("\n", "\r"),
    "gzip": lambda s: gzip.compress(s.encode()),
    "zip": zipped,
    "tabs": lambda s: s.replace(",", "\t"),
    "bars": lambda s: s.replace(",", "|"),
    "padded": lambda s: s.replace(",", " ,  "),
    "sep line": lambda s: "sep=;\n" + s.replace(",", ";"),
    "trailing separator": lambda s: s.replace("\n", ",\n") + ",,,,,,,\n",
    "empty first column": lambda s: re.sub(r"(?m)^(?=.)", ",", s),
    "decimal comma": lambda s: s.replace(",", ";").replace(".", ","),
    "quoted decimal comma": lambda s: numbers(s, lambda x: f'"{european(x)}"'),
    "thousands points": lambda s: numbers(s.replace(",", ";"), european),
    "thousands commas": lambda s: numbers(s, lambda x: f'"{x:,.4f}"'),
    "thousands spaces": lambda s: numbers(s, lambda x: f"{x:,.4f}".replace(",", "\u202f")),
    "brackets": lambda s: numbers(s, lambda x: f"({-x})" if x < 0 else f"${x}"),
    "minus sign": lambda s: numbers(s, lambda x: str(x).replace("-", "\u2212")),
    "exponents": lambda s: numbers(s, lambda x: f"{x:.10E}"),
    **{gap: lambda s, g=gap: s.replace(",,", f",{g},") for gap in ("NA", "..", "#N/A", ":", "-")},
    "title": lambda s: "Indicators, by country\n\nRows,30\nExported,2024-01-31\n\n" + s,
    "comments": lambda s: with_line("# made in 2024, version 2\n" + s, 9, "# revised, 2"),
    "footer": lambda s: s + "\nSource: a bank, 2024\nRows,30\n",
    "totals": lambda s: s + "Total,1,2,3,4,5,6\nMean,1,2,3,4,5,6\n",
    "units": lambda s: with_line(s, 1, ",(USD),(%),(index),(t),(kg),(m)"),
    "groups": lambda s: ",Europe,,Africa,,Other,\n" + s,
    "blank lines": lambda s: with_line(with_line(s, 5, "  "), 9, ",,,,,,"),
    "repeated header": lambda s: with_line(s, 12, s.split("\n")[0]),
    "repeated row": lambda s: with_line(s, 12, s.split("\n")[3]),
    "newest first": lambda s: "\n".join([s.split("\n")[0], *s.split("\n")[:0:-1]]),
}


@pytest.mark.parametrize("change", RESAVED)
def test_resaved(truth, read, check, change):
    check(read(RESAVED[change](truth.to_csv(lineterminator="\n"))))


@pytest.mark.parametrize("header", ["date", "", "when"])
@pytest.mark.parametrize(
    "spelling",
    [
        "%d/%m/%Y",
        "%m/%d/%Y",
        "%d.%m.%y",
        "%y-%m-%d",
        "%Y/%m/%d",
        "%d %b %Y",
        "%B %d, %Y",
        "%d%b%Y",
        "%b-%y",
        "%Y%m",
        "%Y%m%d",
        "%Y-%m",
        "%YM%m",
        "%Y:%m",
        "%Y.%m",
        "%m/%Y",
        "%Y-%m-%d 23:30:00-05:00",
        "%Y-%m-%dT00:00:00Z",
        "%m/%d/%Y 12:00 AM",
    ],
)
def test_date_spellings(truth, read, check, spelling, header):
    check(read(truth.set_axis(truth.index.strftime(spelling).rename(header)).to_csv()))


def test_dates_as_numbers(truth, read, check):
    days = (truth.index - pd.Timestamp("1899-12-30")).days
    years = (truth.index.year + (truth.index.month - 1) / 12).to_numpy().round(3)
    seconds = (truth.index - pd.Timestamp("1970-01-01")).days * 86400
    for index, name in ((days, "x"), (days, "date"), (years, ""), (seconds, "timestamp")):
        check(read(truth.set_axis(pd.Index(index, name=name)).to_csv()))


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ("1999Q4", "2000Q1", "1999Q4"),
        ("Q4 1999", "Q1 2000", "1999Q4"),
        ("Dez 1999", "März 2000", "1999-12"),
        ("déc. 1999", "févr. 2000", "1999-12"),
        ("1999-W52", "2000-W01", "1999-12-27 00:00:00"),
        ("12/31/59", "1/31/60", "1959-12-31 00:00:00"),
    ],
)
def test_other_calendars(read, first, second, expected):
    panel = read(f"date,a,b\n{first},1.5,2\n{second},2.5,1\n")
    assert str(panel.index[0]) == expected


def test_dates_in_several_columns_and_in_the_last(truth, read, check):
    table = truth.reset_index()
    when = table.pop("date")
    check(read(table.assign(stamp=when).to_csv()))
    check(read(table.assign(Year=when.dt.year, Month=when.dt.month).to_csv(index=False)))
    check(read(table.assign(year=when.dt.year, month=when.dt.month_name()).to_csv(index=False)))
    weeks = table.assign(year=2000 + table.index // 10, week=1 + table.index % 10)
    check(read(weeks.to_csv(index=False)), months=False)


@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize("index", ["dates", "none", "from 0", "from 1", "years"])
def test_with_and_without_header_and_index(truth, read, check, header, index):
    starts = {"from 0": 0, "from 1": 1, "years": 1980}
    table = truth.set_axis(starts[index] + np.arange(30)) if index in starts else truth
    text = table.to_csv(header=header, index=index != "none")
    check(read(text), names=header, months=index == "dates")


@pytest.mark.parametrize("index", [True, False])
@pytest.mark.parametrize("names", [range(6), [10107, 14593, 11850, 12060, 22111, 59328]])
def test_numbers_as_names(truth, read, check, names, index):
    panel = read(truth.set_axis(names, axis=1).rename_axis(None).to_csv(index=index))
    check(panel, names=False, months=index)
    assert list(panel.columns) == [str(name) for name in names]


def test_maturities_as_names(truth, read, check):
    check(read(truth.set_axis([0.25, 0.5, 1, 2, 5, 10], axis=1).to_csv()), names=False)


@pytest.mark.parametrize("stem", ["market", "q1", "MAR", "x19"])
def test_names_that_resemble_dates_do_not_transpose(truth, read, check, stem):
    table = truth.set_axis([f"{stem}{j}" for j in (10, 11, 12, 13, 14, 15)], axis=1)
    check(read(table.to_csv(index=stem == "x19")), names=False, months=False)


def test_whole_numbers_stay_series(read):
    X = np.random.default_rng(1).integers(1, 6, size=(40, 26))
    X[:, 0] = 20000 + np.random.default_rng(2).integers(50, 400, size=40).cumsum()
    table = pd.DataFrame(X, columns=list("ABCDEFGHIJKLMNOPQRSTUVWXYZ"))
    for header in (True, False):
        np.testing.assert_array_equal(read(table.to_csv(index=False, header=header)), X)


def test_separated_by_spaces(truth, read, check):
    buffer = io.StringIO()
    np.savetxt(buffer, truth, header="simulated")
    check(read(buffer.getvalue()), names=False, months=False)
    assert list(read(buffer.getvalue().replace("simulated", "a b c d e f"))) == list("abcdef")
    check(read(truth.to_csv(sep=" ", na_rep="NA", index_label=False)))


def test_two_header_rows_name_the_series_together(truth, read, check):
    names = pd.MultiIndex.from_product(
        [["Real", "Nominal"], list("ABC")], names=["Price", "Ticker"]
    )
    panel = read(truth.set_axis(names, axis=1).to_csv())
    check(panel, names=False)
    assert list(panel.columns[[0, -1]]) == ["Real A", "Nominal C"]


def test_unlabelled_total_without_dates(truth, read, check):
    table = pd.concat([truth, truth.sum().to_frame().T])
    check(read(table.to_csv(index=False)), months=False)


def test_series_in_rows(truth, read, check):
    assert "transposed" in read(truth.T.to_csv()).attrs["factorcount"].warnings[0]
    check(read(truth.T.to_csv()))
    check(read(truth.T.to_csv(), transpose=True))
    check(read(truth.T.to_csv(header=False), transpose=True), months=False)
    check(read(truth.reset_index(drop=True).T.to_csv(), transpose=True), months=False)
    bare = truth.T.to_csv(header=False, index=False)
    check(read(bare, transpose=True), names=False, months=False)


def test_years_across_with_several_columns_of_labels(truth, read, check):
    table = truth.set_axis(range(1990, 2020)).T.rename_axis("Country Name").reset_index()
    table.insert(1, "Indicator Name", "Growth (annual %)")
    panel = read(
        '"Data Source","A bank",\n\n"Last Updated","2024-06-28",\n\n' + table.to_csv(index=False)
    )
    check(panel, months=False)
    assert str(panel.index[0]) == "1990"


def test_tables_side_by_side_with_dates_of_their_own(truth, read, check):
    def pasted(shift):
        halves = [truth.iloc[:, :3], truth.iloc[:, 3:].shift(shift, freq="ME")]
        return pd.concat([half.reset_index() for half in halves], axis=1).to_csv(index=False)

    check(read(pasted(0)))
    with pytest.raises(InputError, match="different dates"):
        read(pasted(2))


def test_a_quarterly_series_among_monthly_ones(truth, read):
    text = truth.assign(GDP=truth["US"][::3]).to_csv()
    assert "not GDP. Choose one" in read(text).attrs["factorcount"].warnings[0]
    assert list(read(text, frequency="monthly")) == list(truth)


@pytest.mark.parametrize("across", [False, True])
@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", "US,UK,Côte d'Ivoire,DE,FR,IT"),
        ("cp1252", "GDP £,CPI,RPI,M4,Rate,FTSE"),
        ("cp1252", "Größe,Länge,Höhe,Maß,Breite,Tiefe"),
        ("cp1251", "Москва,Самара,Казань,Новосибирск,Владивосток,Екатеринбург"),
        ("cp932", "東京,大阪,名古屋,札幌,福岡,横浜"),
        ("cp949", "서울,부산,대구,인천,광주,대전"),
        ("gb18030", "北京,上海,天津,重庆,广东,浙江"),
        ("utf-16-le", "東京,大阪,名古屋,札幌,福岡,横浜"),
    ],
)
def test_code_pages(truth, read, check, encoding, names, across):
    table = truth.set_axis(names.split(","), axis=1)
    panel = read((table.T if across else table).to_csv().encode(encoding))
    check(panel, names=False)
    assert list(panel.columns) == names.split(",")


def test_another_code_page_is_named(truth, read):
    names = ["Łódź", "Kraków", "Gdańsk", "Poznań", "Wrocław", "Białystok"]
    data = truth.set_axis(names, axis=1).to_csv().encode("cp1250")
    assert list(read(data, encoding="cp1250").columns) == names


def test_day_or_month_first(read):
    def table(*stamps):
        return "date,a,b\n" + "".join(f"{s},{i}.5,{i % 2}\n" for i, s in enumerate(stamps))

    unclear = table("01/02/2020", "01/03/2020", "01/04/2020")
    with pytest.raises(InputError, match="--day-first or --month-first"):
        read(unclear)
    assert list(read(unclear, dayfirst=True).index.month) == [2, 3, 4]
    assert list(read(unclear, dayfirst=False).index.day) == [2, 3, 4]
    months = pd.date_range("2019-01-01", periods=20, freq="MS")
    for spelling in ("%d/%m/%Y", "%m/%d/%Y"):
        assert list(read(table(*months.strftime(spelling))).index) == list(months)


def test_thousands_or_decimals(read):
    text = "a;b\n1.234;987\n2.345;1.002\n850;700\n"
    with pytest.raises(InputError, match="--decimal"):
        read(text)
    assert read(text, decimal=",").iloc[0].tolist() == [1234, 987]
    assert read(text, decimal=".").iloc[0].tolist() == [1.234, 987]


def test_undeclared_gap_code(truth, read, check):
    text = truth.fillna(-999).to_csv()
    assert "--na-value=-999" in read(text).attrs["factorcount"].warnings[0]
    check(read(text, na_values=-999))
    check(read(truth.to_csv(na_rep="secret"), na_values=["secret"]))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("2003-01-31,about 5,1,1,1,1,1", "'about 5' in column 'Österreich', at line 6"),
        ("2003-01-31,5,380.4,1,1,1,1,1", "Line 6 has 8 cells"),
        ("2003-02-31,1,1,1,1,1,1", "'2003-02-31' is not a valid date"),
        ("soon,1,1,1,1,1,1", "'soon' is not a date"),
        (",1,1,1,1,1,1", "The date is missing"),
        ("1998-11-30,1,1,1,1,1,1", "several values .* at 1998-11-30"),
        ("2003Q1,1,1,1,1,1,1", "mixes frequencies.*--frequency"),
        ('2003-01-31,"1,1,1,1,1,1', "quote opened on line 6"),
    ],
)
def test_a_faulty_line_is_named(truth, read, line, message):
    with pytest.raises(InputError, match=message):
        read(with_line(truth.to_csv(lineterminator="\n"), 5, line))


def test_a_file_cut_short_is_pointed_out(truth, read):
    assert "line 31" in read(truth.to_csv()[:-20]).attrs["factorcount"].warnings[0]


@pytest.mark.parametrize(
    "content",
    [b"", b"a,b,c\n", b"just words\n", bytes(range(256)) * 9, b"PK\x03\x04x", b"PAR1x",
     b"\x93NUMPYx", b"\x1f\x8bx", b"<stata_dta>x", b"\xd0\xcf\x11\xe0x"],
)  # fmt: skip
def test_files_without_a_panel(read, content):
    with pytest.raises(InputError):
        read(content)
