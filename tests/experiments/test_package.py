"""A replication package gives the same tables once the original is gone."""

import os
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest

from factorcount import InputError
from factorcount_experiments import package, plot, regenerate, run, table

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
    table("out", metric="mu.bias", labels={"centre": "it's $m$"}, math=True, out="bias.tex")
    plot("out", metric="mu.rmse", out="rmse.png")
    listed = package("out", "../kit.zip", license="MIT")
    assert stored == {file: file.read_bytes() for file in stored}
    code = [name for name in listed if name.startswith("code/")]
    assert code == ["code/helpers.py", "code/means.txt", "code/study.py"]
    expected = Path("bias.tex").read_text()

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
    assert Path("kit/output/bias.tex").read_text() == expected
    assert Path("kit/output/rmse.png").read_bytes() == Path("kit/expected/rmse.png").read_bytes()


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
