"""Which paper a folder's runs reproduce."""

from collections.abc import Collection, Sequence
from pathlib import Path

import pandas as pd

from factorcount.limits import DEFAULT_MAX_FACTORS
from factorcount_experiments.analysis import agreement
from factorcount_experiments.analysis.run import Run
from factorcount_experiments.analysis.study import Study
from factorcount_experiments.config import overrides
from factorcount_experiments.config.checks import listed
from factorcount_experiments.config.paper import Paper, built_in
from factorcount_experiments.store.folder import paper_of, papers_in


def of_experiments(runs: Sequence[Run]) -> tuple[Paper, list[Run]] | None:
    """A built-in paper, with those of `runs` that are its experiments as the paper has them."""
    for paper in sorted(built_in().values(), key=lambda paper: not paper.default):
        experiments = {keys.get("experiment") for keys in paper.runs.values()} - {None}
        of_paper = [
            run for run in runs if run.settings.experiment in experiments and _is_unchanged(run)
        ]
        if of_paper:
            return paper, of_paper
    return None


def study_of(paper: Paper, folder: Path, names: Collection[str] = ()) -> Study:
    """The paper's runs in a folder that may hold others too; or only those with these names."""
    runs = Study.open(folder).runs
    return Study([run for run in runs if run.name.partition("/")[0] in (names or paper.runs)])


def compared(paper: Paper, study: Study) -> pd.DataFrame | None:
    return paper.published and agreement.of_paper(study, paper, paper.published)


def has_failures(folder: Path) -> bool:
    """In the runs of the paper in a folder, or of those in its subfolders."""
    paper = paper_of(folder)
    if paper is None:
        return any(map(has_failures, papers_in(folder)))
    runs = (run for name in paper.runs for run in Study.open(folder / name).runs)
    return any(run.tables.has_failures for run in runs)


def _is_unchanged(run: Run) -> bool:
    """In all that a published number depends on. Cells and estimators may be fewer, or more."""
    settings = run.settings
    entries = listed(settings.model) + listed(settings.estimators)
    return (
        settings.demean == overrides.usual(settings.experiment)["demean"]
        and settings.standardize is not True
        and settings.max_factors in (None, DEFAULT_MAX_FACTORS)
        and not settings.model_settings
        and not any(isinstance(entry, dict) for entry in entries)
    )
