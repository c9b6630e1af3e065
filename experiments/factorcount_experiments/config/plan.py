"""A run, fully worked out and checked before any of it starts."""

from __future__ import annotations

import json
import platform
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import scipy

from factorcount_experiments.config import overrides, user_code
from factorcount_experiments.config.catalogue import Settings, open_catalogue
from factorcount_experiments.config.cells import make_cells
from factorcount_experiments.config.checks import one_of, whole
from factorcount_experiments.config.methods import QUESTIONS, make_methods
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.designs.function import FunctionModel
from factorcount_experiments.designs.kinds import keys_of
from factorcount_experiments.fingerprint import digest, own_code
from factorcount_experiments.simulation.method import Method

_PACKAGES = ("factorcount", "numpy", "scipy", "pandas", "pyarrow", "joblib", "hydra-core")
_NOT_STORED = ("jobs", "backend")  # they cannot change a result


@dataclass(frozen=True, eq=False)
class Plan:
    settings: Settings
    cells: list[Cell]
    methods: list[Method]
    config_dir: str | Path | None = None

    @property
    def replications(self) -> int:
        return self.settings["replications"]

    @property
    def name(self) -> str:
        return str(self.settings["experiment"] or "sweep")

    @property
    def code(self) -> dict[str, str]:
        """Each estimator's fingerprint."""
        return {method.name: method.fingerprint for method in self.methods}

    def draws(self, cell: Cell) -> str:
        """A digest of all that decides what a cell's estimators are given, code included."""
        modules = ("factorcount_experiments.simulation.chunk", type(cell.model).__module__)
        code = [*map(own_code, modules), np.__version__, scipy.__version__]
        code += [cell.model.code] if isinstance(cell.model, FunctionModel) else []
        return digest([cell.seed, cell.design, cell.key, self.settings["demean"], code])

    def record(self) -> Settings:
        """What run.json says about the run."""
        record: Settings = {
            "config": {k: v for k, v in self.settings.items() if k not in _NOT_STORED},
            "versions": _versions(),
            "models": {cell.model_name: keys_of(cell.model) for cell in self.cells},
            "innovations": {cell.innovation_name: keys_of(cell.innovation) for cell in self.cells},
            "estimators": {
                m.name: {"kind": m.kind, "standardize": m.standardize, "code": m.fingerprint}
                for m in self.methods
            },
            "cells": [
                dict(zip(("model", "innovation", "N", "T"), cell.key, strict=True))
                | {"family": cell.family, "n_factors": cell.true_count}
                | {"design": cell.design, "draws": self.draws(cell)}
                for cell in self.cells
            ],
        }
        if self.config_dir:
            record["config_dir"] = str(self.config_dir)
        return json.loads(json.dumps(record, default=_recordable))


def make_plan(
    words: Sequence[str] = (), config_dir: str | Path | None = None, **changes: Any
) -> Plan:
    """Plan the run that override `words` and keyword `changes` describe."""
    return make_plans([overrides.parse(words) | changes], config_dir)[0]


def make_plans(each: Iterable[Settings], config_dir: str | Path | None = None) -> list[Plan]:
    """A plan for each set of changes."""
    folders, plans = [Path(), *([Path(config_dir)] if config_dir else [])], []
    user_code.forget_loaded()
    with open_catalogue(config_dir) as catalogue:
        for changes in each:
            settings = overrides.resolve(catalogue, changes)
            _check(settings)
            cells = make_cells(catalogue, settings, folders)
            plans.append(Plan(settings, cells, make_methods(settings, folders), config_dir))
    return plans


def _check(settings: Settings) -> None:
    settings["replications"] = whole("replications", settings["replications"], 1)
    settings["seed"] = whole("seed", settings["seed"], 0)
    if settings["max_factors"] is not None:
        settings["max_factors"] = whole("max_factors", settings["max_factors"], 0)
    if settings["jobs"] != -1:
        settings["jobs"] = whole("jobs (or -1, for one per core)", settings["jobs"], 1)
    one_of("question", settings["question"], *QUESTIONS)
    one_of("demean", settings["demean"], True, False)
    one_of("standardize", settings["standardize"], True, False, "both")
    one_of("timings", settings["timings"], True, False)
    one_of("report", settings["report"], "sweep", "leaderboard")
    one_of("A backend's kind", settings["backend"].get("kind"), "local", "dask", "slurm")


@cache
def _versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: version(name) for name in _PACKAGES}


def _recordable(value: Any) -> Any:
    """What JSON keeps of a value that was passed from Python."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, range):
        return list(value)
    if isinstance(value, Path):
        return str(value)
    # A function in a module of its own is named as an override would name it.
    name, file = (
        getattr(value, "__qualname__", type(value).__name__),
        getattr(value, "__globals__", {}).get("__file__"),
    )
    return f"{Path(file).name}:{name}" if file and name.isidentifier() else name
