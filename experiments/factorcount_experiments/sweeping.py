"""A run for each combination of values of some keys, on one pool and in one table."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod
from pathlib import Path
from typing import Any

import pandas as pd

from factorcount.errors import InputError
from factorcount.reading.record import listing
from factorcount.writing import remove
from factorcount_experiments import runner
from factorcount_experiments.config import overrides as grammar
from factorcount_experiments.config.catalogue import Settings, open_catalogue
from factorcount_experiments.config.checks import MOST_POINTS, at_most, listed, without_numpy
from factorcount_experiments.config.plan import Plan, make_plans
from factorcount_experiments.store import layout, ownership, sweeps
from factorcount_experiments.store.files import report_files, write_csv
from factorcount_experiments.store.results import holds_run
from factorcount_experiments.user import session

_WRITTEN_AT_THE_TOP = (layout.SUMMARY, "report.html", "figures", "tables")

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Sweep:
    """With no swept key there is one run, whose folder is `root` itself."""

    root: Path
    plans: dict[str, Plan]  # by subfolder
    points: sweeps.Points

    @property
    def runs(self) -> dict[Path, Plan]:
        return {self.root / name: plan for name, plan in self.plans.items()}

    @property
    def removed(self) -> list[str]:
        """The finished points in its folder that it lacks."""
        return [name for name in sweeps.finished_points(self.root) if name not in self.points]


@session.stopping()
def sweep(
    *overrides: str,
    over: Mapping[str, Iterable[Any]] | None = None,
    out: str | Path | None = None,
    config_dir: str | Path | None = None,
    overwrite: bool = False,
    progress: bool = True,
    **settings: Any,
) -> pd.DataFrame:
    """Run every combination of the swept values, and return one summary with a column for each key.

    Values are given as on the command line, ``sweep("model.noise_variance=3,30,100", ...)``, or as
    ``over={"model.noise_variance": [3, 30, 100]}``. The other arguments are those of `run`.
    Values that the folder already holds stay in the sweep, unless `overwrite` is set.

    Returns
    -------
    DataFrame
        The summaries of all the runs, as `run` returns them, with a column for each swept key.

    Examples
    --------
    >>> over = {"model.noise_variance": [3, 300]}
    >>> summary = sweep(over=over, N=40, T=60, estimators=["er"], replications=20, progress=False)
    >>> summary.query("metric == 'hit_rate'")["value"].tolist()
    [1.0, 0.0]
    """
    planned = plan_sweep(overrides, over or {}, out, config_dir, settings, overwrite)
    return execute(planned, overwrite=overwrite, progress=progress)


def plan_sweep(
    words: Sequence[str],
    over: Mapping[str, Iterable[Any]],
    out: str | Path | None,
    config_dir: str | Path | None,
    settings: Mapping[str, Any],
    overwrite: bool = False,
) -> Sweep:
    fixed, asked = _combinations(words, over, settings, config_dir)

    def planned(root: Path, points: sweeps.Points) -> Sweep:
        plans = make_plans((fixed | point for point in points.values()), config_dir)
        return Sweep(root, dict(zip(points, plans, strict=True)), points)

    if out is None:
        fresh = planned(Path(), _named(asked, stored={}))
        root, points = _default_place(fresh, asked)
        return Sweep(root, dict(zip(points, fresh.plans.values(), strict=True)), points)
    root = Path(out)
    stored = sweeps.read_points(root)
    # A key that the stored sweep varies may be given a single value, and is swept all the same.
    single = {key: fixed[key] for key in _keys(stored) if key in fixed}
    points = _named([single | point for point in asked], stored)
    if "" not in points and _keys(points) == _keys(stored) and not overwrite:
        points = _still_available(sweeps.finished_points(root), points) | points
    return planned(root, points)


def check(planned: Sweep, overwrite: bool) -> None:
    """Refuse a sweep that would replace anything."""
    root = planned.root
    if "" not in planned.plans:
        if holds_run(root):
            raise InputError(f"{root} holds a single run's results. Choose another --out.")
        if root.is_file():
            raise InputError(f"{root} is a file, not a folder.")
        stored = sweeps.read_points(root)
        for name in _WRITTEN_AT_THE_TOP:
            if not stored and (root / name).exists():
                raise InputError(
                    f"{root} has no {layout.SWEEP} but has a {name}, which a sweep would replace. "
                    "Choose another --out, or move it."
                )
        if not overwrite and (lacking := planned.removed):
            raise InputError(
                f"{root} holds another sweep's results: it is over {' and '.join(_keys(stored))}, "
                f"and has {listing(lacking)}. Choose another --out, or pass --overwrite to remove "
                "those."
            )
    elif stored := sweeps.read_points(root):
        raise InputError(
            f"{root} holds a sweep over {' and '.join(_keys(stored))}. Give values for that, or "
            "choose another --out."
        )
    for folder, plan in planned.runs.items():
        runner.check(plan, folder, overwrite)


def execute(planned: Sweep, *, overwrite: bool = False, progress: bool = True) -> pd.DataFrame:
    root = planned.root
    check(planned, overwrite)
    if "" in planned.plans:
        results = runner.execute(planned.plans[""], root, overwrite=overwrite, progress=progress)
        summary = results.summary
    else:
        root.mkdir(parents=True, exist_ok=True)
        with ownership.locked(root), runner.kept_if_finished(root):
            check(planned, overwrite)  # another sweep may have ended in the meantime
            _claim(planned)
            runs = runner.execute_all(
                planned.runs, overwrite=overwrite, progress=progress, lock=False
            )
            sweeps.write_points(root, planned.points)
            tables = {name: run.summary for name, run in zip(planned.plans, runs, strict=True)}
            summary = sweeps.joined(tables, sweeps.read_points(root))
            write_csv(root / layout.SUMMARY, summary)
    summary.attrs["folder"] = str(root)
    return summary


def _claim(planned: Sweep) -> None:
    """Make the folder this sweep's. Only with `overwrite` has it any run that the sweep lacks."""
    root = planned.root
    if removed := planned.removed:
        _log.warning("Removing from %s: %s.", root, ", ".join(removed))
        report_files(root).remove_all()
    for name in removed:
        if holds_run(root / name):
            ownership.clear(root / name)
            remove(root / name / ".lock")
            remove(root / name / layout.RECORD, within=root)
    new = planned.points.keys() - sweeps.finished_points(root)
    sweeps.write_points(root, planned.points, unfinished=new)


def _combinations(
    words: Sequence[str],
    over: Mapping[str, Iterable[Any]],
    settings: Mapping[str, Any],
    config_dir: str | Path | None,
) -> tuple[Settings, list[Settings]]:
    """The settings that all runs share, and each run's values of the swept keys."""
    with open_catalogue(config_dir) as catalogue:
        fixed, swept = grammar.expand(words, catalogue)
    swept |= {key: without_numpy(listed(values)) for key, values in over.items()}
    if not all(swept.values()):
        raise InputError("A swept key has no values.")
    at_most(MOST_POINTS, prod(map(len, swept.values())), "points of a sweep")
    points = [dict(zip(swept, values, strict=True)) for values in product(*swept.values())]
    shared = fixed | dict(settings)
    return {key: value for key, value in shared.items() if key not in swept}, points


def _named(asked: list[Settings], stored: sweeps.Points) -> sweeps.Points:
    """The points by subfolder. One that is stored keeps its folder, whatever its spelling."""
    folders = {sweeps.identity(point): name for name, point in stored.items()}
    points: sweeps.Points = {}
    for point in asked:
        name = folders.get(sweeps.identity(point)) or sweeps.folder_name(point, [*stored, *points])
        if name in points:
            raise InputError("The sweep gives one combination of values twice.")
        folders[sweeps.identity(point)] = name
        # An equal value keeps its stored spelling. A function is stored by name, so is not equal.
        is_stored = name in stored and not _has_function(point)
        points[name] = stored[name] if is_stored else dict(sorted(point.items()))
    return points


def _still_available(stored: sweeps.Points, asked: sweeps.Points) -> sweeps.Points:
    """The stored points that can be planned again. A function from Python is stored by name."""
    return {} if _has_function(asked) else stored


def _has_function(value: Any) -> bool:
    if isinstance(value, dict):
        value = list(value.values())
    return any(map(_has_function, value)) if isinstance(value, list | tuple) else callable(value)


def _keys(points: sweeps.Points) -> list[str]:
    return sorted(next(iter(points.values()), {}))


def _default_place(fresh: Sweep, asked: list[Settings]) -> tuple[Path, sweeps.Points]:
    """The first numbered folder that is new, or whose every run this sweep resumes or extends."""
    first = next(iter(fresh.plans.values()))
    if "" in fresh.plans:
        return runner.default_folder(first), fresh.points
    for root in ownership.numbered_folders(f"{first.name}-multirun"):
        try:
            points = _named(asked, sweeps.read_points(root))
            runs = zip(fresh.plans.values(), points, strict=True)
            is_ours = sweeps.read_points(root).keys() <= points.keys() and not holds_run(root)
            if is_ours and all(runner.suits(plan, root / name) for plan, name in runs):
                break
        except InputError:
            continue
    return root, points
