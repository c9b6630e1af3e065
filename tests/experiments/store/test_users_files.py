"""We remove or replace only files that we wrote."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from factorcount import InputError, estimate
from factorcount.writing import LIST
from factorcount_experiments import Results, report, sweep

MINE = (
    "README.md",
    "report.md",
    "report.html",
    "metrics.csv",
    "replications.parquet",
    "figures/mine.pdf",
    "tables/hit_rate.tex",
    "raw/notes.txt",
)
SMALL = {"N": 12, "T": 20, "estimators": ["er"], "replications": 5, "jobs": 1, "progress": False}
DESIGN = """
def g(rng, N, T, rho=0):
    if rho < 0 and rng.bit_generator.seed_seq.spawn_key[0] > 120:
        raise ValueError("rho must not be negative")
    return rng.normal(size=(T, N)), 0
"""


def add_mine(folder):
    for name in MINE:
        Path(folder, name).parent.mkdir(exist_ok=True)
        Path(folder, name).write_text("# factorcount: mine")


def mine_are_there(folder):
    return all(Path(folder, name).read_text() == "# factorcount: mine" for name in MINE)


def test_overwrite_and_report_leave_them(run):
    run(estimators=["er"])
    report("out")
    ours = list(Path("out/figures").iterdir())
    add_mine("out")
    run(estimators=["er"], seed=1, overwrite=True)
    assert not any(path.exists() for path in ours)
    for _ in range(2):
        assert report("out").name == "report-2.html"
    assert mine_are_there("out")
    assert "Hit rate" in Path("out/report-2.md").read_text()


@pytest.mark.parametrize("has_list", [True, False])
def test_an_edit_is_never_lost(run, contents, has_list):
    run(estimators=["er"])
    report("out")
    figure = next(Path("out/figures").glob("*.png"))
    edits = {}
    for path in (Path("out/README.md"), Path("out/report.html"), figure, Path("out/summary.csv")):
        edits[path] = path.read_bytes() + b"# mine\n"
        path.write_bytes(edits[path])
    if not has_list:  # as in a copy made without dotfiles
        Path("out", LIST).unlink()
    report("out")
    run(estimators=["er"], seed=1, overwrite=True)
    report("out")
    edits[Path("out/summary-kept.csv")] = edits.pop(Path("out/summary.csv"))
    assert {path: path.read_bytes() for path in edits} == edits
    assert [path.name for path in Path("out").glob("*kept*")] == ["summary-kept.csv"]


def test_without_the_list_a_report_takes_up_the_files_that_it_would_write(run, contents):
    run(estimators=["er"])
    report("out")
    before = contents("out")
    Path("out", LIST).unlink()
    run(estimators=["er"])
    report("out")
    assert contents("out") == before


@pytest.mark.parametrize("text", ['{"loss": 0.1}', '{"format": 1}', "[1]", "not json"])
def test_another_tools_record_is_never_ours(run, text):
    Path("out").mkdir()
    Path("out/run.json").write_text(text)
    with pytest.raises(InputError, match=r"run\.json"):
        run(overwrite=True)
    assert Path("out/run.json").read_text() == text


def test_a_sweep_says_which_points_it_removes(command, caplog):
    words = "run", "-m", "N=12", "T=20", "replications=5", "--out", "s", "--no-report"
    command(*words, "seed=1,2,3")
    add_mine("s/seed=1")
    assert (
        "remove from s: seed=1, seed=2"
        in command(*words, "seed=3,4", "--overwrite", "--dry-run")[1]
    )
    assert Path("s/seed=2").exists()
    command(*words, "seed=3,4", "--overwrite")
    assert "Removing from s: seed=1, seed=2" in caplog.text
    assert mine_are_there("s/seed=1")
    assert not Path("s/seed=1/run.json").exists()
    assert not Path("s/seed=2").exists()


@pytest.mark.parametrize("bad", [-1, "text"])
def test_a_failed_extension_leaves_a_sweep_as_it_was(contents, bad):
    Path("own.py").write_text(DESIGN)
    settings = SMALL | {"model": "own.py:g", "out": "s"}
    sweep(over={"model.rho": [0, 1]}, **settings)
    before = contents("s")
    with pytest.raises(InputError, match="The generator g"):
        sweep(over={"model.rho": [2, bad]}, **settings | {"replications": 150})
    assert contents("s") == before
    assert sweep(over={"model.rho": [3]}, **settings)["model.rho"].nunique() == 3


def test_a_failed_extension_leaves_a_run_as_it_was(run, contents):
    Path("own.py").write_text(DESIGN)
    settings = {"model": "own.py:g", "model.rho": -1}
    run(**settings)
    before = contents("out")
    with pytest.raises(InputError, match="negative"):
        run(replications=150, **settings)
    assert contents("out") == before


def test_a_bad_point_of_a_new_sweep_holds_up_no_later_command():
    Path("own.py").write_text(DESIGN)
    settings = SMALL | {"model": "own.py:g", "out": "s", "replications": 150}
    with pytest.raises(InputError, match="negative"):
        sweep(over={"model.rho": [0, -1]}, **settings)
    sweep(over={"model.rho": [0, 1]}, **settings)
    assert not Results("s").partial


@pytest.fixture
def panel():
    rng = np.random.default_rng(0)
    return rng.normal(size=(60, 2)) @ rng.normal(size=(2, 20)) + rng.normal(size=(60, 20))


def test_save_refuses_a_file_of_the_users_and_writes_none(panel):
    Path("saved").mkdir()
    Path("saved/residuals.csv").write_text("mine")
    with pytest.raises(InputError, match=r"residuals\.csv"):
        estimate(panel).save("saved")
    assert [path.name for path in Path("saved").iterdir()] == ["residuals.csv"]


def test_save_writes_all_or_nothing(panel, contents, monkeypatch):
    estimate(panel).save("saved")
    before = contents("saved")
    replace = Path.replace

    def failing(source, target):
        if target.name == "residuals.csv" and target.read_bytes() != source.read_bytes():
            raise OSError("No space left on device")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", failing)
    with pytest.raises(OSError, match="No space"):
        estimate(panel[:40]).save("saved")
    assert contents("saved") == before


def test_saved_files_never_sit_beside_another_panels(command, panel):
    def saved():
        return sorted(path.stem for path in Path("saved").glob("*.csv"))

    pd.DataFrame(panel).add_prefix("s").to_csv("a.csv", index=False)
    pd.DataFrame(panel[:50]).add_prefix("s").to_csv("b.csv", index=False)
    command("estimate", "a.csv", "--save", "saved", "--rolling", "40", "--step", "20")
    command("estimate", "a.csv", "--save", "saved")
    assert saved() == ["factors", "loadings", "residuals", "rolling", "scaling"]
    command("estimate", "b.csv", "--save", "saved")
    assert saved() == ["factors", "loadings", "residuals", "scaling"]
    estimate(np.cov(panel.T), sample_size=60).save("saved")
    assert saved() == ["loadings"]


def test_no_table_replaces_its_own_input(run, command):
    run(estimators=["er"])
    Path("p.csv").write_text("metric,value\nmean,4.00\n")
    Path("lone").mkdir()
    Path("lone/summary.csv").write_bytes(Path("out/summary.csv").read_bytes())
    for words in (
        ("out", "--published", "p.csv", "--out", "out/../p.csv"),
        ("lone", "--out", "lone/summary.csv"),
    ):
        before = Path(words[-1]).read_bytes()
        assert command("table", *words)[0] == 2
        assert Path(words[-1]).read_bytes() == before
