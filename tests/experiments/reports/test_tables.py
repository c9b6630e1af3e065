"""`table`, and the worked studies that end in one."""

import runpy
import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest

from factorcount import InputError
from factorcount.presentation.document import Table
from factorcount.presentation.latex import OverrunWarning, latex
from factorcount_experiments import sweep, table

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
SHARES = "hit_rate,under_rate,over_rate"


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    folder = tmp_path_factory.mktemp("swept")
    settings = {"N": [12, 20], "T": [20, 30], "replications": 20, "jobs": 1, "progress": False}
    names = ["er", "gr", "ed", "pc_p1", "pc_p2", "pc_p3", "ic_p1", "ic_p2", "ic_p3", "pc_star_p1"]
    summary = sweep(
        "model=model4", "model.noise_variance=1,30", estimators=names, out=folder, **settings
    )
    return folder, summary


def compiled(file):
    """LaTeX's log, for the table in a standard article."""
    Path("paper.tex").write_text(
        r"\documentclass{article}\usepackage{booktabs}\begin{document}"
        rf"\input{{{file}}}\end{{document}}"
    )
    subprocess.run(["pdflatex", "-halt-on-error", "paper"], check=True, capture_output=True)
    return Path("paper.log").read_text(errors="replace")


def test_each_cell_is_the_summarys_and_nothing_is_averaged_unasked(swept):
    folder, summary = swept
    keys = ["model.noise_variance", "N", "T"]
    hits = summary.query("metric == 'hit_rate'")
    expected = hits.pivot(index=keys, columns="estimator", values="value")
    found = table(folder, rows=["N", "T"], metric="hit_rate")
    pd.testing.assert_frame_equal(found, expected, check_like=True, check_index_type=False)

    means = table(folder, "noise_variance", metric="hit_rate", mean_over="N,T", errors=True)
    own = hits.query("estimator == 'pc_p1' and `model.noise_variance` == 30")
    assert means.loc[30, ("pc_p1", "hit_rate")] == pytest.approx(own["value"].mean())
    error = (own["mcse"] ** 2).sum() ** 0.5 / 4
    assert means.loc[30, ("pc_p1", "hit_rate mcse")] == pytest.approx(error)


def test_the_command_writes_each_format_and_text_stays_text(swept, command):
    folder, summary = swept
    words = ["table", folder, "--rows", "N", "--where", "T=30", "--where", "noise_variance=30.0"]
    words += ["--where", "estimator=ic_p2,er", "--metric", SHARES, "--percent"]
    words += ["--labels", "er==R&D|50%_<b>", "--label", "tab:a"]
    for suffix in ("tex", "md", "csv"):
        assert command(*words, "--out", f"t.{suffix}")[0] == 0
    own = summary.query("estimator == 'er' and N == 12 and T == 30").set_index("metric")
    exact, under, over = 100 * own[own["model.noise_variance"] == 30]["value"][SHARES.split(",")]
    assert f"{exact:.1f} ({under:.1f}|{over:.1f})" in command(*words)[1]
    assert r"R\&D" in Path("t.tex").read_text()
    assert r"\label{tab:a}" in Path("t.tex").read_text()
    assert "<b>" not in Path("t.md").read_text().replace(r"\<", "")
    stored = pd.read_csv("t.csv")
    assert stored.shape == (2, 7)
    assert stored.columns[4].startswith("'=R&D")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"rows": "n"}, "'N'|N"),
        ({"metric": "hitrate"}, "hit_rate"),
        ({"where": {"N": 13}}, "12"),
        ({"rows": "N", "columns": "N"}, "one of rows"),
        ({"out": "t.docx"}, "must end in"),
    ],
)
def test_a_wrong_request_is_refused(swept, arguments, words):
    with pytest.raises(InputError, match=words):
        table(swept[0], **arguments)


@needs_latex
@pytest.mark.parametrize("columns", ["estimator", "estimator,N", "N,T"])
def test_a_wide_or_long_table_fits_a_standard_article(swept, columns):
    table(swept[0], columns=columns, metric=SHARES, percent=True, errors=True, out="t.tex")
    log = compiled("t.tex")
    assert "Overfull" not in log
    assert "too large" not in log


def test_an_overrun_is_not_hidden():
    with pytest.warns(OverrunWarning):
        latex(Table(["a", "b"], [["x", "8" * 200]], "Too wide"))


@pytest.mark.parametrize(
    ("script", "name", "figure"),
    [("count_study.py", "counts", "*hit_rate.pdf"), ("power_study.py", "power", "*reject_05*.pdf")],
)
def test_the_worked_studies(checkout, monkeypatch, capsys, script, name, figure):
    monkeypatch.setattr("sys.argv", [script, "10"])
    runpy.run_path(str(checkout / "docs/examples" / script), run_name="__main__")
    assert "published" in capsys.readouterr().out
    assert list(Path(name, "figures").glob(figure))
    if shutil.which("pdflatex"):
        assert "Overfull" not in compiled(f"{name}.tex")
