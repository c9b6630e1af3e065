"""A run, fully worked out and checked before any of it starts."""

from __future__ import annotations

import platform
from collections.abc import Collection, Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.metadata import version
from math import ceil
from pathlib import Path
from typing import Any

import numpy as np
import scipy

from factorcount_experiments.config import arguments, generators, overrides
from factorcount_experiments.config.catalogue import Keys, open_catalogue
from factorcount_experiments.config.cells import make_cells
from factorcount_experiments.config.checks import MOST_CHUNKS, at_most
from factorcount_experiments.config.methods import make_methods
from factorcount_experiments.config.record import CellEntry, EstimatorEntry, RunRecord, Settings
from factorcount_experiments.config.user_code import UserCode
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.designs.function import FunctionModel
from factorcount_experiments.designs.kinds import keys_of
from factorcount_experiments.fingerprint import digest, project_code
from factorcount_experiments.scoring.outputs import KINDS
from factorcount_experiments.simulation.method import Method
from factorcount_experiments.simulation.task import Task
from factorcount_experiments.user import session
from factorcount_experiments.user.data_files import strings_in
from factorcount_experiments.user.host import parameters_of
from factorcount_experiments.user.session import Source

_PACKAGES = ("factorcount", "numpy", "scipy", "pandas", "pyarrow", "joblib", "hydra-core")


@dataclass(frozen=True, eq=False)
class Plan:
    settings: Settings
    cells: list[Cell]
    methods: list[Method]
    config_dir: str | Path | None = None
    r_version: str | None = None

    @property
    def replications(self) -> int:
        return self.settings.replications

    @property
    def name(self) -> str:
        return str(self.settings.experiment or "sweep")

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

    @property
    def folders(self) -> set[Path]:
        """The working folder, and those of the user's code."""
        files = (Path(path) for source in self.sources for path in source.code_files)
        return {Path.cwd(), *(file.resolve().parent for file in files)}

    def strings(self, files: Iterable[str] = ()) -> set[str]:
        """Those in the settings and the user's code, of which `files` may be further parts."""
        code = [
            path for source in self.sources for path in (*source.code_files, *source.files_read)
        ]
        settings = self.record.to_json()
        given = _texts([settings["config"], settings["models"]])
        return strings_in([*code, *files]).union(
            given, *(source.strings for source in self.sources)
        )

    def draws(self, cell: Cell) -> str:
        """A digest of all that decides what a cell's estimators are given, code included."""
        code = [project_code(), np.__version__, scipy.__version__]
        if isinstance(cell.model, FunctionModel):
            code.append(cell.model.code)
        return digest([cell.seed, cell.design, cell.stream, cell.key, self.settings.demean, code])

    def task(
        self, cell: Cell, replications: range, folder: Path = Path(), kept: Collection[str] = ()
    ) -> Task:
        """For every estimator but those whose stored answers are `kept`."""
        methods = [method for method in self.methods if method.name not in kept]
        demean = self.settings.demean
        return Task(cell, methods, replications, demean, self.draws(cell), folder, frozenset(kept))

    @cached_property
    def record(self) -> RunRecord:
        return RunRecord(
            settings=self.settings,
            versions=_versions() | ({"R": self.r_version} if self.r_version else {}),
            models={cell.model_name: keys_of(cell.model) for cell in self.cells},
            innovations={cell.innovation_name: keys_of(cell.innovation) for cell in self.cells},
            estimators={method.name: _entry(method) for method in self.methods},
            cells={
                cell.key: CellEntry(
                    cell.family, cell.true_count, cell.design, cell.stream, self.draws(cell)
                )
                for cell in self.cells
            },
            config_dir=str(self.config_dir) if self.config_dir else None,
            options={
                method.name: options for method in self.methods if (options := _options(method))
            },
        )


def make_plan(
    words: Sequence[str] = (), config_dir: str | Path | None = None, **changes: Any
) -> Plan:
    """Plan the run that override `words` and keyword `changes` describe."""
    return make_plans([overrides.parse(words) | changes], config_dir)[0]


def make_plans(each: Iterable[Keys], config_dir: str | Path | None = None) -> list[Plan]:
    """A plan for each set of changes."""
    folders = [Path(), Path(config_dir)] if config_dir else [Path()]
    plans = []
    chunks = 0
    code = None
    tried: set[str] = set()  # generators
    with ExitStack() as stack:
        stack.push(_stop_on_error)  # else the run goes on with the processes that load users' files
        catalogue = stack.enter_context(open_catalogue(config_dir))
        for changes in each:
            settings = Settings.of(overrides.resolve(catalogue, changes)).checked()
            code = code or UserCode(folders, one_job=settings.jobs == 1)
            cells = make_cells(catalogue, settings, code)
            methods = make_methods(settings, code)
            if settings.mcse is None:
                chunks += sum(ceil(settings.replications / cell.chunk_size) for cell in cells)
                at_most(MOST_CHUNKS, chunks, "chunks of up to 100 replications")
            arguments.check_inputs(methods, cells)
            for cell in sorted(cells, key=lambda cell: cell.cost):
                if cell.generator and cell.generator.code not in tried:
                    tried.add(cell.generator.code)
                    generators.warn_of_its_randomness(cell)
            plans.append(Plan(settings, cells, methods, config_dir, code.r_version))
    return plans


def _texts(value: Any) -> list[str]:
    if isinstance(value, dict | list):
        items = value.values() if isinstance(value, dict) else value
        return [text for item in items for text in _texts(item)]
    return [value] if isinstance(value, str) else []


def _stop_on_error(kind: type[BaseException] | None, *_: object) -> None:
    if kind is not None:
        session.stop()


def _entry(method: Method) -> EstimatorEntry:
    kinds = {output: kind for kind, output in KINDS.items()}
    kind = kinds.get(method.answer, method.answer.name)
    return EstimatorEntry(
        kind, method.standardize, method.fingerprint, method.stated, method.family, method.point
    )


def _options(method: Method) -> Keys:
    """Those that are numbers or text, as given or by default."""
    function = method.users_function
    parameters = function.parameters if function else parameters_of(method.estimator.function)
    options = {k: v for k, v in parameters.defaults.items() if k in method.estimator.options}
    return options | {k: v for k, v in method.options.items() if isinstance(v, int | float | str)}


@cache
def _versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: version(name) for name in _PACKAGES}
