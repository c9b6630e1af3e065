import re
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest

from factorcount.presentation import render
from factorcount.presentation.document import Code, Heading, Table
from factorcount.presentation.latex import OverrunWarning, latex
from factorcount_experiments import report
from factorcount_experiments.analysis.leaderboard import Board
from factorcount_experiments.analysis.run import Run
from factorcount_experiments.simulation import task as simulate

pytestmark = pytest.mark.renders

HOSTILE = r"<script>x</script> | *a* _b_ $5 & 10% #1 \input{x} ^~ [y](z)"


@pytest.fixture
def paper(run):
    for name, cells in [("noise", (90, 60)), ("noise_tabulated", (90, 60)), ("factors", (10, 50))]:
        model = {"noise": "model1", "noise_tabulated": "model2_tabulated", "factors": "model4"}[
            name
        ]
        run(f"all/{name}", experiment=name, model=model, cells=[cells], replications=100)
    return Path("all")


def test_the_paper_report_comes_from_summaries_alone(paper, monkeypatch, contents):
    for raw in paper.glob("*/raw"):
        shutil.rmtree(raw)
    monkeypatch.delattr(simulate.Cell, "draws")
    page = report(paper).read_text()
    assert "too short to tell whether the 24 published numbers covered here (of 888)" in page
    assert "and 0 differ" in page
    assert page.index("Published numbers</h2>") < page.index("Every number</h2>")
    assert all(source.startswith("data:") for source in re.findall(r'src="(.*?)"', page))
    links = re.findall(r"\]\((.*?)\)", (paper / "README.md").read_text())
    assert {"figures/figure2.png", "tables/factors_model4.tex"} <= set(links)
    assert all((paper / link).exists() for link in links)
    before = contents(paper)
    report(paper)
    assert contents(paper) == before


def test_a_changed_design_is_not_held_against_the_paper(run):
    settings = {
        "experiment": "factors",
        "model": "model4",
        "innovation": "gamma",
        "cells": [(10, 50)],
    }
    run("same", **settings)
    run("changed", **settings, **{"model.noise_variance": 1})
    assert "published numbers" in report("same").read_text()
    assert "published numbers" not in report("changed").read_text()


def test_users_text_stays_text():
    blocks = [Heading(HOSTILE, 1), Table(["a", "b"], [[HOSTILE, Code(HOSTILE)], HOSTILE], HOSTILE)]
    assert "<script>" not in render.html(blocks, Path())
    row = render.markdown(blocks).splitlines()[6]
    assert re.sub(r"\\.", "", row).count("|") == 3
    assert not set("<*$[") & set(re.sub(r"\\.", "", row))
    with pytest.warns(OverrunWarning):  # the text is a long one
        assert r"\input" not in latex(blocks[1])


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles(checkout):
    tables = [
        file.read_text() for file in checkout.glob("results/**/*.tex") if "runs" not in file.parts
    ]
    tables.append(latex(Table([HOSTILE], [[HOSTILE], ["[1]"], HOSTILE], HOSTILE)))
    body = "\\clearpage\n".join(tables)
    Path("all.tex").write_text(
        f"\\documentclass{{article}}\\begin{{document}}{body}\\end{{document}}"
    )
    subprocess.run(["pdflatex", "-halt-on-error", "all"], check=True, stdin=subprocess.DEVNULL)
    assert Path("all.pdf").exists()


@pytest.mark.parametrize(
    ("grid", "figures"),
    [
        (["N=[9,20]", "T=[12,30]"], {"hit_rate", "heat", "counts", "log10_mae"}),
        (["cells=[[9,9]]"], {"hit_rate", "counts", "log10_mae"}),
    ],
)
def test_a_sweep_ends_with_a_table_and_a_report_that_fits(command, grid, figures):
    words = "estimators=[er,ed,adaptive]", "replications=5", "jobs=1"
    status, out, _ = command("run", *grid, *words)
    assert status == 0
    assert "Hit rate" in out
    page = Path(out.split()[-1])
    assert {f.stem.split("-")[-1] for f in page.parent.glob("figures/*.png")} == figures


def test_a_multirun_has_one_report_over_its_runs(command):
    words = "-m", "seed=1,2", "cells=[[9,9]]", "estimators=[mle]", "replications=1", "jobs=1"
    assert command("run", *words, "--out", "out")[0] == 0
    assert "| seed | mle |" in Path("out/README.md").read_text()
    assert not Path("out/seed=2/report.html").exists()
    assert report("out/seed=2").exists()


def test_a_report_leaves_a_users_readme_alone(run):
    run("study/first", estimators="mle")
    Path("study/README.md").write_text("My study")
    report("study")
    assert Path("study/README.md").read_text() == "My study"
    assert "first/README.md" in Path("study/report.md").read_text()


def test_one_override_enters_a_users_estimator_in_the_leaderboard(command):
    Path("own.py").write_text("def always_three(panel):\n    return 3")
    part = "model=[benchmark/weak_easy,benchmark/no_factors_white]", "cells=[[10,30],[20,30]]"
    words = "experiment=benchmark", *part, "estimators=[auto,ed]", "replications=4", "jobs=1"
    assert command("run", *words, "extra_estimators=[own.py:always_three]", "--out", "out")[0] == 0
    page = Path("out/README.md").read_text()
    assert re.search(r"\| always_three \| 50.0 \(0.0\) \|.* 0 \(no_factors\) \|", page)
    scores = Board.of(Run(Path("out")))
    assert scores.rivals == ["ed", "ed_std"]
    assert (scores.success["ed"].xs(10, level="N") == 0).all(), "no answer is a miss"
    assert pd.notna(scores.milliseconds["auto"]).all()


def test_a_curve_against_signal_joins_only_cells_of_one_design(run):
    models = ["benchmark/serial", "benchmark/weak", "benchmark/strong"]
    run(experiment="benchmark", model=models, cells=None, estimators=["er"], replications=1)
    ladders = dict(Board.of(Run(Path("out"))).ladders)
    assert list(ladders) == ["serial_common", "serial_each", "weak"]
    assert {"weak_large", "weak_equal"}.isdisjoint(ladders["weak"].index.unique("model"))
    assert ladders["weak"].groupby("signal").size().to_dict() == {1.5: 3, 2: 3, 3: 3, 8: 3}


def test_bai_and_ngs_small_cells_agree(run):
    run(experiment="bai_ng", model="bai_ng", cells=[(100, 20), (20, 100)], replications=1000)
    assert "36 of the 36 published numbers covered here (of 2,880)" in report("out").read_text()
