"""A changed data file is noticed, whatever opened it."""

import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from factorcount import InputError
from factorcount_experiments import Results

READERS = {
    "parquet": "pd.read_parquet(Path('data') / ('y' + '.parquet'))['y'].to_numpy()",
    "above the study": "pd.read_parquet(Path(__file__).parents[1] / 'all' / 'y.parquet')['y']",
    "sqlite": "np.ravel(sqlite3.connect('data/y.db').execute('select y from t').fetchall())",
    "memmap": "np.memmap('data/y.bin', float)",
    "read and write": "np.fromfile(open('data/y.bin', 'r+b'))",
    "another program": "np.frombuffer(subprocess.check_output('cat d*/*.bin', shell=True))",
}
CODE = """
import sqlite3, subprocess
from pathlib import Path
import numpy as np, pandas as pd
Y = {}
def f(panel, rng):
    print(file=open("calls.txt", "a"))
    return dict(y=Y[rng.bit_generator.seed_seq.spawn_key[0]])
"""


@pytest.fixture(autouse=True)
def _study(_own_folder, monkeypatch):
    for folder in ("study/data", "all"):
        Path(folder).mkdir(parents=True)
    monkeypatch.chdir("study")


def write_data(last):
    y = pd.DataFrame({"y": [0.0] * 29 + [last]})
    y.to_parquet("data/y.parquet")
    y.to_parquet("../all/y.parquet")
    y["y"].to_numpy().tofile("data/y.bin")
    with closing(sqlite3.connect("data/y.db")) as database:
        y.to_sql("t", database, if_exists="replace")


def calls():
    return len(Path("calls.txt").read_text())


@pytest.mark.parametrize("reader", READERS)
def test_a_correction_of_one_row(run, reader):
    Path("own.py").write_text(CODE.format(READERS[reader]))
    write_data(last=60.0)
    run(estimators="own.py:f")
    if reader == "above the study":
        pd.DataFrame({"y": np.zeros(30)}).to_parquet("../all/y.parquet")
    else:
        write_data(last=0.0)
    with pytest.raises(InputError, match="another result in replication 29"):
        run(estimators="own.py:f")
    run(estimators="own.py:f", overwrite=True)
    assert not Results("out").replications()["estimate"].any()


def test_other_work_in_the_folder_costs_nothing_and_overwrite_reuses_nothing(run):
    Path("own.py").write_text(CODE.format(READERS["parquet"]))
    write_data(last=1.0)
    for k in range(3):
        Path("paper.tex").write_text(str(k))
        Path(f"table-{k}.csv").write_text("new")
        run(estimators="own.py:f")
        assert calls() == 30 + 10 * k
    run(estimators="own.py:f", overwrite=True)
    assert calls() == 80


def test_results_from_elsewhere_are_checked_whole(run, monkeypatch, tmp_path):
    Path("own.py").write_text(CODE.format(READERS["parquet"]))
    write_data(last=1.0)
    run(estimators="own.py:f")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "other"))
    run(estimators="own.py:f")
    assert calls() == 30 + 10 + 30
