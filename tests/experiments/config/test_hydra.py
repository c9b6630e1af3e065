"""Hydra's grammar means what its manual says, and a run beyond all reason is refused at once."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from factorcount import InputError
from factorcount_experiments import Results, sweep, table
from factorcount_experiments.config.plan import make_plan

DESIGN = "def f(rng, N, T, window):\n    return rng.normal(size=(T, N)), {'count': window + 0}\n"
SMALL = {"estimators": ["er"], "replications": 2, "jobs": 1, "progress": False, "out": "s"}


def write(name, text):
    Path("conf", name).parent.mkdir(parents=True, exist_ok=True)
    Path("conf", name).write_text(text)


def test_interpolation_follows_the_overrides():
    write("experiment/square.yaml", "N: 20\nT: ${N}\n")
    (cell,) = make_plan(["experiment=square", "N=50"], "conf").cells
    assert cell.T == 50


@pytest.mark.parametrize(
    "words", [["model=mine.py:f", "model.window=${T}"], ["model=own"], ["model=targeted"]]
)
def test_a_design_may_depend_on_its_size(words):
    Path("mine.py").write_text(DESIGN)
    write("model/own.yaml", "kind: function\nfunction: mine.py:f\nwindow: ${T}\n")
    write("model/targeted.yaml", "_target_: mine.f\n_partial_: true\nwindow: ${T}\n")
    sweep(*words, "N=12,14", "T=${N}", config_dir="conf", **SMALL)
    rows = Results("s").replications()
    assert rows["truth"].tolist() == [12, 12, 14, 14]


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("hydra:\n  run:\n    dir: x\n", "--out DIR"),
        ("_target_: a.b\n", "model: {_target_"),
        ("model:\n  noise_variance: 3\n", "model_settings"),
        ("defaults:\n  - override /model: model4\n", "model: model4"),
        ("N: [9, 10]\nT: 9\nmodel_settings:\n  noise_variance: ${N}\n", "-m N=50,100"),
        ("N: ${nothing}\n", "nothing"),
    ],
)
def test_what_is_not_supported_says_what_to_write(text, advice):
    write("experiment/own.yaml", text)
    with pytest.raises(InputError, match=advice):
        make_plan(["experiment=own"], "conf")


def test_glob_chooses_among_a_groups_files():
    summary = sweep("innovation=glob(g*)", N=12, T=12, **SMALL)
    assert set(summary["innovation"]) == {"gamma", "gaussian"}
    with pytest.raises(InputError, match="A,B,C"):
        sweep("estimators=glob(*)", N=12, T=12)


@pytest.mark.parametrize(
    "values",
    ["range(0.1,0.4,0.1)", np.arange(1, 4) * 0.1, list(np.float32([0.1, 0.2, 0.3]))],
    ids=["range", "array", "scalars"],
)
def test_three_tenths_is_three_tenths(values):
    if isinstance(values, str):
        summary = sweep(f"model.noise_variance={values}", N=12, T=12, **SMALL)
    else:
        over = {"model.noise_variance": values, "seed": [np.int64(1)]}
        summary = sweep(over=over, N=12, T=12, **SMALL)
    assert summary["model.noise_variance"].unique().tolist() == [0.1, 0.2, 0.3]
    assert len(table("s", where={"noise_variance": 0.3})) == 1


@pytest.mark.parametrize(
    "words",
    [
        ["replications=1e12"],
        ["-m", "seed=range(1000000000)"],
        ["-m", "seed=range(1000)", "T=range(9,1009)"],
    ],
)
def test_a_run_beyond_all_reason_is_refused_in_little_memory(words):
    line = 'ulimit -v 1000000; exec "$@"'
    command = [sys.executable, "-m", "factorcount_experiments", "run", "N=9", "T=9", *words]
    result = subprocess.run(["sh", "-c", line, "sh", *command], capture_output=True, text=True)
    assert result.returncode == 2
    assert "can be run" in result.stderr


@pytest.mark.parametrize(
    ("word", "values"),
    [
        ("sort(range(1.3,0,-0.5))", [0.3, 0.8, 1.3]),
        ("sort(range(0,10,4),reverse=true)", [8, 4, 0]),
        ("float(range(3))", [0.0, 1.0, 2.0]),
    ],
)
def test_a_function_of_a_range_keeps_its_values(word, values):
    from factorcount_experiments.config import overrides

    assert overrides.expand([f"model.mu={word}"])[1] == {"model.mu": values}
