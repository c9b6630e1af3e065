"""A run for each combination of values of some keys, on one pool and in one table."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import product
from math import prod
from pathlib import Path
from typing import Any

import pandas as pd

from factorcount.errors import InputError
from factorcount.words import listing
from factorcount.writing import OwnFiles
from factorcount_experiments import runner
from factorcount_experiments.analysis.study import Study
from factorcount_experiments.config import overrides as grammar
from factorcount_experiments.config.catalogue import Keys, open_catalogue
from factorcount_experiments.config.checks import MOST_POINTS, at_most, listed, without_numpy
from factorcount_experiments.config.plan import Plan, make_plans
from factorcount_experiments.store import layout, ownership, sweeps
from factorcount_experiments.store.folder import holds_run
from factorcount_experiments.store.tables import write_csv
from factorcount_experiments.user import session

_WRITTEN_AT_THE_TOP = (layout.SUMMARY, "report.html", "figures", "tables")

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Sweep:
    """With no swept key there are no points, and one run, whose folder is `root` itself."""

    root: Path
    plans: list[Plan]
    points: sweeps.Points  # in the order of the plans
    given: dict[str, list[Any]]  # each key's values, in the order of the tables

    @property
    def runs(self) -> dict[Path, Plan]:
        folders = [self.root / name for name in self.points] or [self.root]
        return dict(zip(folders, self.plans, strict=True))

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

    def plans_of(points: sweeps.Points) -> list[Plan]:
        return make_plans([fixed | point for point in points.values()] or [fixed], config_dir)

    if out is None:
        return _in_default_place(plans_of(_named(asked, stored={})), asked)
    root = Path(out)
    stored = sweeps.read_points(root)
    # A key that the stored sweep varies may be given a single value, and is swept all the same.
    single = {key: fixed[key] for key in _keys(stored) if key in fixed}
    points = _named([single | point for point in asked], stored)
    given = _in_order(points, stored, sweeps.read_order(root))
    if points and _keys(points) == _keys(stored) and not overwrite:
        points = _still_available(sweeps.finished_points(root), points) | points
    return Sweep(root, plans_of(points), points, given)


def check(planned: Sweep, overwrite: bool) -> None:
    """Refuse a folder that is another sweep's, or of another kind. The runner checks each run."""
    root = planned.root
    if planned.points:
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


def execute(planned: Sweep, *, overwrite: bool = False, progress: bool = True) -> pd.DataFrame:
    root = planned.root
    check(planned, overwrite)
    if not planned.points:
        results = runner.execute(planned.plans[0], root, overwrite=overwrite, progress=progress)
        summary = results.summary
    else:
        with ownership.held(root):
            runner.execute_all(
                planned.runs,
                overwrite=overwrite,
                progress=progress,
                lock=False,
                once_accepted=partial(_claim, planned),
            )
            sweeps.write_points(root, planned.points, planned.given)
            summary = Study.open(root).joined(lambda run: run.summary)
            write_csv(root / layout.SUMMARY, summary)
    summary.attrs["folder"] = str(root)
    return summary


def _claim(planned: Sweep) -> None:
    """Make the folder this sweep's. Only with `overwrite` has it any run that the sweep lacks."""
    root = planned.root
    if removed := planned.removed:
        _log.warning("Removing from %s: %s.", root, ", ".join(removed))
        OwnFiles(root).remove_all()
    for name in removed:
        ownership.release(root / name)
    new = planned.points.keys() - sweeps.finished_points(root)
    sweeps.write_points(root, planned.points, planned.given, unfinished=new)


def _combinations(
    words: Sequence[str],
    over: Mapping[str, Iterable[Any]],
    settings: Mapping[str, Any],
    config_dir: str | Path | None,
) -> tuple[Keys, list[Keys]]:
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


def _named(asked: list[Keys], stored: sweeps.Points) -> sweeps.Points:
    """The points by subfolder. One that is stored keeps its folder, whatever its spelling."""
    folders = {sweeps.identity(point): name for name, point in stored.items()}
    points: sweeps.Points = {}
    for point in filter(None, asked):
        name = folders.get(sweeps.identity(point)) or sweeps.folder_name(point, [*stored, *points])
        if name in points:
            raise InputError("The sweep gives one combination of values twice.")
        folders[sweeps.identity(point)] = name
        # An equal value keeps its stored spelling. A function is stored by name, so is not equal.
        is_stored = name in stored and not _has_function(point)
        points[name] = stored[name] if is_stored else dict(sorted(point.items()))
    return points


def _in_order(asked: sweeps.Points, stored: sweeps.Points, given: Keys) -> dict[str, list[Any]]:
    """The order of a command that has all of a key's values, if any of them is new."""

    def values_of(points: sweeps.Points, key: str) -> list[Any]:
        values = [point[key] for point in points.values() if key in point]
        return list({sweeps.identity({key: value}): value for value in values}.values())

    order = {}
    for key in _keys(asked):
        values = values_of(asked, key)
        before = given.get(key) or values_of(stored, key)
        new = [value for value in values if value not in before]
        if new and all(value in values for value in before) and not _has_function(values):
            order[key] = values
        elif key in given:
            order[key] = before + new
    return order


def _still_available(stored: sweeps.Points, asked: sweeps.Points) -> sweeps.Points:
    """The stored points that can be planned again. A function from Python is stored by name."""
    return {} if _has_function(asked) else stored


def _has_function(value: Any) -> bool:
    if isinstance(value, dict):
        value = list(value.values())
    return any(map(_has_function, value)) if isinstance(value, list | tuple) else callable(value)


def _keys(points: sweeps.Points) -> list[str]:
    return sorted(next(iter(points.values()), {}))


def _in_default_place(plans: list[Plan], asked: list[Keys]) -> Sweep:
    """In the first numbered folder that is new, or whose every run it resumes or extends."""
    if not any(asked):
        return Sweep(runner.default_folder(plans[0]), plans, {}, {})
    for root in ownership.numbered_folders(f"{plans[0].name}-multirun"):
        with suppress(InputError):
            stored = sweeps.read_points(root)
            points = _named(asked, stored)
            planned = Sweep(root, plans, points, _in_order(points, stored, sweeps.read_order(root)))
            is_ours = stored.keys() <= planned.points.keys() and not holds_run(root)
            if is_ours and all(runner.suits(plan, folder) for folder, plan in planned.runs.items()):
                break
    return planned
