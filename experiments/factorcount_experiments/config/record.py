"""What a run says about itself, in run.json."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from factorcount_experiments.config.catalogue import Keys
from factorcount_experiments.config.settings import Settings
from factorcount_experiments.user.session import Files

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
class Record:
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
    def from_json(cls, stored: Keys) -> Record:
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
            estimators={name: EstimatorEntry(**own) for name, own in stored["estimators"].items()},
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
                name: {key: own for key, own in vars(entry).items() if own not in ("", {})}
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
                label: dict(sorted(own.items())) for label, own in self.files.items()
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
