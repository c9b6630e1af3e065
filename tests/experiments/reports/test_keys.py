"""Families as a key, keys that move together, and means over a model's own sizes."""

import pytest

from factorcount_experiments import plot, table

MODELS = [
    {"use": "model3", "family": "white", "cells": [[12, 20], [20, 20]]},
    {"use": "model4", "family": "uneven", "cells": [[12, 20], [14, 30], [16, 16]]},
    {"use": "model5", "family": "uneven", "cells": [[12, 20]]},
]


@pytest.fixture
def summary(run):
    summary = run(model=MODELS, cells=None, estimators=["er", "pc_p1"], replications=8)
    return summary.query("metric == 'hit_rate' and estimator == 'pc_p1'")


def test_a_table_by_family_has_the_mean_of_its_cells(summary):
    found = table("out", rows="family", metric="hit_rate")
    uneven = summary.query("model != 'model3'")["value"].mean()
    assert found.loc["uneven", "pc_p1"] == pytest.approx(uneven)
    assert len(table("out", where={"family": "white"})) == 2


def test_a_models_own_sizes_are_marked_only_where_models_are_compared(summary, command):
    words = "table", "out", "--mean-over", "N,T"
    assert "points" not in command(*words, "--rows", "model")[1]
    assert "1 of 4 points" in command(*words, "--rows", "estimator", "--columns", "model")[1]


@pytest.mark.parametrize(("ratio", "name"), [(1, "N = T"), (2, "N, with T")])
def test_a_key_that_moves_with_the_axis_does_not_split_a_figure(run, ratio, name):
    run(cells=[(N, ratio * N) for N in (12, 16, 20)], estimators=["er"], replications=3)
    (axes,) = plot("out", x="N").axes
    assert axes.get_xlabel() == name
    assert len(plot("out", x="N", panels="T").axes) == 3
