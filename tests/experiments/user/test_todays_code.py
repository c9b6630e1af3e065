"""Stored work is reused only if today's code gives it, and each file runs its own modules."""

import logging
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from factorcount import InputError
from factorcount_experiments import Results

# The constant shows in the last replications alone, so that a sample of the first would miss it.
RARELY = "{} if rng.bit_generator.seed_seq.spawn_key[0] > 25 else 1"
WAYS = {
    "import_module": "import importlib\ndef k():\n    return importlib.import_module('aid').K",
    "import inside": "def k():\n    import aid\n    return aid.K",
    "decorator": "import plug\nimport aid\ndef k():\n    return plug.RULES[0]()",
    "data file": "def k():\n    return int(open('aid.txt').read())",
    "run_path": "import runpy\ndef k():\n    return runpy.run_path('aid.py')['K']",
}


def write_aid(K):
    Path("plug.py").write_text("RULES = []\ndef rule(f):\n    RULES.append(f)\n    return f")
    Path("aid.py").write_text(f"import plug\nK = {K}\n@plug.rule\ndef own():\n    return K")
    Path("aid.txt").write_text(str(K))


def estimates(name="f", folder="out"):
    return Results(folder).replications().query("estimator == @name")["estimate"].tolist()


@pytest.mark.parametrize("way", WAYS)
def test_an_edit_is_noticed_however_the_file_is_read(run, contents, way):
    Path("own.py").write_text(f"{WAYS[way]}\ndef f(panel, rng):\n    return {RARELY.format('k()')}")
    write_aid(2)
    run(estimators="own.py:f")
    before = contents("out")
    write_aid(3)
    with pytest.raises(InputError, match="another result in replication 26"):
        run(estimators="own.py:f", replications=40)
    assert contents("out") == before
    run(estimators="own.py:f", replications=40, overwrite=True)
    assert estimates() == [1] * 26 + [3] * 14


def test_workers_report_the_files_that_they_read(run, contents):
    Path("own.py").write_text(f"{WAYS['import inside']}\ndef f(panel):\n    return k()")
    for K in (2, 3):
        write_aid(K)
        run(estimators="own.py:f", replications=150, jobs=2, overwrite=True)
        assert set(estimates()) == {K}
    run("here", estimators="own.py:f", replications=150)
    assert contents("here") == contents("out")


def test_what_no_file_shows_is_caught_by_a_sample(run, monkeypatch):
    Path("own.py").write_text("import os\ndef f(panel):\n    return int(os.environ['K'])")
    monkeypatch.setenv("K", "1")
    first = run(out=None, estimators="own.py:f").attrs["folder"]
    monkeypatch.setenv("K", "2")
    with pytest.raises(InputError, match="replication 0"):
        run(first, estimators="own.py:f")
    assert run(out=None, estimators="own.py:f").attrs["folder"] != first
    run(first, estimators="own.py:f", overwrite=True)
    assert set(estimates(folder=first)) == {2}


def test_an_edit_that_changes_no_number_is_accepted_once_checked(run, caplog):
    caplog.set_level("INFO")
    for text in ("return 2", "return 2", "return 1 + 1"):
        assert "checking" not in caplog.text
        Path("own.py").write_text(f"def f(panel):\n    {text}")
        run(estimators="own.py:f")
    assert "checking the 30 stored replications" in caplog.text


def test_a_generators_data_file_is_watched(run):
    Path("own.py").write_text(
        "def g(rng, N, T):\n    return rng.normal(size=(T, N)) * float(open('scale').read()), 0"
    )
    Path("scale").write_text("1")
    run(model="own.py:g")
    Path("scale").write_text("2")
    with pytest.raises(InputError, match="the code that draws g has changed"):
        run(model="own.py:g")


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize(
    "code", ["import utils\ndef f(panel):\n", "def f(panel):\n    import utils\n"]
)
def test_each_file_has_its_own_modules(run, monkeypatch, jobs, code):
    for K, folder in enumerate([".", "old", "new"]):
        Path(folder).mkdir(exist_ok=True)
        Path(folder, "utils.py").write_text(f"K = {K}")
        Path(folder, "m.py").write_text(f"{code}    return utils.K")
    monkeypatch.syspath_prepend(".")
    run(estimators=[{"use": f"{name}/m.py:f", "name": name} for name in ("old", "new")], jobs=jobs)
    assert set(estimates("old")) == {1}
    assert set(estimates("new")) == {2}
    with pytest.raises(InputError, match="Two estimators are named f"):
        run("other", estimators=["old/m.py:f", "new/m.py:f"])


def test_an_estimator_with_random_numbers_of_its_own_still_resumes(run, caplog):
    def f(panel):
        return {"u": np.random.default_rng().normal()}

    def seeded_for_it(panel):
        return {"u": np.random.normal()}  # noqa: NPY002

    run(estimators=[f, seeded_for_it])
    run(estimators=[f, seeded_for_it], replications=40)
    assert "f gives other numbers each time" in caplog.text
    assert "seeded_for_it gives" not in caplog.text
    assert len(set(estimates("seeded_for_it"))) == 40


@pytest.mark.parametrize(
    ("source", "warning"),
    [
        ("np.random", "global random state"),
        ("np.random.default_rng(1)", "same panel twice"),
        ("np.random.default_rng()", "random numbers of its own"),
        ("rng", None),
    ],
)
def test_a_generator_that_ignores_rng_gets_a_warning(run, caplog, source, warning):
    Path("own.py").write_text(
        f"import numpy as np\ndef g(rng, N, T):\n    return {source}.normal(size=(T, N)), 0"
    )
    run(model="own.py:g", replications=3)
    warned = " ".join(text for _, level, text in caplog.record_tuples if level >= logging.WARNING)
    assert warning in warned if warning else not warned


def in_ipython(*cells, seed=0):
    """Run cells in a new IPython, and return all that it printed."""
    start = (
        "from factorcount_experiments import run\n"
        "def go(f, n=30, **more):\n"
        "    rows = run(estimators=[f], N=12, T=20, replications=n, out='out', jobs=1, **more)\n"
        "    print('mean', rows.query('metric == \"mean\"')['value'].item())"
    )
    driver = (
        "import sys; from IPython.core.interactiveshell import InteractiveShell\n"
        "shell = InteractiveShell.instance()\n"
        "for cell in sys.argv[1:]: shell.run_cell(cell)"
    )
    return subprocess.run(
        [sys.executable, "-c", driver, start, *cells],
        env=os.environ
        | {"PYTHONHASHSEED": str(seed), "IPYTHONDIR": str(Path(".ipython").resolve())},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=True,
    ).stdout


@pytest.mark.parametrize("top", ["import aid", ""])
def test_a_notebooks_function_that_calls_an_edited_module(top):
    inside = "" if top else "    import aid\n"
    cell = f"{top}\ndef f(panel, rng):\n{inside}    return {RARELY.format('aid.own()')}"
    write_aid(1)
    assert "mean 1.0" in in_ipython(cell, "go(f)")
    write_aid(16)
    said = in_ipython(cell, "go(f)", "go(f, overwrite=True)")
    assert "another result in replication 26" in said
    assert "mean 3.0" in said


def test_a_module_that_was_imported_before_it_was_edited():
    Path("aid.py").write_text("def f(panel):\n    return 1")
    edit = "open('aid.py', 'w').write('def f(panel):\\n    return 22')"
    said = in_ipython("import aid", edit, "go(aid.f)", "go('aid:f')")
    assert "aid.py has been edited since it was imported" in said
    assert "mean 1.0" in said
    assert "another result" in said, "by its name, the function is read from the file"
    assert "another result" in in_ipython("import aid", "go(aid.f)")


def test_sets_and_classes_do_not_disown_a_notebooks_run():
    cell = (
        "class Rule:\n    names = {'x', 'y', 'z'}\n"
        "def f(panel):\n    return len(Rule.names) + ('a' in {'a', 'b', 'c', 'd'})"
    )
    in_ipython(cell, "go(f)", seed=1)
    said = in_ipython(
        "import logging; logging.basicConfig(level='INFO')", cell, "go(f, 40)", seed=2
    )
    assert "10 of 40 replications to compute" in said
    assert "checking" not in said
