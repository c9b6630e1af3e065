"""A replication package gives the same tables once the original is gone."""

import os
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pandas as pd
import pytest

from factorcount import InputError
from factorcount_experiments import package, plot, regenerate, run, table
from factorcount_experiments.studies.packaging import script
from factorcount_experiments.studies.packaging.steps import Steps

ROOT = Path(__file__).parents[2]
STUDY = """
from pathlib import Path
import numpy as np
from helpers import middle

def design(rng, N, T):
    mu = np.loadtxt(Path(__file__).with_name("means.txt"))
    return mu[0] + rng.normal(size=(T, N)), {"mu": mu[0]}

def centre(panel):
    return {"mu": middle(panel)}
"""


@pytest.fixture
def study(monkeypatch):
    folder = Path("author").resolve()
    folder.mkdir()
    monkeypatch.chdir(folder)
    Path("study.py").write_text(STUDY)
    Path("helpers.py").write_text("from numpy import median as middle\n")
    Path("means.txt").write_text("1.5 2\n")
    Path("referee.txt").write_text("not for the journal\n")
    settings = {"model": "study.py:design", "estimators": ["study.py:centre"], "N": [4, 8], "T": 5}
    run(**settings, replications=12, seed=7, out="out", jobs=1, progress=False)
    return folder


def test_the_package_makes_the_same_tables_elsewhere(study, monkeypatch):
    stored = {file: file.read_bytes() for file in study.glob("out/[!.]*.*")}
    table("out", metric="mu.bias", labels={"centre": "it's $m$"}, math=True, out="it's.tex")
    plot("out", metric="mu.rmse", out="rmse.png")
    listed = package("out", "../kit.zip", license="MIT")
    assert stored == {file: file.read_bytes() for file in stored}
    code = [name for name in listed if name.startswith("code/")]
    assert code == ["code/helpers.py", "code/means.txt", "code/study.py"]
    expected = Path("it's.tex").read_text()

    monkeypatch.chdir(study.parent)
    shutil.rmtree(study)
    with zipfile.ZipFile("kit.zip") as archive:
        assert archive.namelist() == [f"kit/{name}" for name in listed]
        assert not any(os.fsencode(study.parent) in archive.read(own) for own in archive.namelist())
        archive.extractall()
    readme = Path("kit/README.md").read_text()
    assert all(part in readme for part in ("Hardware", "Run time", "rmse.png", "seed is 7"))
    (wheel,) = Path("kit").glob("**/*.whl")
    assert "factorcount_experiments/cli.py" in zipfile.ZipFile(wheel).namelist()

    Path("kit/.venv").symlink_to(sys.prefix)  # so that nothing is downloaded
    subprocess.run(["sh", "kit/run.sh"], check=True, capture_output=True)
    assert Path("kit/output/it's.tex").read_text() == expected
    assert Path("kit/output/rmse.png").read_bytes() == Path("kit/expected/rmse.png").read_bytes()

    summary = Path("kit/expected/summary.csv")
    summary.write_text(summary.read_text().replace("mu.mean,1.", "mu.mean,2."))
    words = [sys.executable, "kit/check.py", "results", "kit/output/results"]
    assert "mu.mean: 1." in subprocess.run(words, capture_output=True, text=True).stderr


def in_a_shell(python, factorcount):
    """run.sh, with stand-ins for the two programs."""
    Path("kit/.venv/bin").mkdir(parents=True)
    for name, text in (("python", python), ("factorcount", factorcount)):
        Path("kit/.venv/bin", name).write_text(f"#!/bin/sh\n{text}")
        Path("kit/.venv/bin", name).chmod(0o755)
    steps = Steps(Path(), runs=[["run", "--out", "$RESULTS"]])
    Path("kit/run.sh").write_text(script.text(steps, "a.whl", "code", has_failures=False))
    env = os.environ | {"PYTHON": "false"}
    return subprocess.run(["sh", "kit/run.sh"], env=env, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("python", "factorcount", "status"),
    [("true", "true", 0), ("true", '[ "$1" != run ]', 1), ("false", "true", 2)],
)
def test_run_sh_fails_when_anything_does(python, factorcount, status):
    assert in_a_shell(python, factorcount).returncode == status


def test_a_crash_has_a_status_of_its_own(command, monkeypatch):
    monkeypatch.setattr("factorcount_experiments.commands.list.main", lambda _: 1 / 0)
    status, _, said = command("list")
    assert status == 4
    assert "ZeroDivisionError" in said


def redone(study, helpers):
    """The study, run again with other helpers."""
    Path("helpers.py").write_text(f"import numpy as np, pandas as pd\n{helpers}\n")
    settings = {"model": "study.py:design", "estimators": ["study.py:centre"], "N": 4, "T": 5}
    run(**settings, replications=30, out="new", jobs=1, progress=False, overwrite=True)


def code_in(listed):
    return {name for name in listed if name.startswith("code/") and not name.endswith(".py")}


def test_no_hidden_or_outside_file_goes_in_unasked(study, caplog):
    Path(".env").write_text("KEY=secret")
    Path("../credentials.yaml").write_text("2")
    reading = "def middle(X):\n    return X.mean() * int(open('../credentials.yaml').read())"
    redone(study, f"import os\nos.path.exists('.env') and open('.env')\n{reading}")
    with pytest.raises(InputError, match=r"\.\./credentials\.yaml.*--include"):
        package("new")
    assert not Path("replication.zip").exists()
    listed = package("new", include="../credentials.yaml")
    assert code_in(listed) == {"code/credentials.yaml", "code/author/means.txt"}
    assert ".env is left out" in caplog.text


def test_what_compiled_code_reads_goes_in_under_the_name_that_it_is_read_by(study, caplog):
    Path("data").mkdir()
    pd.DataFrame({"y": [3.0]}).to_parquet("data/v2.parquet")
    Path("y.parquet").symlink_to("data/v2.parquet")
    unused = "ELSEWHERE = 'referee.txt', '/home/author/old'"
    redone(
        study, f"{unused}\nY = pd.read_parquet('y.parquet').y[0]\nmiddle = lambda X: Y * X.max()"
    )
    assert code_in(package("new")) == {"code/means.txt", "code/y.parquet"}
    assert "helpers.py has a path of this machine" in caplog.text


def test_an_absolute_path_that_is_needed_is_refused(study):
    pd.DataFrame({"y": [3.0]}).to_parquet("y.parquet")
    redone(study, f"Y = pd.read_parquet('{study}/y.parquet').y[0]\nmiddle = lambda X: Y * X.max()")
    with pytest.raises(InputError, match="Make it a relative one"):
        package("new")


def test_a_change_that_moves_one_late_replication_is_refused(study):
    redone(study, "middle = np.mean")
    corner = regenerate("new", "design", "gaussian", 4, 5, 25)[0, 0]
    Path("helpers.py").write_text(f"middle = lambda X: X.mean() + (X[0, 0] == {float(corner)!r})")
    with pytest.raises(InputError, match="replication 25"):
        package("new")


def test_a_table_from_before_an_extension_is_not_the_expected_one(study, caplog):
    table("out", metric="mu.bias", out="bias.md")
    settings = {"model": "study.py:design", "estimators": ["study.py:centre"], "N": [4, 8], "T": 5}
    run(**settings, replications=20, seed=7, out="out", jobs=1, progress=False)
    package("out")
    assert b"20 replications" in zipfile.ZipFile("replication.zip").read(
        "replication/expected/bias.md"
    )
    assert "bias.md is not what the results give now" in caplog.text


def test_code_that_no_longer_gives_the_results_is_not_packaged(study):
    Path("helpers.py").write_text("from numpy import mean as middle\n")
    with pytest.raises(InputError, match="centre"):
        package("out")
    assert not Path("replication.zip").exists()


def test_a_moved_study_finds_its_generator(study, monkeypatch):
    before = regenerate("out", "design", "gaussian", 4, 5, 0)
    monkeypatch.chdir(study.parent)
    study.rename("elsewhere")
    assert (regenerate("elsewhere/out", "design", "gaussian", 4, 5, 0) == before).all()


def test_the_version_is_one_everywhere():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    words = [sys.executable, "-m", "factorcount_experiments", "--version"]
    assert subprocess.check_output(words, text=True).split() == ["factorcount", version]
    assert f"version: {version}\n" in (ROOT / "CITATION.cff").read_text()
