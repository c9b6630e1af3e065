"""The command that makes a run again, worked out from its stored config."""

import shlex
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from factorcount_experiments.config import overrides
from factorcount_experiments.config.catalogue import Settings, open_catalogue
from factorcount_experiments.store.results import Results


def command(run: Results, points: Sequence[Mapping[str, Any]] = ()) -> str:
    """`points` are the values of a sweep's keys, if the run is one of a sweep's."""
    swept = {
        key: list(dict.fromkeys(overrides.spell(p[key]) for p in points))
        for key in (points or [{}])[0]
    }
    experiment = run.config["experiment"]
    folder = run.record.get("config_dir")
    usual = _usual(experiment)
    config = dict(run.config)
    # Each of these replaces the others, so they are given together or not at all.
    grid = {key: config.pop(key) for key in ("cells", "N", "T", "ratio")}
    changes = {"experiment": experiment} if usual["experiment"] or (experiment and folder) else {}
    changes |= {
        k: v
        for k, v in config.items()
        if v != usual.get(k) and k not in ("experiment", "model_settings")
    }
    changes |= {
        k: v for k, v in grid.items() if v is not None and any(grid[g] != usual[g] for g in grid)
    }
    changes |= {f"model.{key}": value for key, value in (config["model_settings"] or {}).items()}
    words = [
        f"{key}={overrides.spell(value)}" for key, value in changes.items() if key not in swept
    ]
    words += [f"{key}={','.join(values)}" for key, values in swept.items()]
    if swept:
        words.insert(0, "-m")
    if folder:
        words += ["--config-dir", folder]
    return shlex.join(["factorcount", "run", *words])


@cache
def _usual(experiment: str | None) -> Settings:
    """The settings of a built-in experiment, or else the defaults."""
    with open_catalogue() as catalogue:
        known = experiment in catalogue.names("experiment")
        return overrides.resolve(catalogue, {"experiment": experiment} if known else {})
