import errno
import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from factorcount import InputError
from factorcount.criteria import CRITERIA
from factorcount_experiments import Results, report
from factorcount_experiments.config import methods, plan
from factorcount_experiments.errors import RunStoppedError
from factorcount_experiments.execution import worker
from factorcount_experiments.store import ownership
from factorcount_experiments.store.folder import holds_run

BOTH = {"estimators": ["pc_star_p1", "kritchman_nadler"], "replications": 250}


@pytest.fixture
def computed(monkeypatch):
    """What the runs have simulated: (N, replications, estimators)."""
    log, simulate = [], worker.simulate

    def logged(task):
        log.append((task.cell.N, task.replications, [method.name for method in task.methods]))
        return simulate(task)

    monkeypatch.setattr(worker, "simulate", logged)
    return log


@pytest.mark.parametrize(
    ("before", "work"),
    [
        ({}, []),
        ({"replications": 130}, [(12, range(130, 200)), (12, range(200, 250))]),
        ({"cells": [(9, 9)]}, [(12, range(100)), (12, range(100, 200)), (12, range(200, 250))]),
    ],
)
def test_only_what_is_new_is_computed(run, computed, contents, before, work):
    whole = BOTH | {"cells": [(12, 20), *before.get("cells", [])]}
    run("whole", **whole)
    run("grown", **whole | before)
    computed.clear()
    run("grown", **whole)
    assert [entry[:2] for entry in computed] == work
    assert contents("grown") == contents("whole")


def test_a_new_estimator_runs_alone(run, computed, contents):
    run("whole", **BOTH)
    run("grown", **BOTH | {"estimators": ["pc_star_p1"]})
    computed.clear()
    run("grown", **BOTH)
    assert [entry[2] for entry in computed] == [["kritchman_nadler"]] * 3
    assert contents("grown") == contents("whole")


def flip(data, share):
    at = int(len(data) * share)
    return data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :]


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: Path(next(Path("out").rglob("000000000.parquet"))).read_bytes(),
        *(lambda data, share=share: flip(data, share) for share in (0.01, 0.3, 0.8, 0.97)),
    ],
)
def test_a_damaged_chunk_is_noticed_and_computed_again(run, computed, contents, caplog, damage):
    run(**BOTH)
    whole, chunk = contents("out"), next(Path("out").rglob("000000100.parquet"))
    chunk.write_bytes(damage(chunk.read_bytes()))
    computed.clear()
    run(**BOTH)
    assert "is damaged" in caplog.text
    assert [entry[1] for entry in computed] == [range(100, 200)]
    assert contents("out") == whole


def test_a_chunk_from_another_seed_is_not_trusted(run, contents):
    run("other", seed=1)
    run()
    whole = contents("out")
    shutil.copytree("other/raw", "out/raw", dirs_exist_ok=True)
    run()
    assert contents("out") == whole


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"seed": 1}, "its seed is 0, not 1"),
        ({"model.noise_variance": 5}, "design of model4"),
        ({"max_factors": 5}, "max_factors"),
        ({"demean": True}, "demean"),
        ({"standardize": True}, "options of pc_star_p1"),
        ({"replications": 120}, "more replications"),
        ({"cells": [(9, 9)]}, "a cell that this run lacks"),
        ({"estimators": ["pc_star_p1"]}, "an estimator that this run lacks"),
    ],
)
def test_other_results_are_replaced_only_on_request(run, contents, caplog, change, cause):
    run(**BOTH)
    before = contents("out")
    with pytest.raises(InputError, match=cause):
        run(**BOTH | change)
    assert contents("out") == before
    run(overwrite=True, **BOTH | change)
    run("fresh", **BOTH | change)
    assert "Replacing the results" in caplog.text
    assert contents("out") == contents("fresh")


@pytest.mark.parametrize("module", [methods, plan])
def test_after_the_projects_code_changes_all_is_checked_once(run, computed, monkeypatch, module):
    first = run()
    monkeypatch.setattr(module, "project_code", lambda: "edited")
    assert run().equals(first)
    assert computed[1] == computed[0]
    run()
    assert len(computed) == 2


def test_a_changed_built_in_estimator_is_refused(run, monkeypatch, contents):
    run(estimators=["er"])
    before = contents("out")
    monkeypatch.setattr(methods, "project_code", lambda: "edited")
    monkeypatch.setitem(CRITERIA, "er", replace(CRITERIA["pc_p3"], name="er"))
    with pytest.raises(InputError, match="code or options of er have changed"):
        run(estimators=["er"])
    assert contents("out") == before


def test_somebody_elses_files_are_never_replaced(run):
    Path("out").mkdir()
    Path("out/README.md").write_text("mine")
    with pytest.raises(InputError, match=r"README\.md"):
        run(overwrite=True)
    assert Path("out/README.md").read_text() == "mine"


def test_a_second_run_on_a_busy_folder_is_refused(run):
    Path("out").mkdir()
    with ownership.locked(Path("out")), pytest.raises(InputError, match="Another run is writing"):
        run()


@pytest.mark.parametrize("writes", [0, 2, 5])
def test_a_full_disk_loses_nothing(run, contents, monkeypatch, writes):
    run("whole", **BOTH)
    replace, room = Path.replace, iter(range(writes))

    def until_full(source, target):
        if next(room, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")
        return replace(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", until_full)
        with pytest.raises(RunStoppedError, match="No space left"):
            run(**BOTH)
    run(**BOTH)
    assert contents("out") == contents("whole")


def test_a_partial_run_is_reported_with_its_true_counts(run, monkeypatch):
    simulate, budget = worker.simulate, [2]

    def interrupted(*arguments):
        if not budget[0]:
            raise KeyboardInterrupt
        budget[0] -= 1
        return simulate(*arguments)

    monkeypatch.setattr(worker, "simulate", interrupted)
    with pytest.raises(KeyboardInterrupt):
        run(cells=[(40, 20), (9, 9)], **BOTH)
    page = report("out").read_text()
    assert "Partial run" in page
    assert "200 of 500 replications" in page
    assert set(Results("out").summary["replications"]) == {0, 200}


def test_a_later_format_is_refused_by_name(run):
    run()
    record = json.loads(Path("out/run.json").read_text())
    assert record["format"] == 2
    Path("out/run.json").write_text(json.dumps(record | {"format": 99}))
    with pytest.raises(InputError, match="format 99"):
        Results("out")


def test_every_committed_run_opens_whole(checkout):
    folders = [file.parent for file in checkout.glob("results/*/run.json")]
    assert folders
    for results in map(Results, filter(holds_run, folders)):
        rows = results.summary.drop_duplicates(["model", "innovation", "N", "T", "estimator"])
        assert len(rows) == len(results.cells) * len(results.estimators)
        assert not results.partial
