"""Two estimators that are equally far from their aim are seldom told apart."""

import numpy as np
import pandas as pd
import pytest

from factorcount_experiments import compare, sweep, versus
from factorcount_experiments.analysis.differences import Difference, Moments
from factorcount_experiments.analysis.study import Study
from factorcount_experiments.reports.tables.request import lay_out
from factorcount_experiments.scoring.statistics import Statistic, gap_in_distance

SEEDS = 12


def biases(first, second, noise=0.0):
    def errors(rng, n):
        shared = rng.normal(scale=0.2, size=n)
        return shared + first, shared + second + rng.normal(scale=noise, size=n)

    return errors


def coverages(rng, n):
    u = rng.random(n)
    return (u < 0.99) - 0.95, (u < 0.91) - 0.95


EQUALLY_FAR = {
    "opposite, within the noise": biases(0.01, -0.01),
    "opposite, beyond it": biases(0.2, -0.2, noise=0.1),
    "one side": biases(0.1, 0.1, noise=0.1),
    "unbiased, and one noisier": biases(0, 0, noise=1),
    "coverages": coverages,
}


def paired(a, b):
    return Difference.paired_distances(pd.Series(a), pd.Series(b))


def unpaired(a, b):
    return Difference.unpaired_distances(*(Moments.of(own, np.ones(len(own))) for own in (a, b)))


@pytest.mark.parametrize("shift_of", [paired, unpaired])
@pytest.mark.parametrize("cells", [1, 20])
@pytest.mark.parametrize("case", EQUALLY_FAR)
def test_the_level_is_kept(case, cells, shift_of):
    rng = np.random.default_rng(0)
    shifts = [shift_of(*EQUALLY_FAR[case](rng, 200)) for _ in range(400)]
    z = [
        Difference.mean_of([shifts[k] for k in own]).z for own in np.arange(400).reshape(-1, cells)
    ]
    allowed = 0.05 + 2.5 * (0.05 * 0.95 / len(z)) ** 0.5
    assert np.mean(np.abs(z) > 1.96) <= allowed


@pytest.mark.parametrize("second", [0.15, -0.15])
def test_a_larger_bias_is_found_on_either_side(second):
    rng = np.random.default_rng(0)
    assert all(paired(*biases(0.01, second, 0.05)(rng, 200)).z > 1.96 for _ in range(50))


@pytest.mark.parametrize(("a", "b"), [(3, 1), (-3, 1), (1, -3), (-1, -3), (2, -2), (0, 0)])
def test_the_gap_is_that_of_the_distances(a, b):
    assert gap_in_distance(Statistic(a - b, 1), Statistic(a + b, 1)).value == abs(a) - abs(b)


def design(rng, N, T):
    return rng.normal(size=(T, N)), {"mu": 0.0}


def shifted(panel, by=0.0):
    return {"mu": panel[:, 0].mean() + by}


def bold(folder, metric, **choices):
    figures = lay_out(Study.open(folder), metric=metric, bold="best", **choices).figures
    return figures[figures["is_best"]]


def test_the_commands_keep_it_too():
    settings = {"model": design, "N": 2, "T": 30, "replications": 40, "jobs": 1, "progress": False}
    for folder, by in (("old", 0.01), ("new", -0.01)):
        estimators = [
            {"use": shifted, "name": "a", "by": by},
            {"use": shifted, "name": "b", "by": -by},
        ]
        sweep(over={"seed": range(SEEDS)}, estimators=estimators, out=folder, **settings)
    folders = [f"seed={seed}" for seed in range(SEEDS)]
    verdicts = [versus(f"old/{own}", "a", "b", "mu.bias").verdict for own in folders]
    assert verdicts.count("no clear difference") >= SEEDS - 2
    assert sum(compare(f"old/{own}", f"new/{own}").worse for own in folders) <= 1
    assert len(bold("old", "mu.bias")) >= 2 * SEEDS - 2


def interval(panel, level, shrink=1.0):
    from scipy.special import ndtri

    half = shrink * ndtri((1 + level) / 2)
    return {"mu_low": panel[0, 0] - half, "mu_high": panel[0, 0] + half, "mu_level": level}


def with_level(rng, N, T, level=0.95):
    return *design(rng, N, T), {"level": level}


def test_bold_judges_each_point_by_its_own_level():
    estimators = [{"use": interval, "name": "right"}]
    estimators.append({"use": interval, "name": "short", "shrink": 0.67})
    settings = {"N": 2, "T": 2, "replications": 300, "jobs": 1, "progress": False}
    over = {"model.level": [0.8, 0.95]}
    sweep(over=over, model=with_level, estimators=estimators, out="s", **settings)
    assert bold("s", "mu.coverage")["estimator"].tolist() == ["right", "right"]
    assert bold("s", "mu.coverage", mean_over="level")["estimator"].tolist() == ["right"]


def test_where_every_estimator_fails_none_is_bold(run):
    run(estimators=["er", "gr"], replications=5, max_factors=2)
    assert bold("out", "hit_rate").empty
