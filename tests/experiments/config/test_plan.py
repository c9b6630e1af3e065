from pathlib import Path

import pytest

from factorcount_experiments.config.plan import make_plan


def sizes(*words):
    return sorted({cell.key[2:] for cell in make_plan(words).cells})


@pytest.mark.parametrize(
    ("name", "cells"), [("noise", 64), ("noise_tabulated", 64), ("factors", 84), ("bai_ng", 90)]
)
def test_the_papers_experiments_have_their_cells(name, cells):
    plan = make_plan([f"experiment={name}"])
    assert (len(plan.cells), plan.replications) == (cells, 1000)


def test_each_way_to_give_a_grid_replaces_the_experiments():
    base = "experiment=factors"
    assert sizes(base, "cells=[[51,80],[20,20]]") == [(20, 20), (51, 80)]
    assert sizes(base, "N=[10,20]", "T=[30,40]") == [(10, 30), (10, 40), (20, 30), (20, 40)]
    assert sizes(base, "N=[10,21]", "ratio=1.5") == [(10, 7), (21, 14)]


def test_one_variant_of_a_file_can_be_named():
    plan = make_plan(["model=bai_ng_r3", "N=20", "T=20", "model.noise_variance=7"])
    assert [(c.model_name, c.model.n_factors, c.model.noise_variance) for c in plan.cells] == [
        ("bai_ng_r3", 3, 7)
    ]


@pytest.mark.parametrize(
    ("word", "cause"),
    [
        ("replicatons=5", "Did you mean 'replications'"),
        ("experiment=factor", "Did you mean 'factors'"),
        ("model=model9", "model3, model4"),
        ("model=bai_ng_r2", "bai_ng_r1, bai_ng_r3"),
        ("innovation=cauchy", "gamma, gaussian"),
        ("estimators=[pc_p4]", "pc_p1, pc_p2"),
        ("estimators=[]", "empty"),
        ("estimators=[{use:kn,levle:0.1}]", "Did you mean 'level'"),
        ("estimators=[{use:kn,level:7}]", "level"),
        ("estimators=[kn,{use:kn,level:0.1}]", "Two estimators are named kn"),
        ("estimators=[absent.py:f]", "No file absent.py"),
        ("model.noise_varaince=2", "Did you mean 'noise_variance'"),
        ("model.noise_variance=-1", "must be positive"),
        ("model.bulk=abc", "finite numbers"),
        ("cells=[[3,50]]", "need N and T above 4"),
        ("cells=[50,80]", "[N,T] pairs"),
        ("cells=[[0,5]]", "N must be a whole number"),
        ("cells=[[900000,900000]]", "GiB of memory"),
        ("N=[10]", "N with T"),
        ("replications=0", "1 or more"),
        ("seed=1.5", "whole number"),
        ("jobs=0", "jobs"),
        ("backend=pbs", "dask, local, slurm"),
        ("backend.address=x", "local backend"),
        ("standardize=maybe", "true, false, both"),
        ("max_factors=4,6", "add -m"),
        ("nonsense", "KEY=VALUE"),
    ],
)
def test_a_bad_setting_is_refused_before_any_work(command, word, cause):
    status, out, error = command("run", "experiment=factors", word)
    assert (status, out) == (2, "")
    assert cause in error
    assert not list(Path().iterdir())


MODEL = "# Caf\xe9\nkind: factor\nloading_variances: [2, 2]\nnoise_variance: 1\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("place", ["model/mine.yaml", "mine.yml"])
def test_a_users_model_loads_however_it_was_saved(encoding, place):
    folder = Path("r\xe9glages (1), a=b")
    (folder / "model").mkdir(parents=True)
    (folder / place).write_text(MODEL, encoding=encoding, newline="\r\n")
    plan = make_plan(["model=mine", "cells=[[9,9]]"], folder)
    assert plan.cells[0].model.loading_variances == (2, 2)


def test_users_files_can_build_on_the_packaged_ones():
    Path("mine/model").mkdir(parents=True)
    Path("mine/experiment").mkdir()
    Path("mine/model/loud.yaml").write_text("defaults: [model5]\nnoise_variance: 9\n")
    Path("mine/experiment/study.yaml").write_text("defaults: [factors]\nmodel: loud\n")
    plan = make_plan(["experiment=study"], "mine")
    assert len(plan.cells) == 28
    assert {(c.model.rotate, c.model.noise_variance) for c in plan.cells} == {(True, 9)}


@pytest.mark.parametrize(
    ("place", "text", "cause"),
    [
        ("config.yaml", "seed: 3", "name of a built-in"),
        ("model/model3.yaml", MODEL, "name of a built-in"),
        ("model/mine.yaml", "kind: [", "Cannot read model/mine.yaml"),
        ("model/mine.yaml", "- a list", "mine"),
        ("model/mine.yaml", "", "factor, general, linked, panel, primitive_shocks"),
        ("model/mine.yaml", "kind: factor\nnoise_variance: 1", "needs the key loading_variances"),
    ],
)
def test_a_bad_config_file_is_named(command, place, text, cause):
    Path("mine/model").mkdir(parents=True)
    Path("mine", place).write_text(text)
    status, _, error = command("run", "model=mine", "N=9", "T=9", "--config-dir", "mine")
    assert status == 2
    assert cause in error
