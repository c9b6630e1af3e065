"""A stored run's panels, drawn again."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from factorcount.errors import InputError, unknown
from factorcount_experiments.analysis.run import Run
from factorcount_experiments.config import generators
from factorcount_experiments.config.user_code import UserCode
from factorcount_experiments.designs.base import Model
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.designs.function import FunctionModel
from factorcount_experiments.designs.kinds import INNOVATIONS, MODELS, build
from factorcount_experiments.simulation.views import Truths, View, truths_of
from factorcount_experiments.store.folder import holds_run
from factorcount_experiments.user import session


@session.stopping()
def regenerate(
    folder: str | Path,
    model: str,
    innovation: str,
    N: int,
    T: int,
    replication: int,
    *,
    standardize: bool = False,
    generator: Callable[..., Any] | str | None = None,
    full: bool = False,
) -> Any:
    """The T x N panel that the estimators of a stored run were given in one replication.

    `generator` is the run's own generator, if it was passed from another process. A file that has
    moved is looked for from the current folder, and in the folders above the results.

    Returns
    -------
    (T, N) array
        Or with `full`, the panel, its truths and its further data, as a generator returns them.

    Examples
    --------
    >>> from factorcount_experiments import run
    >>> _ = run(model="model3", cells=[(40, 60)], replications=5, out="mine", progress=False)
    >>> regenerate("mine", "model3", "gaussian", 40, 60, replication=3).shape
    (60, 40)
    """
    if not holds_run(Path(folder)):
        raise InputError(f"{folder} holds no single run. Of a sweep, name one of its subfolders.")
    results = Run(Path(folder))
    key = model, innovation, N, T
    if key not in results.cells:
        raise unknown("cell", key, map(str, results.cells))
    cell = Cell(
        *key,
        _model(model, results.record.models[model], generator, results.folder),
        build(INNOVATIONS, f"innovation {innovation}", results.record.innovations[innovation]),
        results.settings.seed,
        shares_draws=results.shares_draws,
    )
    draw = next(cell.draws([replication]))
    rows = results.replications(key)
    stored = rows["trace"][rows["replication"] == replication]
    if cell.design != results.cells[key].design or not np.allclose(stored, draw.trace, 1e-9, 0):
        raise InputError(
            f"{model} no longer draws the panels of this run: its code or file changed."
        )
    view = View(draw, cell, results.settings.demean)
    panel = (view.standardised if standardize else view).panel
    if not full:
        return panel
    if not isinstance(cell.model, FunctionModel):
        cell = replace(cell, answer=results.asks.truth(cell.model))
    return panel, dict(Truths(truths_of(cell), draw)), dict(draw.data)


def relocated(file: str, folder: Path) -> Path | None:
    """A file of a run, which may have been moved together with its results `folder`."""
    parts = Path(file).parts
    above = [folder.resolve(), *folder.resolve().parents, Path.cwd()]
    tails = [Path(*parts[start:]) for start in range(1, len(parts))]
    near = (place / tail for tail in tails for place in above)
    return next((path for path in (Path(file), *near) if path.is_file()), None)


def _model(name: str, keys: dict[str, Any], generator: Any, folder: Path) -> Model:
    if keys["kind"] != "function":
        return build(MODELS, f"model {name}", keys)
    use = generator or keys["function"] or generators.PASSED.get(keys["code"])
    if use is None:
        raise InputError(f"{name} was passed from Python: give it again, as generator={name}.")
    if use is keys["function"] and (file := relocated(use.rpartition(":")[0], folder)):
        use = f"{file}:{use.rpartition(':')[2]}"
    return generators.make_generator(use, keys["options"], UserCode())
