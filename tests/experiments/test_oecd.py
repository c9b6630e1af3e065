import json

import numpy as np
import pandas as pd
import pytest

from factorcount import Spectrum, estimate
from factorcount.criteria import pc_p2, pc_p3
from factorcount_experiments.papers.wang_jiang.oecd import floor
from factorcount_experiments.papers.wang_jiang.oecd.analysis import main
from factorcount_experiments.papers.wang_jiang.oecd.readings import NAMES, PREPARATIONS, flatness
from factorcount_experiments.papers.wang_jiang.oecd.sources import SOURCES


def synthetic(series):
    rng = np.random.default_rng(0)
    months = pd.period_range("1995-01", "2021-12", freq="M", name="TIME")
    X = rng.normal(size=(len(months), 3)) @ rng.normal(size=(3, series))
    return pd.DataFrame(100 + X + rng.normal(size=X.shape), months).add_prefix("C")


def write(folder, panel):
    for source in SOURCES.values():
        panel.to_csv(folder / source.file)


def test_the_tables_are_what_estimate_gives(tmp_path, monkeypatch):
    for name in list(PREPARATIONS)[2:]:  # for speed
        monkeypatch.delitem(PREPARATIONS, name)
    panel, out = synthetic(46), tmp_path / "out"
    write(tmp_path, panel)
    assert main([str(tmp_path), "--out", str(out)]) == 0
    counts = pd.read_csv(out / "counts.csv")
    assert len(counts) == 36
    for (name, m0), cell in counts.groupby(["panel", "max_factors"]):
        window = panel[SOURCES[name].start : SOURCES[name].end]
        result = estimate(window, method="pc_star_p1", criteria=NAMES, max_factors=m0)
        assert dict(zip(cell["criterion"], cell["count"], strict=True)) == result.counts
        explained = cell.set_index("criterion").loc["pc_star_p1", "explained_by_count"]
        assert explained == pytest.approx(result.variance_explained, abs=1e-4)
    assert f"{counts['count'][0]} (24)" in (out / "table_cli.tex").read_text()
    assert "The BCI panel is not of the paper's size" in (out / "README.md").read_text()
    assert json.loads((out / "run.json").read_text())["panels"]["cli"]["T"] == 269


def test_the_shipped_panels_need_a_floor_of_noise(tmp_path):
    assert main(["--out", str(tmp_path / "out")]) == 0
    rows = pd.read_csv(tmp_path / "out/floor.csv")
    miss = (rows["mean"] - rows["published"]).abs().groupby(rows["kind"]).mean()
    assert miss[floor.WITH_FLOOR] < 1.5 < 5 < miss[floor.AS_THEY_ARE]
    assert "floor of white noise" in (tmp_path / "out/README.md").read_text().split("\n\n")[1]
    assert main([str(tmp_path), "--require"]) == 2


def test_too_few_series(tmp_path, capsys):
    write(tmp_path, synthetic(20))
    assert main([str(tmp_path), "--out", str(tmp_path / "out")]) == 2
    assert "too few for the paper's m0" in capsys.readouterr().err


def test_true_counts_meet_the_bound():
    spectrum = Spectrum.from_panel(synthetic(46).to_numpy())
    pairs = [(pc_p2(spectrum, m0), pc_p3(spectrum, m0)) for m0 in range(10, 40)]
    found = [flatness(spectrum, p2, p3) for p2, p3 in pairs if p2 + 1 < p3]
    assert found
    assert all(1 < ratio <= most for ratio, most in found)
