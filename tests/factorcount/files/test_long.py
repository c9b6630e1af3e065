"""Long tables, and the OECD's two layouts."""

import numpy as np
import pandas as pd
import pytest

from factorcount import InputError, estimate


@pytest.fixture
def long(truth):
    return truth.reset_index().melt("date", var_name="country", value_name="growth").dropna()


def dp_live(long, **columns):
    table = pd.DataFrame(
        {
            "LOCATION": long["country"], "INDICATOR": "CLI", "SUBJECT": "AMPLITUD",
            "MEASURE": "IDX", "FREQUENCY": "M", "TIME": long["date"].dt.strftime("%Y-%m"),
            "Value": long["growth"], "Flag Codes": np.where(long["growth"] > 1, "E", ""),
        }
    )  # fmt: skip
    return table.assign(**columns)


def sdmx(long, **columns):
    table = pd.DataFrame(
        {
            "STRUCTURE": "DATAFLOW", "STRUCTURE_NAME": "Indicators; 2015 = 100, monthly",
            "REF_AREA": long["country"], "Reference area": "The " + long["country"], "FREQ": "M",
            "MEASURE": "LI", "TIME_PERIOD": long["date"].dt.strftime("%Y-%m"), "Time period": "",
            "OBS_VALUE": long["growth"], "Observation value": "", "UNIT_MULT": 0, "BASE_PER": 2015,
        }
    )  # fmt: skip
    return table.assign(**columns)


@pytest.mark.parametrize("layout", [dp_live, sdmx])
def test_oecd(long, read, check, layout):
    check(read(layout(long).to_csv(index=False).encode("utf-8-sig")))
    check(read(layout(long).to_csv(sep=";", decimal=",")))


@pytest.mark.parametrize("layout", [dp_live, sdmx])
def test_several_measures(long, read, check, layout):
    other = layout(long.assign(growth=-long["growth"]), MEASURE="OTHER")
    text = pd.concat([other, layout(long, MEASURE="MINE")]).to_csv(index=False)
    with pytest.raises(InputError, match=r"several values.*--where MEASURE=OTHER"):
        read(text)
    check(read(text, where={"measure": "mine"}))
    area = "REF_AREA" if layout is sdmx else "LOCATION"
    both = read(text, series_column=[area, "MEASURE"])
    np.testing.assert_array_equal(both["US / MINE"], -both["US / OTHER"])
    with pytest.raises(InputError, match="OTHER, MINE"):
        read(text, where={"MEASURE": "absent"})


@pytest.mark.parametrize("stated", [True, False])
def test_mixed_frequencies(long, read, check, stated):
    quarters = long[long["date"].dt.month % 3 == 0]
    time = quarters["date"].dt.to_period("Q").dt.strftime("%Y-Q%q")
    table = pd.concat([dp_live(long), dp_live(quarters, FREQUENCY="Q", TIME=time)])
    text = table.drop(columns=[] if stated else ["FREQUENCY"]).to_csv(index=False)
    with pytest.raises(InputError, match=r"monthly, quarterly.*--frequency"):
        read(text)
    check(read(text, frequency="monthly"))
    assert read(text, frequency="quarterly").shape == (10, 6)


def test_frequencies_that_only_the_spacing_shows(long, read):
    text = long[(long["country"] != "US") | (long["date"].dt.month % 3 == 0)].to_csv(index=False)
    with pytest.raises(InputError, match="--frequency"):
        read(text)
    assert read(text, frequency="monthly").shape == (30, 5)


def test_first_and_last_days_of_a_month_are_one_period(long, read, check):
    long.loc[long["country"] == "US", "date"] -= pd.offsets.MonthBegin()
    check(read(long.to_csv(index=False)))


def test_any_order_of_rows_and_columns(long, truth, read, check):
    shuffled = long.sample(frac=1, random_state=0)[["growth", "country", "date"]]
    for index in (True, False):
        check(read(shuffled.to_csv(index=index))[list(truth.columns)])
    check(read(long.to_csv(index=False, header=False)))


@pytest.mark.parametrize("time", ["date", "t", "wave"])
def test_numbered_series_and_periods(long, read, check, time):
    when = long["date"] if time == "date" else long["date"].rank(method="dense").astype(int)
    firm = pd.factorize(long["country"])[0] + (10001 if time != "wave" else 1)
    table = pd.DataFrame({"firm": firm, time: when, "x": long["growth"]})
    check(read(table.to_csv(index=False)), names=False, months=time == "date")


def test_several_columns_of_values(long, read, check):
    text = long.assign(prices=long["growth"] * 2).to_csv(index=False)
    with pytest.raises(InputError, match=r"growth, prices.*--value-column"):
        read(text)
    check(read(text, value_column="growth"))
    assert list(read(text, where={"country": "US"}).columns) == ["growth", "prices"]


def test_repeated_rows(long, read, check):
    check(read(pd.concat([long, long[:3]]).to_csv(index=False)))
    with pytest.raises(InputError, match="several values for 'Österreich' at 1998-11-30"):
        read(pd.concat([long, long[:1].assign(growth=1.5)]).to_csv(index=False))


def test_a_long_dataframe_is_not_taken_for_a_wide_one(long, truth):
    expected = estimate(truth, method="er", criteria=[]).eigenvalues
    for table in (long, long.set_index("date"), long.set_index(["country", "date"])):
        np.testing.assert_allclose(estimate(table, method="er", criteria=[]).eigenvalues, expected)
