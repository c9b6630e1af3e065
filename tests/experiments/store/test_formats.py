"""Folders of each stored format. Format 1 has a run of commit bf1d04d, with the first rows of its
panels, and a sweep of commit d929e4d.
"""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from factorcount_experiments import (
    Results,
    compare,
    measure,
    regenerate,
    report,
    sweep,
    table,
    versus,
)

STORED = Path(__file__).parents[1] / "stored"


def test_it_opens_whole_compares_and_reports(run):
    old = Results(shutil.copytree(STORED / "format1", "old"))
    assert len(old.replications()) == 20 * 4 * 3
    keys = ("model", "innovation", "cells", "estimators", "replications", "demean")
    pd.testing.assert_frame_equal(
        run("new", **{key: old.config[key] for key in keys}), old.summary, check_dtype=False
    )
    comparison = compare("old", "new")
    assert not comparison.changed
    assert all(change.paired for own in comparison.changes.values() for change in own)
    assert len(versus("old", "er", "pc_p2").cells) == 20
    assert len(measure("old", lambda estimates, truths: estimates)) == 80
    assert "factorcount run" in report("old").read_text()


def test_it_regenerates_its_own_panels():
    with np.load(STORED / "format1_panels.npz") as panels:
        for key in Results(STORED / "format1").cells:
            panel = regenerate(STORED / "format1", *key, replication=2)
            np.testing.assert_allclose(panel[:3], panels[",".join(map(str, key))], atol=1e-10)


@pytest.mark.parametrize(
    ("name", "estimates"),
    [("format1_sweep", 4 * 4 * 3), ("format2", 4 * (1 + 1 + 4)), ("format2_sweep", 2 * 4 * 3)],
)
def test_the_others_open_whole(name, estimates):
    stored = Results(shutil.copytree(STORED / name, "old"))
    assert len(stored.replications()) == estimates
    assert len(stored.summary) == len(pd.read_csv("old/summary.csv"))
    assert not compare("old", STORED / name).changed
    assert table("old", metric="hit_rate")["er"].notna().all()
    assert "factorcount run" in report("old").read_text()


@pytest.mark.parametrize("name", ["format1", "format1_sweep", "format2_sweep"])
def test_it_resumes_after_a_check(name, caplog):
    caplog.set_level("INFO")
    old = Results(shutil.copytree(STORED / name, "old"))
    keys = ("model", "innovation", "cells", "estimators", "demean")
    settings = {key: old.config[key] for key in keys} | {"out": "old", "jobs": 1, "progress": False}
    before = old.replications()
    over = {key: [value] for key, value in next(iter(old.points.values()), {}).items()}
    sweep(over=over, replications=5, **settings)
    assert "checking the" in caplog.text
    after = (
        Results("old")
        .replications()
        .query(f"replication < {old.config['replications']}")
        .reset_index(drop=True)
    )
    pd.testing.assert_frame_equal(after.drop(columns="message"), before.drop(columns="message"))
