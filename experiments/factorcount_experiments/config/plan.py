"""A run, fully worked out and checked before any of it starts."""

from __future__ import annotations

import json
import platform
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from math import ceil
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np
import scipy

from factorcount.errors import InputError
from factorcount_experiments.config import arguments, generators, overrides
from factorcount_experiments.config.catalogue import Settings, open_catalogue
from factorcount_experiments.config.cells import make_cells
from factorcount_experiments.config.checks import MOST_CHUNKS, at_most, one_of, whole
from factorcount_experiments.config.methods import make_methods
from factorcount_experiments.config.user_code import UserCode
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.designs.function import FunctionModel
from factorcount_experiments.designs.kinds import keys_of
from factorcount_experiments.fingerprint import digest, own_code
from factorcount_experiments.questions import QUESTIONS
from factorcount_experiments.scoring.outputs import KINDS
from factorcount_experiments.simulation.method import Method
from factorcount_experiments.user import session
from factorcount_experiments.user.session import Source

_PACKAGES = ("factorcount", "numpy", "scipy", "pandas", "pyarrow", "joblib", "hydra-core")
_NOT_STORED = ("jobs", "backend")  # they cannot change a result


@dataclass(frozen=True, eq=False)
class Plan:
    settings: Settings
    cells: list[Cell]
    methods: list[Method]
    config_dir: str | Path | None = None
    r_version: str | None = None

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

    @property
    def sources(self) -> list[Source]:
        """Of the user's own code."""
        functions = [cell.generator for cell in self.cells]
        functions += [method.users_function for method in self.methods]
        return list(dict.fromkeys(function.source for function in functions if function))

    def draws(self, cell: Cell) -> str:
        """A digest of all that decides what a cell's estimators are given, code included."""
        modules = ("factorcount_experiments.simulation.chunk", type(cell.model).__module__)
        code = [*map(own_code, modules), np.__version__, scipy.__version__]
        if isinstance(cell.model, FunctionModel):
            code.append(cell.model.code)
        return digest(
            [cell.seed, cell.design, cell.stream, cell.key, self.settings["demean"], code]
        )

    def record(self) -> Settings:
        """What run.json says about the run."""
        record: Settings = {
            "config": {k: v for k, v in self.settings.items() if k not in _NOT_STORED},
            "versions": _versions() | ({"R": self.r_version} if self.r_version else {}),
            "models": {cell.model_name: keys_of(cell.model) for cell in self.cells},
            "innovations": {cell.innovation_name: keys_of(cell.innovation) for cell in self.cells},
            "estimators": {method.name: _entry(method) for method in self.methods},
            "cells": [
                dict(zip(("model", "innovation", "N", "T"), cell.key, strict=True))
                | {"family": cell.family, "n_factors": cell.true_count}
                | {"design": cell.design, "stream": cell.stream, "draws": self.draws(cell)}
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
    folders = [Path(), Path(config_dir)] if config_dir else [Path()]
    plans = []
    chunks = 0
    code = UserCode(folders)
    tried: set[str] = set()  # generators
    with ExitStack() as stack:
        stack.push(_stop_on_error)  # else the run goes on with the processes that load users' files
        catalogue = stack.enter_context(open_catalogue(config_dir))
        for changes in each:
            settings = overrides.resolve(catalogue, changes)
            _check(settings)
            cells = make_cells(catalogue, settings, code)
            methods = make_methods(settings, code)
            if settings["mcse"] is None:
                chunks += sum(ceil(settings["replications"] / cell.chunk_size) for cell in cells)
                at_most(MOST_CHUNKS, chunks, "chunks of up to 100 replications")
            arguments.check_inputs(methods, cells)
            for cell in sorted(cells, key=lambda cell: cell.cost):
                if cell.generator and cell.generator.code not in tried:
                    tried.add(cell.generator.code)
                    generators.warn_of_its_randomness(cell)
            plans.append(Plan(settings, cells, methods, config_dir, code.r_version))
    return plans


def _stop_on_error(kind: type[BaseException] | None, *_: object) -> None:
    if kind is not None:
        session.stop()


def _check(settings: Settings) -> None:
    settings["replications"] = whole("replications", settings["replications"], 1)
    settings["seed"] = whole("seed", settings["seed"], 0)
    if settings["max_factors"] is not None:
        settings["max_factors"] = whole("max_factors", settings["max_factors"], 0)
    if settings["jobs"] != -1:
        settings["jobs"] = whole("jobs (or -1, for one per core)", settings["jobs"], 1)
    one_of("question", settings["question"], *QUESTIONS)
    for key in ("mcse", "timeout"):
        value = settings[key]
        is_number = isinstance(value, Real) and not isinstance(value, bool)
        if value is not None and not (is_number and 0 < value < np.inf):
            raise InputError(f"{key} must be a number above 0; got {value!r}.")
    one_of("draws", settings["draws"], "separate", "shared")
    one_of("demean", settings["demean"], True, False)
    one_of("standardize", settings["standardize"], True, False, "both")
    one_of("timings", settings["timings"], True, False)
    one_of("report", settings["report"], "sweep", "leaderboard")
    one_of("A backend's kind", settings["backend"].get("kind"), "local", "dask", "slurm")


def _entry(method: Method) -> Settings:
    """What run.json says about an estimator."""
    kinds = {output: kind for kind, output in KINDS.items()}
    entry = {
        "kind": kinds.get(method.answer, method.answer.name),
        "standardize": method.standardize,
        "code": method.fingerprint,
        "stated": method.stated,
    }
    if method.family:
        entry |= {"family": method.family, "point": method.point}
    return entry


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
    name = getattr(value, "__qualname__", type(value).__name__)
    file = getattr(value, "__globals__", {}).get("__file__")
    return f"{Path(file).name}:{name}" if file and name.isidentifier() else name
