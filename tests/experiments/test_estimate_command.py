import argparse
import json

import numpy as np
import pandas as pd
import pytest

from factorcount import InputError
from factorcount_experiments.commands import estimate as command


@pytest.fixture
def panel():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(96, 2)) @ rng.normal(size=(2, 30)) + rng.normal(size=(96, 30))
    months = pd.period_range("2010-01", periods=96, freq="M", name="date")
    return pd.DataFrame(X, months, [f"s{j}" for j in range(30)])


@pytest.fixture
def run(tmp_path, capsys):
    def on_text(text, *flags):
        (tmp_path / "panel.csv").write_text(text)
        parser = argparse.ArgumentParser()
        command.add_arguments(parser)
        assert command.main(parser.parse_args([str(tmp_path / "panel.csv"), *flags])) == 0
        return capsys.readouterr()

    return on_text


def test_json(panel, run):
    panel.iloc[30, 4] = np.nan
    flags = ["--start", "2011-01", "--end", "2016", "--method", "ic_p2", "--criteria", "er,gr"]
    result = json.loads(run(panel.to_csv(), *flags, "--max-factors", "6", "--json").out)
    expected = {
        "n_factors": 2,
        "method": "ic_p2",
        "counts": {"ic_p2": 2, "er": 2, "gr": 2},
        "N": 29,
        "T": 72,
        "max_factors": 6,
        "dropped": ["s4"],
        "warnings": [],
    }
    assert {name: result[name] for name in expected} == expected


def test_warnings_go_to_standard_error_and_the_plot_to_its_file(panel, run, tmp_path):
    plot = str(tmp_path / "new" / "plot.svg")
    out, err = run(panel.cumsum().to_csv(), "--plot", plot, "--transform", "none")
    assert "non-stationary" in err
    assert "non-stationary" not in out
    assert "<svg" in (tmp_path / "new" / "plot.svg").read_text()
    assert run(panel.cumsum().to_csv(), "--transform", "diff").out.startswith("2 factors")


def test_a_transform_replaces_fred_codes(panel, run):
    header, body = panel.to_csv().split("\n", 1)
    text = f"{header}\nTransform:{',3' * 30}\n{body}"
    for flags, periods in ([], 94), (["--transform", "diff"], 95), (["--transform", "none"], 96):
        assert json.loads(run(text, "--json", *flags).out)["T"] == periods


def test_the_flag_that_a_message_names_settles_it(panel, run):
    long = panel.reset_index().melt("date")
    text = pd.concat([long.assign(kind="a"), long.assign(kind="b", value=1.5)]).to_csv(index=False)
    with pytest.raises(InputError, match="--where kind=a"):
        run(text)
    assert run(text, "--where", "kind=a").out.startswith("2 factors")
