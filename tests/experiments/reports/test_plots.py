"""`plot` draws the numbers that `table` gives."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread
from scipy.stats import norm

from factorcount import InputError
from factorcount_experiments import plot, run, table

QUIET = {"jobs": 1, "progress": False}


@pytest.fixture(scope="module")
def counts(tmp_path_factory):
    folder = tmp_path_factory.mktemp("counts")
    grid = {"N": [20, 10, 14], "T": [12, 30], "estimators": ["er", "ic_p2"]}
    run("model=model4", **grid, replications=30, out=folder, **QUIET)
    return folder


def test_curves_and_their_bands_are_the_tables(counts):
    figure = plot(counts, x="N", panels="T", metric="mean")
    numbers = table(counts, rows="N", metric="mean", errors=True, where={"T": 30}).sort_index()
    axes = figure.axes[1]
    assert axes.get_title() == "T = 30"
    assert axes.lines[0].get_xdata().tolist() == [10, 14, 20]
    assert axes.lines[0].get_ydata() == pytest.approx(numbers["er", "mean"].to_numpy())
    top = axes.collections[0].get_paths()[0].vertices[:, 1].max()
    assert top == pytest.approx((numbers["er", "mean"] + 2 * numbers["er", "mean mcse"]).max())


def test_curves_differ_in_grey_and_the_legend_covers_none(counts):
    figure = plot(counts, x="N", metric="hit_rate", where={"T": 30}, out="f.png")
    (axes,) = figure.axes
    assert len({(line.get_marker(), line.get_linestyle()) for line in axes.lines}) == 2
    assert not figure.legends[0].get_window_extent().overlaps(axes.get_tightbbox())
    assert imread("f.png").shape[1] == pytest.approx(3.4 * 300, abs=1)


def test_a_heat_map_is_the_table(counts):
    where = {"estimator": "er"}
    figure = plot(counts, kind="heat", x="N", y="T", metric="mean", where=where)
    numbers = table(counts, rows="T", columns="N", metric="mean", where=where)
    assert np.asarray(figure.axes[0].images[0].get_array()) == pytest.approx(numbers.values[::-1])


def test_the_density_of_a_normal_mean_is_normal_about_its_bias():
    def design(rng, N, T):
        return rng.normal(size=(T, N)), {"mu": 0.0}

    def one_error_too_high(panel):
        return {"mu": panel.mean() + 1 / 5}

    run(model=design, estimators=[one_error_too_high], N=5, T=5, replications=800, out="o", **QUIET)
    z, density = plot("o", kind="density", metric="mu").axes[0].lines[0].get_data()
    assert density == pytest.approx(norm.pdf(z, loc=1), abs=0.06)


def test_published_numbers_are_marked(counts):
    numbers = pd.DataFrame([{"N": 14, "T": 30, "estimator": "er", "metric": "mean", "value": 2.25}])
    figure = plot(counts, x="N", published=numbers, where={"T": 30, "estimator": "er"})
    assert any(2.25 in list(line.get_ydata()) for line in figure.axes[0].lines)


def test_the_command_writes_a_figure_and_a_label_stays_text(counts, command):
    command("plot", counts, "--labels", r"er=$\nonsense$", "--out", "f.pdf")
    assert Path("f.pdf").read_bytes().startswith(b"%PDF")
    with pytest.raises(InputError, match="cannot set a label"):
        plot(counts, labels={"er": r"$\nonsense$"}, math=True)
    with pytest.raises(InputError, match="must end in"):
        plot(counts, out="f.doc")
