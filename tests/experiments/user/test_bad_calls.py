"""One bad call costs one replication."""

import random
import resource
import subprocess
import sys
from pathlib import Path

import pytest

from factorcount import InputError
from factorcount_experiments import Results
from factorcount_experiments.user import python, session

CODE = """
import ctypes, os, re, time

def bad(panel, rng, how):
    if rng.bit_generator.seed_seq.spawn_key[0] == 3:
        eval(how)
    return 4

def slow_design(rng, N, T):
    time.sleep(600)
"""
FAULTS = {
    "hang": ("re.match('(a+)+b', 'a' * 99)", "timeout=1 seconds"),  # and holds Python's lock
    "segfault": ("ctypes.string_at(0)", "SIGSEGV"),
    "exit": ("os._exit(7)", "status 7"),
}


@pytest.fixture(autouse=True)
def _code(_own_folder):
    Path("own.py").write_text(f"import faulthandler; faulthandler.disable()\n{CODE}")


@pytest.mark.parametrize(("jobs", "forks"), [(1, True), (1, False), (2, True)])
def test_a_hang_or_a_crash_is_one_counted_failure(run, caplog, monkeypatch, jobs, forks):
    monkeypatch.setattr(python, "FORKS", forks and python.FORKS)
    entries = [{"use": "own.py:bad", "name": name, "how": how} for name, (how, _) in FAULTS.items()]
    summary = run(estimators=[*entries, "er"], timeout=1, jobs=jobs, replications=10)
    rows = summary.query("metric == 'mean'").set_index("estimator")
    assert rows["failures"].to_dict() == dict.fromkeys(FAULTS, 1) | {"er": 0}
    assert rows["replications"].to_dict() == dict.fromkeys(FAULTS, 9) | {"er": 10}
    notes = Results("out").tables.notes.set_index("estimator")
    for name, (_, message) in FAULTS.items():
        assert f"{name} failed in 1 replications, first in replication 3" in caplog.text
        assert message in notes.loc[name, "message"]


def test_so_it_is_for_a_function_from_python(run):
    def quits(panel):
        import os

        return os._exit(1) if panel[0, 0] > 0 else 4

    assert 0 < run(estimators=[quits], timeout=60)["failures"].max() < 30


def test_with_one_job_a_function_from_python_runs_in_the_session(run):
    calls, kept = [], []

    def keeps_some(panel, rng):
        if rng.bit_generator.seed_seq.spawn_key[0] > 20:
            kept.append(panel)
        calls.append(random.random())
        return 4

    state = random.getstate()
    run(estimators=keeps_some)
    assert (len(set(calls)), len(kept)) == (30, 9)
    assert random.getstate() == state


def test_a_change_of_folder_is_harmless(run, tmp_path):
    run(estimators={"use": "own.py:bad", "how": "os.chdir('..')"}, replications=150)
    assert Path.cwd() == tmp_path
    assert len(Results("out").replications()) == 150


@pytest.mark.parametrize("keeps_a_list", [False, True])
def test_a_changed_option_does_not_reach_the_next_call(run, keeps_a_list):
    seen = []

    def grows(panel, bag):
        bag.append(1)
        if keeps_a_list:
            seen.append(panel)
        return len(bag)

    run(estimators={"use": grows, "bag": []})
    assert set(Results("out").replications()["estimate"]) == {1}
    assert len(seen) == 30 * keeps_a_list


def test_a_generator_has_the_same_limit(run):
    with pytest.raises(InputError, match=r"slow_design, in replication 0 .* timeout=0\.2"):
        run(model="own.py:slow_design", timeout=0.2)


def test_a_call_that_stalls_is_named(run, caplog, monkeypatch):
    monkeypatch.setattr(session, "STALL_SECONDS", 0.05)
    monkeypatch.setattr(session, "_STALL_MULTIPLE", 0)
    run(estimators={"use": "own.py:bad", "how": "time.sleep(0.3)"})
    assert "bad, in replication 3 of model4, gaussian, N=12, T=20, has taken" in caplog.text


def test_a_sweep_holds_few_files_open():
    words = "run", "-m", "seed=range(80)", "N=9", "T=9", "estimators=er", "replications=1"
    subprocess.run(
        [sys.executable, "-m", "factorcount_experiments", *words, "--no-report"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_NOFILE, (40, 40)),
        capture_output=True,
        check=True,
    )
    assert len(Results("results/runs/sweep-multirun-1").runs) == 80


@pytest.mark.filterwarnings("default::UserWarning")
def test_warnings_are_counted(run):
    Path("own.py").write_text(
        "import warnings\ndef f(panel):\n    if panel[0, 0] > 0:\n        warnings.warn('slow')\n"
        "    return int(panel[0, 0] > 0)"
    )
    run(estimators="own.py:f")
    (note,) = Results("out").tables.notes.itertuples()
    assert note.replications == Results("out").replications()["estimate"].sum() > 1
    assert note.message == "Python warned: slow"


def test_loading_a_file_has_a_limit_too(run, monkeypatch):
    monkeypatch.setattr(session, "LOADING_SECONDS", 0.1)
    Path("own.py").write_text("import time\ntime.sleep(600)")
    with pytest.raises(InputError, match=r"Cannot load own\.py:f: It timed out"):
        run(estimators="own.py:f", timeout=0.1)


def test_compiled_code_and_its_subprocess_end_with_a_run_that_is_killed():
    Path("own.py").write_text(
        "import os, re, subprocess\ndef f(panel):\n"
        "    print(os.getpid(), subprocess.Popen(['sleep', '600']).pid, flush=True)\n"
        "    re.match('(a+)+b', 'a' * 99)"
    )
    words = [sys.executable, "-m", "factorcount_experiments", "run", "N=9", "T=9", "jobs=1"]
    with subprocess.Popen([*words, "estimators=own.py:f"], stdout=subprocess.PIPE) as process:
        assert len(process.stdout.readline().split()) == 2
        process.kill()
        process.communicate(timeout=60)  # the pipe closes only once both have ended
