"""Today's code beside that of earlier commits, and how costs grow."""

import io
import os
import subprocess
import sys
import tarfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from numpy.random import Generator

from factorcount.presentation.document import Table
from factorcount_experiments import report, run, table
from tools.speed.commands import SWEEP
from tools.speed.timing import ROUNDS, seconds, side_by_side

# Each command, and the commit at which it was quickest.
_COMMANDS = {
    "1e815a6": ["reproduce", "--replications", "200", "--jobs", "1"],
    "3513148": ["run", *SWEEP, "replications=1000", "jobs=1"],
}


def against_earlier() -> Table:
    rows = []
    for commit, words in _COMMANDS.items():
        with TemporaryDirectory() as tree:
            archive = subprocess.check_output(
                ["git", "archive", commit, "core", "experiments", "conf"]
            )
            with tarfile.open(fileobj=io.BytesIO(archive)) as files:
                files.extractall(tree, filter="data")
            rounds = [[_cpu(words, Path(code)) for code in (tree, ".")] for _ in range(ROUNDS)]
        then, now = np.min(rounds, axis=0)
        rows.append([" ".join(words), commit, f"{then:.1f}", f"{now:.1f}", f"{now / then:.2f}"])
    return Table(["command", "commit", "then", "now", "ratio"], rows, "Seconds of CPU", 2)


def growth() -> Table:
    """With the length of a vector of estimates."""
    jobs: dict[str, Callable[[Path], object]] = {
        "table --bold best": partial(table, metric="beta.rmse", bold="best"),
        "table --mean-over element": partial(table, metric="beta.rmse", mean_over="element"),
        "report": report,
    }
    with TemporaryDirectory() as root:
        folders = [Path(root, str(length)) for length in (10, 100)]
        for folder in folders:
            model = {"use": _design, "length": int(folder.name)}
            estimators = [{"use": _mean, "over": {"shrink": [0.9, 1]}}]
            run(
                model=model,
                estimators=estimators,
                N=100,
                T=[20, 40],
                replications=100,
                jobs=1,
                out=folder,
                progress=False,
            )
        times = {
            name: side_by_side(*(partial(job, f) for f in folders)) for name, job in jobs.items()
        }
    rows = [[name, f"{a:.2f}", f"{b:.2f}", f"{b / a:.1f}"] for name, (a, b) in times.items()]
    return Table(["", "10 elements", "100 elements", "ratio"], rows, "Seconds")


def dry_run() -> Table:
    words = [sys.executable, "-m", "factorcount_experiments", "run", "experiment=literature"]
    time = seconds(partial(subprocess.run, [*words, "--dry-run"], check=True, capture_output=True))
    return Table(["command", "seconds"], [["run experiment=literature --dry-run", f"{time:.1f}"]])


def _cpu(words: list[str], code: Path) -> float:
    path = os.pathsep.join(str(code.resolve() / name) for name in ("core", "experiments"))
    before = os.times()
    with TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "factorcount_experiments", *words, "--out", folder]
        subprocess.run(
            command, env=os.environ | {"PYTHONPATH": path}, check=True, capture_output=True
        )
    after = os.times()
    return (
        after.children_user + after.children_system - before.children_user - before.children_system
    )


def _design(rng: Generator, N: int, T: int, length: int) -> Any:
    X = rng.normal(size=(T, N))
    return X, {"beta": np.zeros(length)}, {"y": X[:, :length]}


def _mean(y: Any, shrink: float = 1) -> dict[str, Any]:
    return {"beta": shrink * y.mean(axis=0)}
