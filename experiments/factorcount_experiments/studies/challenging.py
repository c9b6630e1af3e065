"""`challenge`: new criteria on a board's own draws, beside its rivals' stored answers."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from factorcount.errors import InputError
from factorcount_experiments import runner
from factorcount_experiments.analysis.leaderboard import Board
from factorcount_experiments.config.checks import listed, whole
from factorcount_experiments.config.plan import make_plan
from factorcount_experiments.execution.pool import Compute
from factorcount_experiments.reports.build import report
from factorcount_experiments.scoring.outputs import COUNT
from factorcount_experiments.simulation.task import Answers, Task
from factorcount_experiments.store import layout
from factorcount_experiments.store.answers import BoardAnswers, read_answers
from factorcount_experiments.store.tables import write_csv
from factorcount_experiments.user import session


@session.stopping()
def challenge(
    *estimators: Any,
    board: str = "literature",
    replications: int | None = None,
    out: str | Path | None = None,
    jobs: int = -1,
    overwrite: bool = False,
    progress: bool = True,
) -> pd.DataFrame:
    """Rank your criteria on a board. Only they are run: the rivals' answers come with the package.

    Parameters
    ----------
    *estimators : str, function or dict
        As in `run`, such as "mine.py:f". Each counts the plain and the standardised panel.
    board : str
    replications : int, optional
        By default all that are stored.
    out : path, optional
        It becomes the folder of an ordinary run, with ranking.csv and a report.

    Returns
    -------
    DataFrame
        That of ranking.csv, the best first: each ``estimator``, its ``success_rate`` and ``mcse``,
        and its paired ``lead`` over the strongest other built-in one. ``attrs["folder"]`` is `out`.

    Examples
    --------
    >>> def three(spectrum):
    ...     return 3
    >>> ranking = challenge(three, board="trends", replications=1, jobs=1, progress=False)
    >>> ranking.query("newcomer")["estimator"].tolist()
    ['three']
    """
    stored = read_answers(board)
    size = stored.replications if replications is None else whole("replications", replications, 1)
    if size > stored.replications:
        raise InputError(f"The board {board} has {stored.replications} replications; got {size}.")
    newcomers = [entry for given in estimators for entry in listed(given)]
    if not newcomers:
        raise InputError("Name a criterion to rank, such as mine.py:f.")
    plan = make_plan(
        experiment=board, extra_estimators=newcomers, replications=size, jobs=jobs, timings=False
    )
    for method in plan.methods:
        if method.answer != COUNT:
            raise InputError(f"{method.name} gives no count, so a board cannot rank it.")
    folder = Path(out or runner.default_folder(plan))
    helped = partial(_with_stored_answers, stored)
    (run,) = runner.execute_all({folder: plan}, overwrite=overwrite, progress=progress, wrap=helped)
    ranking = _ranking(Board.of(run))
    write_csv(folder / layout.RANKING, ranking, digits=6)
    report(folder)
    ranking.attrs = {"folder": str(folder), "has_failures": run.tables.has_failures}
    return ranking


def _with_stored_answers(stored: BoardAnswers, compute: Compute) -> Compute:
    """It computes only what the board lacks, and checks that the draws are the board's."""

    def completed(tasks: Sequence[Task]) -> Iterator[tuple[Task, Answers]]:
        by_place = {(task.cell.key, task.replications): task for task in tasks}
        lacking = [
            replace(task, methods=[m for m in task.methods if m.name not in stored.estimators])
            for task in tasks
        ]
        for done, answers in compute(lacking):
            task = by_place[done.cell.key, done.replications]
            traces = stored.traces[stored.place(task.cell.design), task.replications]
            if not np.allclose(answers.traces, traces, rtol=1e-8, atol=0):
                raise InputError(
                    f"The draws of {task.cell} are not the board's, as under another NumPy. Run "
                    "the whole board instead: factorcount run experiment=BOARD extra_estimators=..."
                )
            known = {
                method.name: stored.outcome(task.cell, method.name, task.replications)
                for method in task.methods
                if method.name in stored.estimators
            }
            yield task, replace(answers, outcomes=answers.outcomes | known)

    return completed


def _ranking(scores: Board) -> pd.DataFrame:
    rates = scores.mean(scores.success)
    errors = scores.errors()
    built_in = [name for name in scores.ranking if name not in scores.newcomers]
    rows = []
    for name in scores.ranking:
        rival = next(other for other in built_in if other != name)
        lead = rates[name] - rates[rival], scores.pairs.get(frozenset((name, rival)))
        rows.append([name, rates[name], errors[name], *lead, rival, name in scores.newcomers])
    columns = ["estimator", "success_rate", "mcse", "lead", "lead_mcse", "rival", "newcomer"]
    return pd.DataFrame(rows, columns=columns)
