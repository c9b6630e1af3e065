"""`trial`: the four trials on one panel, for every criterion."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd
from joblib import Parallel, delayed

from factorcount import read_panel
from factorcount.api.counting import Options, request
from factorcount.api.door import Preparation, prepare
from factorcount.errors import InputError, NotApplicableError
from factorcount.presentation.render import plain
from factorcount.spectrum import Floats
from factorcount_experiments.config.checks import whole
from factorcount_experiments.designs.surrogates import standardised
from factorcount_experiments.questions import Question, question_named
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
        Of each of the planted, nudged and add-one trials.
    out : path, optional
        A folder for the tables, the figure and the report.
    """
    topic = question_named(question)
    replications, how = whole("replications", replications, 1), Preparation(**preparation)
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
    if (
        data.is_matrix
        or data.spectrum.is_complex
        or data.exact_rank is not None
        or data.spectrum.size < _SMALLEST
    ):
        raise InputError(
            f"Trials need a real panel with noise, of {_SMALLEST} series and periods or more."
        )

    base = topic.stationary(data.X)
    sd = base.std(axis=0, ddof=1)
    usual = min(topic.trial_cap, (data.spectrum.size - 2) // 2)
    setup = tasks.Setup(
        Z=standardised(base),
        units=None if how.standardize else sd,
        means=base.mean(axis=0) / (sd if how.standardize else 1),
        question=question,
        names=asked.names,
        options=asked.options,
        cap=usual if max_factors is None else asked.cap(data),
        auto_cap=max_factors,
        demean=bool(how.demean),
        seed=how.seed,
    )
    work = [(tasks.WHOLE, 0), *((kind, r) for r in range(replications) for kind in tasks.KINDS[1:])]
    rows = []
    with progress_bar(len(work), progress) as bar:
        for found in Parallel(jobs, return_as="generator")(
            delayed(tasks.count)(setup, *w) for w in work
        ):
            rows += found
            bar.update()
    counts = pd.DataFrame(rows, columns=["trial", "replication", "criterion", "count", "planted"])
    plausible = (
        _plausible(topic, data.X, max_factors, setup.demean) if "auto" in asked.names else None
    )
    result = Trial(
        table=score(counts, plausible),
        replications=counts,
        question=question,
        method=method,
        plausible=plausible,
        N=data.spectrum.N,
        T=data.spectrum.T,
        max_factors=setup.cap,
        seed=how.seed,
        steps=tuple(record.steps),
        warnings=tuple(record.warnings),
    )
    if out is not None:
        result.save(out)
    return result


def _plausible(
    question: Question, X: Floats, cap: int | None, demean: bool
) -> tuple[int, int] | None:
    if question.plausible is None:
        return None
    try:
        return question.plausible(X, cap, demean)
    except NotApplicableError:
        return None
