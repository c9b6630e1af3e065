"""Hydra's override grammar, applied to the defaults and an experiment."""

import json
import re
from collections.abc import Sequence
from decimal import Decimal
from functools import cache
from math import ceil
from typing import Any

import numpy as np
from hydra.core.override_parser.overrides_parser import OverridesParser, create_functions
from hydra.core.override_parser.types import ChoiceSweep, Glob, Override
from hydra.errors import HydraException
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from factorcount.errors import InputError, unknown
from factorcount_experiments.config.catalogue import (
    AS_TYPED,
    GROUPS,
    Catalogue,
    Keys,
    open_catalogue,
)
from factorcount_experiments.config.checks import MOST_POINTS, at_most, listed

_OF_MODELS = ("model", "model_settings")
_SHELL_LINES = ("prologue", "directives")  # in these, ${HOME} is the shell's


def resolve_run(settings: Keys) -> Keys:
    """The settings, with each ${KEY} replaced by that key's value."""
    backend = {key: v for key, v in settings["backend"].items() if key not in _SHELL_LINES}
    resolved = _resolved(settings | {"backend": backend}, skipping=_OF_MODELS)
    resolved["backend"] = settings["backend"] | resolved["backend"]
    of_models = _resolved(_with_one_size(resolved, [settings[key] for key in _OF_MODELS]))
    return resolved | {key: of_models[key] for key in _OF_MODELS}


def resolve_model(keys: Keys, settings: Keys) -> Keys:
    """A model's keys, which may refer to the run's, and to one another as ${model.KEY}."""
    run = _with_one_size(settings, keys) | {"backend": None, "model_settings": keys}
    return _resolved(run)["model_settings"]


def _with_one_size(settings: Keys, keys: Any) -> Keys:
    """A model is the same in all cells of a run, so it can refer only to a size that is too."""
    pairs = [listed(pair) for pair in listed(settings["cells"])]
    sizes = {}
    for place, name in enumerate("NT"):
        if f"${{{name}}}" not in str(keys):
            continue
        values = listed(settings[name]) or [pair[place] for pair in pairs if len(pair) == 2]
        if not values or any(value != values[0] for value in values):
            raise InputError(
                f"A model's key is ${{{name}}}, so the run needs one {name}. For several, sweep "
                f"it: -m {name}=50,100."
            )
        sizes[name] = values[0]
    return settings | sizes


def _resolved(settings: Keys, skipping: tuple[str, ...] = ()) -> Keys:
    keys = [key for key in settings if key not in skipping and "${" in str(settings[key])]
    if not keys:
        return dict(settings)
    try:
        config = OmegaConf.create(_for_omegaconf(settings), flags={"allow_objects": True})
        return settings | {key: _plain(config[key]) for key in keys}
    except OmegaConfBaseException as error:
        cause = str(error).partition("\n")[0].replace("model_settings.", "model.")
        raise InputError(f"Cannot resolve an interpolation: {cause}") from None


def _for_omegaconf(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _for_omegaconf(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_for_omegaconf(item) for item in value]
    return value.replace("${model.", "${model_settings.") if isinstance(value, str) else value


def _plain(value: Any) -> Any:
    return OmegaConf.to_container(value, resolve=True) if OmegaConf.is_config(value) else value


# Setting one of these keys drops the ones that an experiment used in its place.
_REPLACES = {
    "cells": ("N", "T", "ratio"),
    "N": ("cells",),
    "T": ("cells", "ratio"),
    "ratio": ("cells", "T"),
}


def parse(overrides: Sequence[str]) -> Keys:
    """KEY=VALUE words as a dictionary."""
    changes = {}
    for word in overrides:
        override = _parse(word)
        if override.is_sweep_override():
            raise InputError(
                f"{word} gives several values. Write KEY=[A,B] for a list, or add -m for one run "
                "per value."
            )
        changes[override.key_or_group] = None if override.is_delete() else override.value()
    return changes


def spell(value: Any) -> str:
    """A value as an override writes it."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return f"[{','.join(map(spell, value))}]"
    if isinstance(value, dict):
        return "{" + ",".join(f"{key}:{spell(item)}" for key, item in value.items()) + "}"
    if value is None or isinstance(value, bool | int | float):
        return json.dumps(value)
    text = getattr(value, "__name__", str(value))
    bare = re.fullmatch(r"(?!(?i:true|false|null|inf|nan)$)[A-Za-z_./][\w./:+-]*", text, re.ASCII)
    return text if bare else _quoted(text)


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '\\"') + '"'


def expand(
    overrides: Sequence[str], catalogue: Catalogue | None = None
) -> tuple[Keys, dict[str, list[Any]]]:
    """A multirun's fixed settings, and the values of each key that it sweeps."""
    fixed = []
    swept = {}
    for word in overrides:
        override = _parse(word)
        if override.is_sweep_override():
            swept[override.key_or_group] = _swept_values(word, override, catalogue)
            if not swept[override.key_or_group]:
                raise InputError(f"{word} gives no values.")
        else:
            fixed.append(word)
    return parse(fixed), swept


def _swept_values(word: str, override: Override, catalogue: Catalogue | None) -> list[Any]:
    key = override.key_or_group
    sweep = override.value()
    if isinstance(sweep, Glob):
        if catalogue is None or key not in GROUPS:
            raise InputError(
                f"{word}: glob() chooses among the files of {', '.join(GROUPS)}. Write the values "
                f"of {key} as A,B,C."
            )
        # As in Hydra, a subfolder is a group of its own.
        return sweep.filter(
            [name for name in catalogue.names(key) if ("/" in name) == ("/" in word)]
        )
    if not override.is_choice_sweep():
        raise InputError(f"{word}: sweep over A,B,C, range(START,STOP,STEP) or glob(PATTERN).")
    return [parse([f"{key}={text}"])[key] for text in override.sweep_string_iterator()]


def _range(
    start: int | float, stop: int | float | None = None, step: int | float = 1
) -> ChoiceSweep:
    """Hydra's range() as a list of values, which its sort() and shuffle() then leave exact.

    The arithmetic is decimal, in which 0.1 + 2 * 0.1 is 0.3.
    """
    ends = (0, start, step) if stop is None else (start, stop, step)
    first, last, stride = (Decimal(str(number)) for number in ends)
    if not stride or not all(number.is_finite() for number in (first, last, stride)):
        raise InputError("The range never ends.")
    length = at_most(MOST_POINTS, ceil((last - first) / stride), "values of a range")
    kind = int if all(isinstance(number, int) for number in ends) else float
    return ChoiceSweep(list=[kind(first + k * stride) for k in range(length)])


@cache
def _parser() -> OverridesParser:
    functions = create_functions()
    del functions.definitions["range"]
    functions.register("range", _range)
    return OverridesParser(functions)


def resolve(catalogue: Catalogue, changes: Keys) -> Keys:
    """The defaults, then the experiment that `changes` names, then `changes`."""
    settings = catalogue.defaults()
    backend_changes: Keys = {}
    layers = [changes]
    if changes.get("experiment") is not None:
        layers.insert(0, catalogue.load("experiment", changes["experiment"]))
    if any(layer.get("question") not in (None, settings["question"]) for layer in layers):
        settings["estimators"] = ["criteria"]  # the default ones answer the default question
    for layer in layers:
        for key in layer.keys() & _REPLACES:
            settings |= dict.fromkeys(_REPLACES[key] if layer[key] is not None else ())
        for key, value in layer.items():
            group, _, inner = key.partition(".")
            if inner and group in ("model", "model_settings"):
                settings["model_settings"] = {**(settings["model_settings"] or {}), inner: value}
            elif inner and group == "backend":
                backend_changes[inner] = value
            elif key in settings:
                settings[key] = value
            elif group == "hydra":
                raise InputError(
                    f"{key} is one of Hydra's own settings, which are not used here. Remove it: "
                    "--out DIR sets the folder, -m sweeps, and backend=slurm or jobs= launches."
                )
            elif key == "_target_":
                raise InputError(
                    "_target_ names a generator in a model's file, or an estimator in an entry of "
                    "`estimators`. Write model: {_target_: MODULE.FUNCTION}."
                )
            else:
                error = unknown("key", key, settings)
                raise InputError(f"{error} A model's own keys are set as model.KEY=VALUE.")

    backend = settings["backend"] = catalogue.load("backend", settings["backend"])
    for key in backend_changes.keys() - backend:
        raise unknown(f"key of the {backend.get('kind')} backend", key, backend)
    backend |= backend_changes
    return resolve_run(settings)


@cache
def usual(experiment: str | None) -> Keys:
    """The settings of a built-in experiment, or else the defaults."""
    with open_catalogue() as catalogue:
        known = experiment in catalogue.names("experiment")
        return resolve(catalogue, {"experiment": experiment} if known else {})


def with_target(keys: Keys, key: str) -> Keys:
    """Hydra's `_target_: MODULE.FUNCTION`, as `key: MODULE:FUNCTION`."""
    if "_target_" not in keys:
        return keys
    target = str(keys["_target_"])
    module, _, function = target.rpartition(":" if ":" in target else ".")
    if not module:
        raise InputError(f"_target_ must be MODULE.FUNCTION; got {target!r}.")
    hydras = ("_target_", "_partial_", "_convert_", "_recursive_")
    return {name: keys[name] for name in keys if name not in hydras} | {key: f"{module}:{function}"}


def _parse(word: str) -> Override:
    key, _, value = word.partition("=")
    if key.removeprefix("backend.") in AS_TYPED and re.fullmatch(r"\d[\w.]*", value):
        word = f"{key}={_quoted(value)}"
    try:
        return _parser().parse_overrides([word])[0]
    except HydraException as error:
        if ours := re.search(r"InputError while evaluating '.*?': (.*)", str(error)):
            raise InputError(f"{word}: {ours[1]}") from None
        is_a_path = key in ("model", "model.file") and value[:1] not in "[{'\""
        if is_a_path:  # it may have any letters, which Hydra takes only in quotes
            return _parse(f"{key}={_quoted(value)}")
        cause = str(error).partition("\n")[0]
        raise InputError(
            f"Cannot read the override {word!r} ({cause}). Write KEY=VALUE, and put a value with "
            "spaces, accents or ( ) = , ~ in double quotes."
        ) from None
