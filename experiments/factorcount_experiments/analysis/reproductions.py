"""Which paper a folder's runs reproduce."""

import json
import os
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from factorcount.errors import InputError
from factorcount.limits import DEFAULT_MAX_FACTORS
from factorcount.writing import write_atomic
from factorcount_experiments.analysis import agreement
from factorcount_experiments.analysis.run import Run
from factorcount_experiments.analysis.study import Study
from factorcount_experiments.config import overrides
from factorcount_experiments.config.checks import listed
from factorcount_experiments.config.paper import Paper, built_in, open_paper
from factorcount_experiments.store import layout


def mark(folder: Path, paper: Paper) -> None:
    where = paper.name if paper.is_built_in else os.path.relpath(paper.folder, folder.resolve())
    key = "paper" if paper.is_built_in else "folder"
    write_atomic(folder / layout.PAPER, json.dumps({"title": paper.title, key: where}) + "\n")


def marked(folder: Path) -> Paper | None:
    """The paper that `reproduce` wrote here."""
    if not (folder / layout.PAPER).exists():
        return None
    try:
        about = json.loads((folder / layout.PAPER).read_bytes())
        return open_paper(about["paper"] if "paper" in about else folder / about["folder"])
    except (json.JSONDecodeError, KeyError, TypeError):
        raise InputError(f"{folder / layout.PAPER} is damaged, or is not factorcount's.") from None


def of_experiments(runs: Sequence[Run]) -> tuple[Paper, list[Run]] | None:
    """A built-in paper, with those of `runs` that are its experiments as the paper has them."""
    for paper in sorted(built_in().values(), key=lambda paper: not paper.default):
        experiments = {keys.get("experiment") for keys in paper.runs.values()} - {None}
        own = [run for run in runs if run.settings.experiment in experiments and _is_unchanged(run)]
        if own:
            return paper, own
    return None


def compared(paper: Paper, study: Study) -> pd.DataFrame | None:
    return paper.published and agreement.of_paper(study, paper, paper.published)


def has_failures(folder: Path) -> bool:
    """In the runs of the paper in a folder, or of those in its subfolders."""
    paper = marked(folder)
    if paper is None:
        return any(has_failures(own.parent) for own in folder.glob(f"*/{layout.PAPER}"))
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
