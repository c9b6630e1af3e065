"""`trial`: the trials on one panel, for every criterion."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd
from joblib import Parallel, delayed

from factorcount import read_panel
from factorcount.api.counting import Options, Request, request
from factorcount.api.intake import Preparation, prepare
from factorcount.errors import InputError
from factorcount.preparation.pipeline import Prepared
from factorcount.presentation.notes import worded
from factorcount.presentation.render import plain
from factorcount.questions import Question, question_named
from factorcount.questions.question import Setting
from factorcount.standardizing import without_units
from factorcount_experiments.config.checks import whole
from factorcount_experiments.runner import progress_bar
from factorcount_experiments.studies.trials import page, tasks
from factorcount_experiments.studies.trials.scores import Scored, score

REPLICATIONS = 60
_SMALLEST = 8


class Trial(Scored):
    """What `trial` found. Print it to read it."""

    def save(self, folder: str | Path, *, command: str = "") -> Path:
        """Write the tables, the figure and the report, and return the report's path."""
        return page.write(self, Path(folder), command)

    def __repr__(self) -> str:
        return f"{page.verdict(self)}\n\n{plain(page.table(self))}\n\n{page.key(self)}"


def trial(
    X: Any,
    *,
    question: str = "factors",
    method: str = "auto",
    criteria: str | Iterable[str] | None = None,
    max_factors: int | None = None,
    options: Options | None = None,
    replications: int = REPLICATIONS,
    out: str | Path | None = None,
    jobs: int = -1,
    progress: bool = True,
    **preparation: Any,
) -> Trial:
    """Which criterion can be trusted on data like X? Run trials on it whose answer is known.

    Parameters
    ----------
    X : array, DataFrame or path
    question : {"factors", "shocks", "trends"}
    method, criteria, options, preparation
        As in `factorcount.estimate`, but all criteria run by default. `seed` also seeds the trials.
    max_factors : int, optional
        By default 15 for factors and 8 otherwise, or less in a small panel; ``auto`` has no cap.
    replications : int
        Of each trial that draws random panels.
    out : path, optional
        A folder for the tables, the figure and the report.

    Returns
    -------
    Trial
        Its `table` has each criterion's count and its share right in each trial, the best first.

    Examples
    --------
    >>> import numpy as np
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(80, 2)) @ rng.normal(size=(2, 30)) + rng.normal(size=(80, 30))
    >>> found = trial(X, criteria=["ed"], replications=3, jobs=1, progress=False)
    >>> int(found.table.loc["ed", "count"])
    2
    """
    topic = question_named(question)
    replications = whole("replications", replications, 1)
    how = Preparation(**preparation)
    jobs = jobs if jobs == -1 else whole("jobs (or -1, for one per core)", jobs, 1)
    asked = request(
        topic.criteria,
        method,
        "all" if criteria is None else criteria,
        options,
        max_factors,
        how.seed,
    )
    if out is not None:
        page.check_folder(Path(out))
    data, record = prepare(read_panel(X) if isinstance(X, str | os.PathLike) else X, how)
    setup = _setup(data, how, topic, asked)
    work = tasks.work(setup, replications)
    calls = (delayed(tasks.count)(setup, kind, number) for kind, number in work)
    rows: list[tasks.Row] = []
    with progress_bar(len(work), progress) as bar:
        for found in Parallel(jobs, return_as="generator")(calls):
            rows += found
            bar.update()
    counts = pd.DataFrame(rows)
    result = Trial(
        table=score(counts),
        replications=counts,
        question=question,
        method=method,
        plausible=_whole_range(rows),
        N=data.spectrum.N,
        T=data.spectrum.T,
        max_factors=setup.cap,
        seed=how.seed,
        steps=tuple(worded(note, data.ordered is not False) for note in record.steps),
        warnings=tuple(worded(note, data.ordered is not False) for note in record.warnings),
    )
    if out is not None:
        result.save(out)
    return result


def _setup(data: Prepared, how: Preparation, question: Question, asked: Request) -> tasks.Setup:
    is_plain = not (data.is_matrix or data.spectrum.is_complex) and data.exact_rank is None
    if not is_plain or data.spectrum.size < _SMALLEST:
        raise InputError(
            f"Trials need a real panel with noise, of {_SMALLEST} series and periods or more."
        )
    base = question.stationary(data.X)
    sd = base.std(axis=0, ddof=1)
    usual_cap = min(question.trial_cap, tasks.highest_cap(data.spectrum.size))
    return tasks.Setup(
        Z=without_units(base),
        units=None if how.standardize else sd,
        means=base.mean(axis=0) / (sd if how.standardize else 1),
        question=question.name,
        settings=_settings(question, asked),
        cap=usual_cap if asked.max_factors is None else asked.cap(data),
        auto_cap=asked.max_factors,
        demean=bool(how.demean),
        ordered=data.ordered,
        seed=how.seed,
    )


def _settings(question: Question, asked: Request) -> dict[str, Setting]:
    """The criteria asked for, and the other settings of those that the user has left unset."""
    settings = {name: Setting(name, asked.options.get(name, {})) for name in asked.names}
    for name, setting in question.fair_settings.items():
        is_unset = setting.criterion not in asked.options and setting.criterion != asked.method
        if setting.criterion in asked.names and is_unset:
            settings[name] = setting
    return settings


def _whole_range(rows: list[tasks.Row]) -> tuple[int, int] | None:
    ranged = (row for row in rows if row.trial == tasks.WHOLE and not pd.isna(row.least))
    return next(((int(row.least), int(row.greatest)) for row in ranged), None)
