"""The checked keys of conf/config.yaml, and what a run says about itself in run.json."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from numbers import Real
from pathlib import Path
from typing import Any, Literal

import numpy as np

from factorcount.errors import InputError
from factorcount.questions import DEFAULT, QUESTIONS
from factorcount_experiments.config.catalogue import Keys
from factorcount_experiments.config.checks import one_of, whole
from factorcount_experiments.simulation.views import Demean
from factorcount_experiments.user.session import Files

_NOT_STORED = ("jobs", "backend")  # they cannot change a result


@dataclass(frozen=True, kw_only=True)
class Settings:
    """conf/config.yaml has the defaults. Those here are for records from before a key existed."""

    experiment: str | None = None
    question: str = DEFAULT.name
    model: Any = None
    innovation: Any = None
    model_settings: dict[str, Any] = field(default_factory=dict)
    cells: Any = None
    N: Any = None
    T: Any = None
    ratio: Any = None
    estimators: Any = None
    extra_estimators: Any = field(default_factory=list)
    max_factors: int | None = None
    demean: Demean = False
    standardize: bool | Literal["both"] = False
    components: bool = False
    replications: int = 0
    mcse: float | None = None
    timeout: float | None = None
    seed: int = 0
    draws: Literal["separate", "shared"] = "separate"
    report: Literal["sweep", "leaderboard"] = "sweep"
    weigh: Literal["cells", "families"] = "cells"
    timings: bool = False
    jobs: int = -1
    backend: dict[str, Any] = field(default_factory=dict)  # each kind has keys of its own

    @classmethod
    def of(cls, keys: Mapping[str, Any]) -> Settings:
        return cls(**{entry.name: keys[entry.name] for entry in fields(cls) if entry.name in keys})

    @property
    def stored(self) -> dict[str, Any]:
        """What run.json keeps of them."""
        return {key: value for key, value in vars(self).items() if key not in _NOT_STORED}

    def checked(self) -> Settings:
        one_of("question", self.question, *QUESTIONS)
        for key, value in (("mcse", self.mcse), ("timeout", self.timeout)):
            is_number = isinstance(value, Real) and not isinstance(value, bool)
            if value is not None and not (is_number and 0 < value < np.inf):
                raise InputError(f"{key} must be a number above 0; got {value!r}.")
        one_of("draws", self.draws, "separate", "shared")
        one_of("demean", self.demean, True, False, "two_way")
        one_of("standardize", self.standardize, True, False, "both")
        one_of("timings", self.timings, True, False)
        one_of("report", self.report, "sweep", "leaderboard")
        one_of("weigh", self.weigh, "cells", "families")
        one_of("A backend's kind", self.backend.get("kind"), "local", "dask", "slurm")
        cap = self.max_factors
        return replace(
            self,
            replications=whole("replications", self.replications, 1),
            seed=whole("seed", self.seed, 0),
            max_factors=None if cap is None else whole("max_factors", cap, 0),
            jobs=-1 if self.jobs == -1 else whole("jobs (or -1, for one per core)", self.jobs, 1),
        )


CELL = ["model", "innovation", "N", "T"]

CellKey = tuple[str, str, int, int]


@dataclass(frozen=True)
class CellEntry:
    family: str
    n_factors: int | None
    design: str  # these three are digests, as `Cell` and `Plan` explain
    stream: str
    draws: str


@dataclass(frozen=True)
class EstimatorEntry:
    kind: str
    standardize: bool
    code: str  # a digest of all that decides its values, apart from the draws
    stated: str | None = None  # the same, without its code
    family: str = ""  # for one of those that `over:` makes, with its values in `point`
    point: Keys = field(default_factory=dict)


@dataclass(frozen=True)
class RunRecord:
    """The empty one stands for that of a folder with nothing but a summary."""

    settings: Settings = field(default_factory=Settings)
    versions: dict[str, str] = field(default_factory=dict)
    models: dict[str, Keys] = field(default_factory=dict)
    innovations: dict[str, Keys] = field(default_factory=dict)
    estimators: dict[str, EstimatorEntry] = field(default_factory=dict)
    cells: dict[CellKey, CellEntry] = field(default_factory=dict)
    config_dir: str | None = None
    files: dict[str, Files] = field(default_factory=dict)  # that users' code read, by source
    options: dict[str, Keys] = field(default_factory=dict)  # by estimator, with their defaults
    complete: bool = True

    @property
    def code(self) -> dict[str, str]:
        return {name: entry.code for name, entry in self.estimators.items()}

    @classmethod
    def from_json(cls, stored: Keys) -> RunRecord:
        """Of any format. Raises KeyError or TypeError if it is not a simulation's."""
        cells = {}
        for cell in stored["cells"]:
            stream = cell.get("stream", cell["design"])
            entry = CellEntry(
                cell["family"], cell["n_factors"], cell["design"], stream, cell["draws"]
            )
            cells[cell["model"], cell["innovation"], cell["N"], cell["T"]] = entry
        return cls(
            settings=Settings.of(stored["config"]),
            versions=stored["versions"],
            models=stored["models"],
            innovations=stored["innovations"],
            estimators={
                name: EstimatorEntry(**entry) for name, entry in stored["estimators"].items()
            },
            cells=cells,
            config_dir=stored.get("config_dir"),
            files=stored.get("files", {}),
            options=stored.get("options", {}),
            complete=stored.get("complete", True),
        )

    def to_json(self) -> Keys:
        stored: Keys = {
            "complete": self.complete,
            "config": self.settings.stored,
            "versions": self.versions,
            "models": self.models,
            "innovations": self.innovations,
            "estimators": {
                name: {key: value for key, value in vars(entry).items() if value not in ("", {})}
                for name, entry in self.estimators.items()
            },
            "cells": [dict(zip(CELL, key, strict=True)) | vars(e) for key, e in self.cells.items()],
        }
        if self.options:
            stored["options"] = self.options
        if self.config_dir:
            stored["config_dir"] = self.config_dir
        if self.files:
            stored["files"] = {
                label: dict(sorted(files.items())) for label, files in self.files.items()
            }
        return json.loads(json.dumps(stored, default=recordable))


def recordable(value: Any) -> Any:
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
