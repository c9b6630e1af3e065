"""Whole runs: their fixed costs, and their workers' memory."""

import subprocess
import sys
from contextlib import suppress
from tempfile import TemporaryDirectory
from time import perf_counter, process_time, sleep

import psutil

from factorcount.presentation.document import Table
from factorcount_experiments import challenge, runner
from factorcount_experiments.store.answers import read_answers
from tools.speed.timing import ROUNDS

SWEEP = "model=model4", "N=[20,50,100]", "T=[30,120]"


def overhead() -> Table:
    """A small sweep, with and without its work and its report."""
    runs = [
        ["replications=200"],
        ["replications=200", "--no-report"],
        ["replications=2", "--no-report"],
        ["replications=2", "--no-report", "jobs=2"],
    ]
    rows = [
        [" ".join(words), f"{min(_command(*SWEEP, *words)[0] for _ in range(ROUNDS)):.1f}"]
        for words in runs
    ]
    return Table(["options", "seconds"], rows, f"factorcount run {' '.join(SWEEP)}")


def shared_draws() -> Table:
    """A sweep over five sets of spikes in Model 2, on separate and on shared draws."""
    spikes = ",".join(f"[{top},16,16,9]" for top in (20, 25, 30, 40, 60))
    sweep = ["-m", "experiment=noise", "model=model2", "innovation=gamma", f"model.spikes={spikes}"]
    sweep += ["cells=[[200,400],[330,220]]", "replications=300", "--no-report"]
    separate, shared = (_command(*sweep, f"draws={draws}")[0] for draws in ("separate", "shared"))
    row = [f"{separate:.1f}", f"{shared:.1f}", f"{separate / shared:.2f}"]
    return Table(["separate", "shared", "ratio"], [row], "Seconds for a sweep of five points")


def joining_a_board(replications: int = 10) -> Table:
    """A criterion of eigenvalues by `challenge`, beside the whole board at a fifth of its size."""
    with TemporaryDirectory() as folder:
        start = perf_counter()
        challenge({"use": "er", "name": "newcomer"}, out=folder, progress=False)
        alone = perf_counter() - start
    share = replications / read_answers("literature").replications
    whole = _command("experiment=literature", f"replications={replications}")[0] / share
    row = [f"{alone:.0f}", f"{whole:.0f}", f"{alone / whole:.2f}"]
    return Table(["challenge", "whole board, scaled up", "ratio"], [row], "Seconds on literature")


def scheduler(few: int = 100, many: int = 1100) -> Table:
    """What a further chunk costs the one process that schedules chunks and stores them."""

    def busy(chunks: int, backend: str) -> float:
        start = process_time()  # of all this process's threads, and not of its workers
        with TemporaryDirectory() as folder:
            size = "cells=[[10,10]]", f"replications={100 * chunks}"
            runner.run(*size, backend=backend, jobs=2, out=folder, progress=False)
        return process_time() - start

    rows = []
    for backend in ("local", "dask"):
        busy(2, backend)  # imports
        cost = (busy(many, backend) - busy(few, backend)) / (many - few)
        rows.append([backend, f"{1e3 * cost:.1f}", f"{1 / cost:.0f}"])
    return Table(["backend", "ms a chunk", "workers kept busy by 1 s chunks"], rows, "Scheduling")


def memory() -> Table:
    """A worker's peak memory as replications grow, and for ten times the paper's largest cells."""
    runs = [
        ("factors", "model5", 200, 60, 1000),
        ("factors", "model5", 200, 60, 10000),
        ("factors", "model5", 20000, 60, 100),
        ("noise", "model2", 1265, 2530, 10),
        ("noise", "model2", 4000, 8000, 1),
    ]
    rows = []
    for experiment, model, N, T, n in runs:
        cell = f"model={model}", "innovation=gamma", f"cells=[[{N},{T}]]"
        seconds, peak = _command(
            f"experiment={experiment}", *cell, f"replications={n}", "jobs=2", "--no-report"
        )
        rows.append([model, *map(str, (N, T, n)), f"{seconds:.1f}", f"{peak / 2**20:.0f}"])
    header = ["model", "N", "T", "replications", "seconds", "worker's peak MiB"]
    return Table(header, rows, "Whole commands with jobs=2 and Gamma innovations")


def _command(*overrides: str) -> tuple[float, int]:
    """The seconds that `factorcount run` takes, and the peak resident bytes of any worker."""
    with TemporaryDirectory() as folder:
        words = ["run", *overrides, "--out", folder]
        start = perf_counter()
        peak = 0
        process = psutil.Popen(
            [sys.executable, "-m", "factorcount_experiments", *words],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max([peak, *(child.memory_info().rss for child in process.children())])
            sleep(0.05)
        if process.returncode:
            raise RuntimeError(f"factorcount {' '.join(words)} ended with {process.returncode}.")
        return perf_counter() - start, peak
