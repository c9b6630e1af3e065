import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

import factorcount_experiments
from factorcount import InputError
from factorcount_experiments import Results, regenerate
from factorcount_experiments.fingerprint import _COMPUTING


def mean_count(summary, name):
    return summary.query("estimator == @name and metric == 'mean'")["value"].item()


def test_the_worked_examples_run_with_any_number_of_workers(command, checkout, contents):
    own = "extra_estimators=[my_criteria.py:largest_gap,{use:my_criteria.py:kaiser,threshold:3}]"
    words = "run", "model=two_weak", own, "replications=6", "--no-report"
    for jobs in (1, 2):
        folders = "--config-dir", checkout / "docs/examples", "--out", jobs
        assert command(*words, f"jobs={jobs}", *folders)[0] == 0
    assert contents("1") == contents("2")
    X = regenerate("2", "two_weak", "gaussian", 40, 80, replication=5)
    stored = Results("2").replications().query("N == 40 and replication == 5")
    expected = (np.linalg.eigvalsh(np.corrcoef(X.T)) > 3).sum()
    assert stored.query("estimator == 'kaiser'")["estimate"].item() == expected


def test_a_function_from_python_sees_the_same_draws_and_cannot_spoil_them(run):
    def vandal(panel, spectrum):
        panel[:] = spectrum.eigenvalues[:] = 0
        return 0

    def mine(panel, n_factors):
        return np.median(panel.var(axis=0, ddof=1))

    run(estimators=[vandal, mine, "median"], jobs=2)
    values = Results("out").replications().pivot(index="replication", columns="estimator")
    np.testing.assert_allclose(values["estimate", "mine"], values["estimate", "median"])
    assert values["estimate", "mine"].min() > 0


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("raise KeyError('boom')", "KeyError: 'boom'"),
        ("return float('nan')", "returned nan"),
        ("return None", "returned None"),
        ("return 2.5", "not a count"),
        ("raise SystemExit(3)", "SystemExit"),
    ],
)
def test_failures_are_counted_and_their_panel_can_be_had(command, caplog, fault, message):
    Path("own.py").write_text(
        f"def f(panel):\n    if panel[0, 0] > 0:\n        {fault}\n    return 4"
    )
    words = "cells=[[9,9]]", "estimators=[own.py:f,er]", "replications=20", "jobs=1"
    assert command("run", *words, "--out", "out", "--no-report")[0] == 1
    bad = [r for r in range(20) if regenerate("out", "model3", "gaussian", 9, 9, r)[0, 0] > 0]
    rows = Results("out").metric("mean")[["replications", "failures"]]
    assert rows.to_numpy().tolist() == [[20, 0], [20 - len(bad), len(bad)]]
    assert message in caplog.text
    code = caplog.text.partition("That panel: ")[2].splitlines()[0]
    panel = eval(code, {"factorcount_experiments": factorcount_experiments})
    np.testing.assert_array_equal(panel, regenerate("out", "model3", "gaussian", 9, 9, bad[0]))


def test_a_failure_is_not_reused(run):
    Path("own.py").write_text("def f(panel):\n    return int(open('answer').read())")
    assert run(estimators="own.py:f")["failures"].min() == 30
    Path("answer").write_text("4")
    assert run(estimators="own.py:f")["failures"].max() == 0


@pytest.mark.parametrize("reference", ["own.py:f", "own:f"])
@pytest.mark.parametrize(("file", "total"), [("own.py", 4), ("aid.py", 5)])
def test_an_edit_to_the_code_or_what_it_imports_is_noticed(run, reference, file, total):
    Path("own.py").write_text("from aid import K\ndef f(panel):\n    return K + 2")
    Path("aid.py").write_text("K = 1")
    assert mean_count(run(estimators=reference), "f") == 3
    Path(file).write_text(Path(file).read_text()[:-1] + "3")
    with pytest.raises(InputError, match="code or options of f have changed"):
        run(estimators=reference)
    assert mean_count(run(estimators=reference, overwrite=True, jobs=2), "f") == total


def test_a_changed_closure_is_noticed(run):
    def constant(k):
        return {"use": lambda panel: k, "name": "k"}

    run(estimators=constant(1))
    assert mean_count(run(estimators=constant(1), replications=31), "k") == 1
    assert mean_count(run(estimators=constant(2), overwrite=True), "k") == 2


def test_a_function_that_cannot_be_pickled_runs_in_one_process(run):
    lock = threading.Lock()
    entry = {"use": lambda panel: 1 + lock.locked(), "name": "k"}
    assert mean_count(run(estimators=entry), "k") == 1
    with pytest.raises(InputError, match="jobs=1"):
        run("other", estimators=entry, jobs=2)


def test_a_file_may_share_its_name_with_a_library(run):
    Path("json.py").write_text("def f(spectrum):\n    return 2")
    assert mean_count(run(estimators="json.py:f"), "f") == 2


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("def g(panel): ...", "Choose from: g"),
        ("def f(X): ...", "parameter named `panel`"),
        ("def f(panel, depth): ...", "needs `depth`"),
        ("def f(", "SyntaxError"),
    ],
)
def test_an_unusable_function_is_refused(run, source, cause):
    Path("own.py").write_text(source)
    with pytest.raises(InputError, match=cause):
        run(estimators="own.py:f")


def test_the_projects_digest_covers_all_that_its_estimators_and_models_import():
    """A fresh process shows which of our modules they load."""
    code = (
        "import sys, factorcount.questions, factorcount_experiments.simulation.task\n"
        "import factorcount_experiments.designs.kinds\n"
        "print(*(m.__file__ for n, m in sys.modules.items() if n.startswith('factorcount')))"
    )
    loaded = set(
        map(Path, subprocess.check_output([sys.executable, "-c", code], text=True).split())
    )
    digested = {f for root, kinds in _COMPUTING.items() for kind in kinds for f in root.glob(kind)}
    others = {path.parent.name for path in loaded - digested}
    assert others == {"factorcount_experiments", "user"}
