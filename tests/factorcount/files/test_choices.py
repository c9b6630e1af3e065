"""The user chooses the series, and the reader says where another reading fits too."""

import json
import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from factorcount import InputError, estimate, read_panel
from factorcount.cells.dates import show
from factorcount_experiments.cli import main

FOLDER = Path(__file__).parent / "choices"
CASES = json.loads((FOLDER / "cases.json").read_text())
X = np.random.default_rng(0).normal(20, 3, size=(24, 6)).round(2)
NAMES = ["oak", "elm", "ash", "fir", "yew", "lime"]
MONTHS = [f"{2015 + t // 12}-{t % 12 + 1:02}" for t in range(24)]
# For a file that needs a flag, the one that its message must offer.
ADVISED = {
    "survey_paradata_as_items.csv": "--drop",
    "survey_same_second.csv": "--drop",
    "survey_ip_column.csv": "--drop",
    "two_rank_columns.csv": "--series-column",
    "advice_needs_quotes.csv": "--where",
}


def warnings_of(panel):
    return " ".join(panel.attrs["factorcount"].warnings)


def wide(labels=MONTHS):
    return pd.DataFrame(X, pd.Index(labels, name="date"), NAMES)


def long():
    return wide().reset_index().melt("date", var_name="tree", value_name="height")


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_case(case, capsys, tmp_path):
    words = [str(FOLDER / case["file"]), *case["args"]]
    if name := ADVISED.get(case["file"]):
        main(["read", *words])
        advice = re.search(rf"{name} .*?(?= \(\w+=\))", capsys.readouterr().err)
        words += shlex.split(advice[0])
    assert main(["estimate", *words, "--json", "--criteria", "er", "--save", str(tmp_path)]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["n_factors"] == case["n_factors"]
    if case["file"] == "people_with_gaps.csv":
        assert found["N"] == 16
        assert found["T"] >= 370
    else:
        assert (found["T"], found["N"]) == (case["n_periods"], case["n_series"])
    if "first_period" in case:
        assert (found["start"], found["end"]) == (case["first_period"], case["last_period"])


@pytest.mark.parametrize(
    "case", [c for c in CASES if c["file"] not in ADVISED], ids=lambda c: c["file"]
)
def test_the_cells_of_a_case(case):
    panel = read_panel(FOLDER / case["file"], transpose=bool(case["args"]))
    assert [panel.iloc[0, 0], panel.iloc[-1, -1]] == list(case["cells"].values())


@pytest.mark.parametrize("file", [name for name in ADVISED if name.startswith("survey")])
def test_a_pattern_gives_the_items_without_a_warning(file):
    panel = read_panel(FOLDER / file, keep="mood_*")
    expected = pd.read_csv(FOLDER / file, skiprows=[1, 2]).filter(like="mood_")
    pd.testing.assert_frame_equal(panel, expected, check_dtype=False, check_column_type=False)
    assert not warnings_of(panel)


def test_an_export_is_named_by_its_first_row():
    assert read_panel(FOLDER / "import_ids_as_names.csv").columns[0] == "mood_1"


@pytest.mark.parametrize(
    "content",
    [wide().to_csv(), wide().T.to_csv(), long().to_csv(index=False)],
    ids=["wide", "transposed", "long"],
)
@pytest.mark.parametrize(
    "choice",
    [{"keep": "oak,?l?,ASH"}, {"drop": ["fir", "yew,l*"]}, {"keep": "???", "drop": "f*,y*"}],
)
def test_series_are_chosen_in_any_layout(read, content, choice):
    panel = read(content, **choice)
    np.testing.assert_allclose(panel, X[:, :3])
    assert list(map(show, panel.index)) == MONTHS
    assert "fault" not in warnings_of(panel)


@pytest.mark.parametrize("table", [wide().reset_index(), long()], ids=["wide", "long"])
def test_what_is_not_chosen_is_not_parsed(read, table):
    content = table.to_csv(index=False).replace(f"{X[3, 5]}\n", "see the note\n")
    with pytest.raises(InputError, match="see the note"):
        read(content)
    np.testing.assert_allclose(read(content, drop="lime"), X[:, :5])


def test_the_columns_of_a_long_table_can_be_chosen(read):
    content = long().assign(girth=np.arange(144) / 7).to_csv(index=False)
    np.testing.assert_allclose(read(content, drop="girth"), X)
    np.testing.assert_allclose(read(content, keep="date,tree,height"), X)


def test_a_name_may_hold_a_comma_or_brackets(read):
    content = wide().set_axis(["a, b", "c[1]", "c1", "d", "e", "f"], axis=1).to_csv()
    assert list(read(content, keep=["a, b", "c[1]"])) == ["a, b", "c[1]"]


@pytest.mark.parametrize("content", [wide().to_csv(), long().to_csv(index=False)])
@pytest.mark.parametrize("argument", ["keep", "drop"])
def test_a_pattern_that_matches_nothing_is_named(read, content, argument):
    with pytest.raises(InputError, match=r"'palm\*'.*elm, ash"):
        read(content, **{argument: "oak,palm*"})


def test_ordered_categories_are_their_codes(tmp_path):
    codes = np.random.default_rng(0).integers(3, size=(50, 6))
    answers = pd.CategoricalDtype(["never", "at times", "always"], ordered=True)
    items = pd.DataFrame(answers.categories.to_numpy()[codes], columns=NAMES).astype(answers)
    items.to_parquet(tmp_path / "items.parquet")
    np.testing.assert_array_equal(read_panel(tmp_path / "items.parquet"), codes + 1)
    np.testing.assert_allclose(estimate(items).eigenvalues, estimate(codes).eigenvalues)


def test_statas_labels_still_name_the_series_of_a_long_table(tmp_path):
    long().astype({"tree": "category"}).to_stata(tmp_path / "long.dta", write_index=False)
    np.testing.assert_allclose(read_panel(tmp_path / "long.dta")[NAMES], X)


def test_items_in_words_are_not_lost_in_silence(read):
    codes = np.random.default_rng(0).integers(3, size=(50, 9))
    items = pd.DataFrame(codes).add_prefix("q").astype(object)
    items.iloc[:, 6:] = np.array(["never", "at times", "always"])[codes[:, 6:]]
    assert "q6, q7, q8, whose answers are words" in warnings_of(read(items.to_csv(index=False)))


@pytest.mark.parametrize("mark", [" (p)", "p", "*", " r", " provisional", " [R]", " 1/", "\u00b2"])
@pytest.mark.parametrize("labels", [MONTHS, [str(year) for year in range(1990, 2014)]])
@pytest.mark.parametrize("across", [False, True])
def test_a_marked_period_is_that_period(read, mark, labels, across):
    table = wide([labels[0] + mark, *labels[1:-2], labels[-2] + mark, labels[-1] + mark])
    panel = read((table.T if across else table).to_csv(), transpose=across)
    np.testing.assert_allclose(panel, X)
    assert list(map(show, panel.index)) == labels
    assert not warnings_of(panel)


def test_a_lost_row_is_reported_whatever_its_share(read):
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(400, 6)), range(1601, 2001), NAMES)
    assert "line 402" in warnings_of(read(table.to_csv() + "outlook,1,2,3,4,5,6\n"))


def test_a_second_name_of_the_series_is_offered_only_if_it_groups_them_differently(read):
    assert "--series-column TICKER" in warnings_of(read_panel(FOLDER / "ticker_changes.csv"))
    table = long()
    assert not warnings_of(read(table.assign(code=table["tree"].str.upper()).to_csv(index=False)))


def test_a_second_column_of_dates_is_offered(read):
    table = long().rename(columns={"date": "report_date"})
    day = np.where(table["tree"] == "oak", "-15", "-28")
    table.insert(0, "date", table["report_date"] + day)
    assert "--date-column report_date" in warnings_of(read(table.to_csv(index=False)))


def test_time_on_both_sides_is_a_guess(read):
    content = wide().set_axis([f"2020Q{q}" for q in (1, 2, 3, 4)] + ["2021Q1", "2021Q2"], axis=1)
    assert "--transpose" in warnings_of(read(content.to_csv()))
    assert not warnings_of(read(content.to_csv(), transpose="never"))


@pytest.mark.parametrize("index", [False, True])
@pytest.mark.parametrize("values", [X, X.round(), np.tile(X.round() % 5, (3, 1))])
def test_a_plain_table_has_no_warning(read, index, values):
    dates = pd.period_range("2001-01", periods=len(values), freq="M", name="date")
    assert not warnings_of(read(pd.DataFrame(values, dates, NAMES).to_csv(index=index)))


def test_a_form_with_sliders_and_free_text_is_read_as_people(read):
    rng = np.random.default_rng(0)
    start = pd.Timestamp("2021-03-01") + pd.to_timedelta(np.sort(rng.integers(10**6, size=24)), "s")
    form = pd.DataFrame({"began": start, "sent": start + pd.Timedelta("7min"), "seconds": 420})
    form[NAMES] = X
    form["remarks"] = ["well,\nyes,\nno,\nmaybe, or\nnot, at all", *[""] * 23]
    assert "--keep" in warnings_of(read(form.to_csv(index=False)))
    np.testing.assert_array_equal(read(form.to_csv(index=False), keep=NAMES), X)


@pytest.mark.parametrize("layout", ["wide", "long", "transposed"])
def test_a_name_with_a_comma_is_dropped_in_every_layout(tmp_path, layout):
    names = ["GDP, real", "prices", "wages", "hours"]
    values = np.random.default_rng(0).normal(size=(12, 4)).round(2)
    wide = pd.DataFrame(values, pd.Index(range(2000, 2012), name="year"), names)
    long = wide.rename_axis(columns="series").stack().rename("value")
    {"wide": wide, "long": long, "transposed": wide.T}[layout].to_csv(tmp_path / "a.csv")
    assert list(read_panel(tmp_path / "a.csv", drop="GDP, real")) == names[1:]
