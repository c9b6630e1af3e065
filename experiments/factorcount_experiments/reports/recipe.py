"""The command that makes a run again, worked out from its stored config."""

import shlex
from collections.abc import Mapping, Sequence
from typing import Any

from factorcount_experiments.analysis.run import Run
from factorcount_experiments.config import overrides
from factorcount_experiments.config.catalogue import Keys


def command(run: Run, points: Sequence[Mapping[str, Any]] = ()) -> str:
    return shlex.join(["factorcount", *words(run, points)])


def words(
    run: Run, points: Sequence[Mapping[str, Any]] = (), order: Mapping[Any, list[Any]] | None = None
) -> list[str]:
    """`points` are the values of a sweep's keys, if the run is one of a sweep's."""
    swept = list(points[0]) if points else []
    words = ["-m"] if swept else []
    for key, value in changes(run).items():
        if key not in swept:
            words.append(f"{key}={overrides.spell(value)}")
    for key in swept:
        given = {str(value): k for k, value in enumerate((order or {}).get(key, ()))}
        ordered = sorted(points, key=lambda point: given.get(str(point[key]), 0))
        values = dict.fromkeys(overrides.spell(point[key]) for point in ordered)
        words.append(f"{key}={','.join(values)}")
    if folder := run.record.config_dir:
        words += ["--config-dir", folder]
    return ["run", *words]


def of_paper(name: str, runs: Sequence[Run], added: Sequence[Any]) -> list[str]:
    """The words that reproduce a paper, with the estimators that were `added` to it."""
    sizes = {run.settings.replications for run in runs}
    size = ["--replications", str(*sizes)] if len(sizes) == 1 else []
    spelt = (entry if isinstance(entry, str) else overrides.spell(entry) for entry in added)
    return ["reproduce", name, *size, *(word for entry in spelt for word in ("--with", entry))]


def changes(run: Run) -> Keys:
    """The settings in which the run differs from its experiment, or from the defaults."""
    config = run.settings.stored
    experiment = config.pop("experiment")
    model_settings = config.pop("model_settings") or {}
    grid = {key: config.pop(key) for key in ("cells", "N", "T", "ratio")}
    usual = overrides.usual(experiment)

    changes = {}
    if usual["experiment"] or (experiment and run.record.config_dir):
        changes["experiment"] = experiment
    changes |= {key: value for key, value in config.items() if value != usual.get(key)}
    # Each key of the grid replaces the others, so they are given together or not at all.
    if any(value != usual[key] for key, value in grid.items()):
        changes |= {key: value for key, value in grid.items() if value is not None}
    return changes | {f"model.{key}": value for key, value in model_settings.items()}
