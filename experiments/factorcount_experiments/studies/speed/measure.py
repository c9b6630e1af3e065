"""Timings and memory, as tables."""

from __future__ import annotations

import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter, sleep

import numpy as np
import psutil
from threadpoolctl import threadpool_limits

from factorcount import Spectrum, estimate
from factorcount.criteria.auto import auto
from factorcount.presentation.document import Table
from factorcount_experiments import runner
from factorcount_experiments.config.plan import Plan, make_plan
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.simulation.views import View
from factorcount_experiments.studies.speed import plain

# Per model: its experiment, the most that it may take in floors, and sizes. These are the paper's
# largest, and the least favourable shapes with min(N, T) >= 60 and NT >= 50,000.
_NOISE_SIZES = [(200, 400), (400, 800), (510, 340), (500, 100), (1000, 250), (60, 840)]
_FACTOR_SIZES = [(1000, 60), (2000, 60), (500, 100), (250, 250), (60, 840)]
TARGETS = {
    "model1": ("noise", 1.2, _NOISE_SIZES),
    "model2": ("noise", 2.5, _NOISE_SIZES),
    "model3": ("factors", 1.2, _FACTOR_SIZES),
    "model4": ("factors", 1.2, _FACTOR_SIZES),
    "model5": ("factors", 4.0, _FACTOR_SIZES),
}
_ROUNDS = 3
_ROUND_SECONDS = 1.0


def ratios(models: Sequence[str] = tuple(TARGETS)) -> Table:
    """Milliseconds per replication on one thread: the floor, the suite and the plain loop."""
    header = ["model", "innovation", "N", "T", "floor ms", "suite ms", "plain ms", "suite/floor"]
    with threadpool_limits(1):
        rows = [row for model in models for row in _ratio_rows(model)]
    return Table([*header, "target"], rows, "Time per replication", text_columns=2)


def _ratio_rows(model: str) -> Iterator[list[str]]:
    experiment, target, sizes = TARGETS[model]
    whole = make_plan(experiment=experiment, model=model, cells=sizes, jobs=1)
    for cell in whole.cells:
        n = min(1000, int(_ROUND_SECONDS / _loop(plain.floor, cell, 5)) + 2)
        plan = Plan(whole.settings | {"replications": n}, [cell], whole.methods)
        # Alternating the two lets both see the same load; the best round has the least of it.
        rounds = [(_loop(plain.floor, cell, n // 4 + 1), _suite(plan) / n) for _ in range(_ROUNDS)]
        floor, suite = np.min(rounds, axis=0)
        times = (f"{1e3 * t:.2f}" for t in (floor, suite, _loop(plain.plain_loop, cell, 2)))
        verdict = f"{target}" + ("" if suite <= target * floor else " MISSED")
        yield [*map(str, cell.key), *times, f"{suite / floor:.2f}", verdict]


def against_statsmodels(T: int = 1000, N: int = 2000) -> Table:
    """`estimate` with one criterion, and statsmodels' PCA, with all the machine's threads."""
    from statsmodels.multivariate.pca import PCA  # a development dependency

    rng = np.random.default_rng(0)
    X = rng.standard_normal((T, 4)) @ rng.standard_normal((4, N)) + rng.standard_normal((T, N))
    calls = {
        "statsmodels PCA(ncomp=8)": partial(PCA, X, ncomp=8),
        "estimate, pc_star_p1 alone": partial(estimate, X, method="pc_star_p1", criteria=[]),
        "estimate, with its defaults": partial(estimate, X),
    }
    times = [min(_seconds(call) for _ in range(_ROUNDS)) for call in calls.values()]
    rows = [[name, f"{t:.2f}", f"{times[0] / t:.1f}"] for name, t in zip(calls, times, strict=True)]
    return Table(["call", "seconds", "speed-up"], rows, f"One panel, T={T} and N={N}")


def auto_cost() -> Table:
    """`auto` in eigendecompositions of the same panel, on one thread."""
    models = ["benchmark/strong_three", "benchmark/macro_easy"]
    sizes = [(2000, 1000), (1000, 1000), (120, 600), (2000, 60)]
    rows = []
    with threadpool_limits(1):
        for cell in make_plan(model=models, cells=sizes, estimators=["auto"]).cells:
            X = View(next(iter(cell.draws(range(1)))), cell, demean=True).panel
            calls = partial(Spectrum.from_panel, X), partial(auto, X)
            one, whole = (min(_seconds(call) for _ in range(_ROUNDS)) for call in calls)
            model, _, N, T = map(str, cell.key)
            rows.append([model, N, T, f"{1e3 * whole:.0f}", f"{whole / one:.0f}"])
    return Table(["model", "N", "T", "auto ms", "decompositions"], rows, "The cost of auto")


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
        seconds, peak = _command(f"experiment={experiment}", *cell, f"replications={n}", "jobs=2")
        rows.append([model, *map(str, (N, T, n)), f"{seconds:.1f}", f"{peak / 2**20:.0f}"])
    header = ["model", "N", "T", "replications", "seconds", "worker's peak MiB"]
    return Table(header, rows, "Whole commands with jobs=2 and Gamma innovations")


def _seconds(call: Callable[[], object]) -> float:
    start = perf_counter()
    call()
    return perf_counter() - start


def _loop(step: Callable[[Cell, np.random.Generator], object], cell: Cell, n: int) -> float:
    rng = np.random.default_rng(0)
    return _seconds(lambda: [step(cell, rng) for _ in range(n)]) / n


def _suite(plan: Plan) -> float:
    with TemporaryDirectory() as folder:
        return _seconds(partial(runner.execute, plan, Path(folder), progress=False))


def _command(*overrides: str) -> tuple[float, int]:
    """The seconds that `factorcount run` takes, and the peak resident bytes of any worker."""
    with TemporaryDirectory() as folder:
        words = ["run", *overrides, "--out", folder, "--no-report"]
        start, peak = perf_counter(), 0
        process = psutil.Popen(
            [sys.executable, "-m", "factorcount_experiments", *words],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max([peak, *(child.memory_info().rss for child in process.children())])
            sleep(0.1)
        if process.returncode:
            raise RuntimeError(f"factorcount {' '.join(words)} ended with {process.returncode}.")
        return perf_counter() - start, peak
