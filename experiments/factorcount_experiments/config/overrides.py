"""Hydra's override grammar, applied to the defaults and an experiment."""

import json
import re
from collections.abc import Sequence
from itertools import product
from typing import Any, cast

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override
from hydra.errors import HydraException
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from factorcount.errors import InputError, unknown
from factorcount_experiments.config.catalogue import AS_TYPED, Catalogue, Settings

# Setting one of these keys drops the ones that an experiment used in its place.
_REPLACES = {
    "cells": ("N", "T", "ratio"),
    "N": ("cells",),
    "T": ("cells", "ratio"),
    "ratio": ("cells", "T"),
}


def parse(overrides: Sequence[str]) -> Settings:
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


def expand(overrides: Sequence[str]) -> list[tuple[list[str], list[str]]]:
    """Every combination of a multirun: its overrides, and those of them that vary."""
    parsed = [_parse(word) for word in overrides]
    choices = []
    for word, override in zip(overrides, parsed, strict=True):
        if not override.is_sweep_override():
            choices.append([word])
        elif override.is_choice_sweep() or override.is_range_sweep():
            values = override.sweep_string_iterator()
            choices.append([f"{override.key_or_group}={value}" for value in values])
        else:
            raise InputError(f"{word}: sweep over A,B,C or range(START,STOP,STEP).")
        if not choices[-1]:
            raise InputError(f"{word} gives no values.")
    return [
        (list(words), [w for w, o in zip(words, parsed, strict=True) if o.is_sweep_override()])
        for words in product(*choices)
    ]


def resolve(catalogue: Catalogue, changes: Settings) -> Settings:
    """The defaults, then the experiment that `changes` names, then `changes`."""
    settings = catalogue.defaults()
    backend_changes: Settings = {}
    layers = [changes]
    if changes.get("experiment") is not None:
        layers.insert(0, _interpolated(catalogue.load("experiment", changes["experiment"])))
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
            else:
                error = unknown("key", key, settings)
                raise InputError(f"{error} A model's own keys are set as model.KEY=VALUE.")

    backend = settings["backend"] = catalogue.load("backend", settings["backend"])
    for key in backend_changes.keys() - backend:
        raise unknown(f"key of the {backend.get('kind')} backend", key, backend)
    backend |= backend_changes
    return settings


def _interpolated(settings: Settings) -> Settings:
    try:
        return cast(Settings, OmegaConf.to_container(OmegaConf.create(settings), resolve=True))
    except OmegaConfBaseException as error:
        raise InputError(f"Cannot resolve the experiment: {error}") from None


def _parse(word: str) -> Override:
    key, _, value = word.partition("=")
    if key.removeprefix("backend.") in AS_TYPED and re.fullmatch(r"\d[\w.]*", value):
        word = f"{key}={_quoted(value)}"
    try:
        return OverridesParser.create().parse_overrides([word])[0]
    except HydraException as error:
        is_a_path = key in ("model", "model.file") and value[:1] not in "[{'\""
        if is_a_path:  # it may have any letters, which Hydra takes only in quotes
            return _parse(f"{key}={_quoted(value)}")
        cause = str(error).partition("\n")[0]
        raise InputError(
            f"Cannot read the override {word!r} ({cause}). Write KEY=VALUE, and put a value with "
            "spaces, accents or ( ) = , ~ in double quotes."
        ) from None
