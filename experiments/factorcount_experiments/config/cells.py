"""The cells that a config asks for: its models, innovations and grid."""

from collections.abc import Iterator
from itertools import product
from numbers import Real
from typing import Any

from factorcount.errors import InputError, unknown
from factorcount.questions import question_named
from factorcount_experiments.config import generators, overrides
from factorcount_experiments.config.catalogue import Catalogue, Keys
from factorcount_experiments.config.checks import MOST_CELLS, at_most, label, listed, whole
from factorcount_experiments.config.record import Settings
from factorcount_experiments.config.user_code import UserCode, is_reference, name_of
from factorcount_experiments.designs.base import Model
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.designs.function import FunctionModel
from factorcount_experiments.designs.kinds import INNOVATIONS, MODELS, build

Size = tuple[int, int]


def make_cells(catalogue: Catalogue, settings: Settings, code: UserCode) -> list[Cell]:
    """Every cell, checked and sorted."""
    grid = _grid(settings)
    question = question_named(settings.question)
    innovations: Keys = {}
    cells: dict[tuple[str, str, int, int], Cell] = {}
    for name, keys in _models(catalogue, settings):
        keys = overrides.resolve_model(keys, vars(settings))
        family = label("a family", keys.pop("family"))
        own_sizes = _pairs(keys.pop("cells", None))
        laws = [label("an innovation", law) for law in listed(keys.pop("innovation"))]
        model = _model(name, keys, code, settings.timeout)
        sizes = grid or own_sizes or model.sizes()
        if not sizes:
            raise InputError(
                f"No sizes are given for model {name}. Set 'cells=[[N,T],...]', or N with T, or N "
                "with ratio."
            )
        for law, (N, T) in product(laws, sizes):
            if law not in innovations:
                law_keys = catalogue.load("innovation", law)
                innovations[law] = build(INNOVATIONS, f"innovation {law}", law_keys)
            try:
                model.check(N, T)
                answer = None if isinstance(model, FunctionModel) else question.truth(model)
            except InputError as error:
                raise InputError(f"Model {name} has no cell N={N}, T={T}: {error}") from None
            cell = Cell(
                name,
                law,
                N,
                T,
                model,
                innovations[law],
                settings.seed,
                family,
                answer=answer,
                shares_draws=settings.draws == "shared",
            )
            if cells.setdefault(cell.key, cell) != cell:
                raise InputError(f"Two different models are named {name}.")
    if not cells:
        raise InputError("Nothing to run: name at least one model and one innovation.")
    return [cells[key] for key in sorted(cells)]


def _model(name: str, keys: Keys, code: UserCode, timeout: float | None) -> Model:
    if keys.get("kind") == "function":
        options = {key: value for key, value in keys.items() if key not in ("kind", "function")}
        if not is_reference(keys.get("function")):
            raise InputError(f"The model {name} needs the key function, as FILE.py:FUNCTION.")
        return generators.make_generator(keys["function"], options, code, timeout)
    if isinstance(file := keys.get("file"), str):
        keys["file"] = next((str(f / file) for f in code.folders if (f / file).is_file()), file)
    return build(MODELS, f"model {name}", keys)


def _models(catalogue: Catalogue, settings: Settings) -> Iterator[tuple[str, Keys]]:
    """Each model's name and keys. An entry is a file's name, or {use: NAME, KEY: VALUE}."""
    if not isinstance(settings.model_settings, dict):
        raise InputError("model_settings must map a model's keys to values.")
    for entry in listed(settings.model):
        given = dict(entry) if isinstance(entry, dict) else {"use": entry}
        given = overrides.with_target(given, "use")
        if "use" not in given:
            raise InputError(
                f"model: {overrides.spell(given)} does not say which model. Add `use: NAME` to it. "
                "To change keys of every model, put them under `model_settings:`."
            )
        if is_reference(given.get("use")):
            yield _generator_keys(given, settings)
        else:
            yield from _variant_keys(catalogue, given, settings)


def _generator_keys(given: Keys, settings: Settings) -> tuple[str, Keys]:
    function = given.pop("use")
    name = label("a model", given.pop("name", name_of(function)))
    keys = {"family": name, "innovation": settings.innovation}
    keys |= given | settings.model_settings
    return name, keys | {"kind": "function", "function": function}


def _variant_keys(
    catalogue: Catalogue, given: Keys, settings: Settings
) -> Iterator[tuple[str, Keys]]:
    """Those of a file's model: of each of its variants, or of the one that is named."""
    path, wanted = _find(catalogue, given.pop("use", None))
    stem = label("a model", given.pop("name", path.rpartition("/")[2]))
    keys = {"family": stem, "innovation": settings.innovation}
    keys |= catalogue.load("model", path)
    if "_target_" in keys:
        keys = overrides.with_target(keys, "function") | {"kind": "function"}
    variants = keys.pop("variants", None) or {"": {}}
    if not isinstance(variants, dict) or not all(isinstance(v, dict) for v in variants.values()):
        raise InputError(f"variants of model {stem} must map each suffix to its keys.")
    names = {f"{stem}_{suffix}".rstrip("_"): suffix for suffix in variants}
    if wanted is not None and wanted not in map(str, variants):
        raise unknown("model", f"{stem}_{wanted}", names)
    for name, suffix in names.items():
        if wanted in (None, str(suffix)):
            yield label("a model", name), keys | variants[suffix] | given | settings.model_settings


def _find(catalogue: Catalogue, name: Any) -> tuple[str, str | None]:
    """A model's file, and the one variant asked for if `name` is FILE_SUFFIX."""
    files = catalogue.names("model")
    parents = [file for file in files if str(name).startswith(f"{file}_")]
    if str(name) not in files and parents:
        parent = max(parents, key=len)
        if "variants" in catalogue.load("model", parent):
            return parent, str(name).removeprefix(f"{parent}_")
    catalogue.require("model", name)
    return str(name), None


def _grid(settings: Settings) -> list[Size]:
    given = [key for key in ("cells", "N", "T", "ratio") if getattr(settings, key) is not None]
    for key in given:
        if not listed(getattr(settings, key)):
            raise InputError(f"{key} is empty.")
    Ns = listed(settings.N)
    at_most(MOST_CELLS, len(Ns) * len(listed(settings.T) + listed(settings.ratio)), "cells")
    if given in ([], ["cells"]):
        return _pairs(settings.cells)
    if given == ["N", "T"]:
        return _pairs(list(product(Ns, listed(settings.T))))
    if given == ["N", "ratio"]:
        ratios = listed(settings.ratio)
        if not all(isinstance(c, Real) and 0 < float(c) < float("inf") for c in ratios):
            raise InputError(f"ratio is N/T and must be positive; got {settings.ratio!r}.")
        return _pairs([(N, round(whole("N", N, 2) / c)) for N, c in product(Ns, ratios)])
    raise InputError(f"A grid is `cells`, or N with T, or N with ratio; got {' and '.join(given)}.")


def _pairs(cells: Any) -> list[Size]:
    pairs = [listed(pair) for pair in listed(cells)]
    if any(len(pair) != 2 for pair in pairs):
        raise InputError(f"cells must list [N,T] pairs, as in [[50,80],[200,100]]; got {cells!r}.")
    return [(whole("N", N, 2), whole("T", T, 2)) for N, T in pairs]
