"""Tables that go into a journal unedited, and Bai's Table I as the worked example."""

import os
import re
import runpy
import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import pandas as pd
import pytest

from factorcount.presentation.document import Table
from factorcount.presentation.latex import latex
from factorcount.presentation.latex_characters import as_math, unknown_to_latex
from factorcount_experiments import agreement, run, sweep, table

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
QUIET = {"jobs": 1, "progress": False}
EXAMPLE = Path(__file__).parents[3] / "docs/examples/bai_2009"


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    folder = tmp_path_factory.mktemp("swept")
    settings = {"cells": [(30, 20), (12, 40), (20, 20)], "replications": 40, **QUIET}
    names = ["ic_p2", "er", "gr", "pc_p3"]
    sweep("model=model4", "model.noise_variance=3,1", estimators=names, out=folder, **settings)
    return folder


def compiled(source, options=""):
    """LaTeX's log."""
    Path("paper.tex").write_text(
        rf"\documentclass[{options}]{{article}}\usepackage{{booktabs}}"
        rf"\begin{{document}}{source}\end{{document}}",
        encoding="utf-8",
    )
    subprocess.run(["pdflatex", "-halt-on-error", "paper"], check=True, capture_output=True)
    return Path("paper.log").read_text(errors="replace")


def written(folder, **arguments):
    table(folder, out="t.tex", **arguments)
    return Path("t.tex").read_text(encoding="utf-8")


def test_dollar_signs_are_text_unless_mathematics_is_asked_for(swept):
    words = {"labels": {"er": r"$\hat{r}_1$ & co"}, "caption": "$N^2$", "note": r"At 5%, $\alpha$."}
    with_math = written(swept, math=True, **words)
    assert all(part in with_math for part in (r"$\hat{r}_1$ \& co", "$N^2$", r"5\%, $\alpha$"))
    assert not re.search(r"(?<!\\)\$(N|\\hat|\\alpha)", written(swept, **words))


@needs_latex
def test_every_character_that_gets_no_warning_compiles():
    every = [chr(code) for code in range(0xA1, 0x2300) if chr(code).isprintable()]
    safe = [own for own in every if as_math(own) or not unknown_to_latex(own)]
    safe += ["σ̂", "β₁", "T⁻¹", "x̄₁²"]  # noqa: RUF001
    assert {*"ϕℓ√≠éšł"} <= {*safe}
    rows = [[" ".join(safe[start : start + 12])] for start in range(0, len(safe), 12)]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        source = latex(Table(["Letters"], rows, text_columns=1))
    assert "Missing character" not in compiled(source)


@pytest.mark.parametrize(("text", "way_out"), [("ę", "fontenc"), ("«", "fontenc"), ("Ж", "latex")])
def test_a_character_that_would_not_compile_is_named(swept, text, way_out):
    with pytest.warns(UserWarning, match=f"(?is){text}.*{way_out}"):
        written(swept, labels={"er": text})


def test_rows_and_columns_follow_the_order_given(swept):
    found = table(swept, rows="noise_variance,N,T", metric="mean")
    cells = [(30, 20), (12, 40), (20, 20)]
    assert list(found.index) == [(variance, *cell) for variance in (3, 1) for cell in cells]
    assert list(found.columns) == ["ic_p2", "er", "gr", "pc_p3"]


def test_the_best_is_bold_with_those_that_tie():
    def right(panel):
        return 3

    def once_wrong(panel):
        return 3 + (abs(panel[0, 0]) > 1.9)

    def wrong(panel):
        return 2

    def design(rng, N, T):
        return rng.normal(size=(T, N)), 3

    estimators = [wrong, right, once_wrong]
    run(model=design, estimators=estimators, N=9, T=9, replications=60, out="o", **QUIET)
    shares = table("o", metric="hit_rate").iloc[0]
    assert 0.95 <= shares["once_wrong"] < 1
    source = written("o", metric="hit_rate", bold="best", digits=2)
    assert re.findall(r"\\textbf\{(.*?)\}", source) == ["1.00", f"{shares['once_wrong']:.2f}"]


def test_a_bare_table_is_one_tabular(swept):
    source = written(swept, bare=True, style="booktabs", width="100pt")
    assert source.count(r"\begin{tabular}") == 1
    assert r"\toprule" in source
    assert not re.search(r"caption|\{table\}|hline", source)


def test_greek_survives_excel_and_a_windows_console(swept):
    table(swept, labels={"er": "β"}, out="t.csv")
    assert Path("t.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert "β" in pd.read_csv("t.csv").columns
    words = [sys.executable, "-m", "factorcount_experiments", "table", swept, "--labels", "er=β"]
    shown = subprocess.run(
        words, env=os.environ | {"PYTHONIOENCODING": "cp1252"}, capture_output=True, check=True
    )
    assert "β" in shown.stdout.decode()


@needs_latex
def test_bais_table_fits_one_column_whole_and_two_in_pairs():
    runpy.run_path(str(EXAMPLE / "study.py"))["main"](replications=12)
    found = agreement("bai", EXAMPLE / "published.csv")
    assert len(found) == 140
    assert found.query("estimator == 'oracle'")["agrees"].mean() > 0.9
    assert Path("figure.pdf").read_bytes().startswith(b"%PDF")

    whole = Path("table.tex").read_text(encoding="utf-8")
    assert whole.count(r"\begin{tabular}") == 1
    assert "Overfull" not in compiled(whole)

    layout = {"rows": "N,T", "columns": "element,metric", "metric": "beta.mean,beta.sd"}
    labels = {"beta.mean": "M", "beta.sd": "S"}
    narrow = written("bai", **layout, labels=labels, digits=3, width="229pt")
    headings = re.findall(r"(?:& [MS] )+", narrow)
    assert len(headings) > 1
    assert all(re.fullmatch("(& M & S )+", heading) for heading in headings)
    assert "Overfull \\hbox" not in compiled(narrow, "twocolumn")
