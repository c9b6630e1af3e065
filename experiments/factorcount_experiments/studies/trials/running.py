"""`trial`: the trials on one panel, for every criterion."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from factorcount import read_panel
from factorcount.api.asking import preparation_for
from factorcount.api.counting import Options, Request, request
from factorcount.api.intake import Preparation, prepare
from factorcount.errors import InputError
from factorcount.preparation.pipeline import Prepared
from factorcount.presentation.notes import worded
from factorcount.presentation.render import plain
from factorcount.questions import Question, question_named
from factorcount.questions.question import Setting
from factorcount.standardizing import without_units
from factorcount_experiments import runner
from factorcount_experiments.analysis.run import Run
from factorcount_experiments.config.checks import whole
from factorcount_experiments.config.plan import Plan
from factorcount_experiments.config.record import Settings
from factorcount_experiments.designs import surrogates
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.designs.innovations import Gaussian
from factorcount_experiments.designs.trial import (
    KINDS,
    RANDOM_KINDS,
    ROLLING,
    WHOLE,
    TrialModel,
    auto_with_range,
)
from factorcount_experiments.scoring.outputs import COUNT
from factorcount_experiments.simulation.method import Method
from factorcount_experiments.simulation.tally import FAILED
from factorcount_experiments.studies.trials import page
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
    if not topic.has_trials:
        raise InputError(f"Trials plant factors, and so cannot judge the question {topic.name}.")
    replications = whole("replications", replications, 1)
    how = preparation_for(topic, **preparation)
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
    cap = _cap(data, topic, asked)
    with TemporaryDirectory(prefix="factorcount-trial-") as scratch:
        plans = _plans(data, how, topic, asked, Settings(replications=replications, jobs=jobs))
        folders = {Path(scratch, str(place)): plan for place, plan in enumerate(plans)}
        counts = _counts(runner.execute_all(folders, progress=progress, quiet=True))
    result = Trial(
        table=score(counts),
        replications=counts,
        question=question,
        method=method,
        plausible=_whole_range(counts),
        N=data.spectrum.N,
        T=data.spectrum.T,
        max_factors=cap,
        seed=how.seed,
        transformed=record.transformed,
        steps=tuple(worded(note, data.ordered is not False) for note in record.steps),
        warnings=tuple(worded(note, data.ordered is not False) for note in record.warnings),
    )
    if out is not None:
        result.save(out)
    return result


def highest_cap(size: int) -> int:
    """For a panel of `size` eigenvalues: `screenot` needs twice its cap, and two more."""
    return (size - 2) // 2


def _cap(data: Prepared, question: Question, asked: Request) -> int:
    is_plain = not (data.is_matrix or data.spectrum.is_complex) and data.exact_rank is None
    if not is_plain or data.spectrum.size < _SMALLEST:
        raise InputError(
            f"Trials need a real panel with noise, of {_SMALLEST} series and periods or more."
        )
    usual = min(question.trial_cap, highest_cap(data.spectrum.size))
    return usual if asked.max_factors is None else asked.cap(data)


def _plans(
    data: Prepared, how: Preparation, question: Question, asked: Request, settings: Settings
) -> Iterator[Plan]:
    """An experiment for the whole panel, one for the random trials, and one for the windows."""
    base = question.stationary(data.X)
    sd = base.std(axis=0, ddof=1)
    means = base.mean(axis=0) / (sd if how.standardize else 1)
    units = None if how.standardize else sd
    model = TrialModel(WHOLE, question.name, how.seed, without_units(base), units, means)
    settings = replace(
        settings, question=question.name, demean=bool(how.demean), backend={"kind": "local"}
    )
    T, N = data.X.shape
    cap = _cap(data, question, asked)

    def plan(kinds: Sequence[str], replications: int, periods: int, cap: int) -> Plan:
        models = (replace(model, kind=kind) for kind in kinds)
        cells = [Cell(each.kind, "none", N, periods, each, Gaussian(), how.seed) for each in models]
        methods = list(_methods(question, asked, cap, data.ordered))
        return Plan(replace(settings, replications=replications), cells, methods)

    yield plan([WHOLE], 1, T, cap)
    yield plan(RANDOM_KINDS, settings.replications, T, cap)
    if data.ordered is not False:
        windows = surrogates.rolling_windows(len(base))
        periods = len(question.from_stationary(base[windows[0]]))
        # A window has fewer eigenvalues than the panel for which the cap was chosen.
        lower = highest_cap(min(N, periods - how.demean))
        yield plan([ROLLING], len(windows), periods, min(cap, lower))


def _methods(
    question: Question, asked: Request, cap: int, ordered: bool | None
) -> Iterator[Method]:
    for name, setting in _settings(question, asked).items():
        estimator = question.criteria[setting.criterion]
        options: dict[str, Any] = {
            "rng": asked.seed,
            "ordered": ordered,
            "max_factors": min(cap, setting.cap or cap),
        }
        if setting.criterion == "auto":
            options["max_factors"] = asked.max_factors
            estimator = (
                replace(estimator, function=auto_with_range) if question.plausible else estimator
            )
        options = options | {"question": question.name} | dict(setting.options)
        yield Method(name, COUNT, estimator, options, code="", stated=name)


def _counts(runs: Sequence[Run]) -> pd.DataFrame:
    """A row for each panel and criterion. A count of NaN is no answer, and so a wrong one."""
    rows = pd.concat([run.replications() for run in runs])
    for row in rows[rows["status"] == FAILED].itertuples():
        raise InputError(f"{row.estimator} failed in the trial {row.model}: {row.message}")
    rows = rows.rename(columns={"model": "trial", "estimator": "criterion"})
    keys = ["trial", "replication", "criterion"]
    counts = rows.pivot(index=keys, columns="output", values="estimate")
    counts = counts.reindex(columns=["count", "least", "greatest"]).rename_axis(columns=None)
    counts.insert(1, "planted", rows.groupby(keys)["truth"].max())
    order = {name: place for place, name in enumerate([*KINDS, *runs[0].estimators])}
    counts = counts.reset_index()
    return counts.sort_values(
        keys,
        key=lambda column: column if column.name == "replication" else column.map(order),
        ignore_index=True,
    )


def _settings(question: Question, asked: Request) -> dict[str, Setting]:
    """The criteria asked for, and the other settings of those that the user has left unset."""
    settings = {name: Setting(name, asked.options.get(name, {})) for name in asked.names}
    for name, setting in question.fair_settings.items():
        is_unset = setting.criterion not in asked.options and setting.criterion != asked.method
        if setting.criterion in asked.names and is_unset:
            settings[name] = setting
    return settings


def _whole_range(counts: pd.DataFrame) -> tuple[int, int] | None:
    ranged = counts[counts["trial"] == WHOLE].dropna(subset="least").itertuples()
    return next(((int(row.least), int(row.greatest)) for row in ranged), None)
