"""Small invented files in publishers' layouts, with the right answers in cases.json."""

import json
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[1] / "factorcount/files/cases"
CASES = json.loads((FOLDER / "cases.json").read_text())


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_case(command, case):
    words = ["estimate", FOLDER / case["file"], *case["args"], "--json"]
    if "matrix" in case["file"]:
        status, _, error = command(*words)
        assert (status, "correlation matrix" in error, "--sample-size" in error) == (2, True, True)
        words += ["--sample-size", case["n_periods"]]
    status, output, error = command(*words)
    found = json.loads(output)
    assert (found["N"], found["T"], found["n_factors"]) == (
        case["n_series"],
        case["n_periods"],
        case["n_factors"],
    )
    assert "may be transposed" not in error
    assert "fault in factorcount" not in error


def test_the_reading_can_be_seen(command):
    status, output, _ = command("read", FOLDER / "flag_columns_read_transposed.xlsx")
    assert status == 0
    for words in (
        "lines 8 to 45",
        "a row for each series",
        "38: Land 01 to Land 38",
        "24: 2000 to 2023",
        "912 in the panel",
    ):
        assert words in output
