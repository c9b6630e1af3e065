"""The `kind` key of a YAML file, and the way between its keys and a design's dataclass."""

import dataclasses
from collections.abc import Mapping
from typing import Any, TypeVar

from factorcount.errors import InputError, unknown
from factorcount_experiments.designs.base import Model
from factorcount_experiments.designs.breaks import BreaksModel
from factorcount_experiments.designs.dynamic import DynamicModel, TrendModel
from factorcount_experiments.designs.general import GeneralModel
from factorcount_experiments.designs.innovations import Gamma, Gaussian, Innovation, Student
from factorcount_experiments.designs.linked import LinkedModel
from factorcount_experiments.designs.literature import BandedModel, PrimitiveShocksModel
from factorcount_experiments.designs.paper import FactorModel, SpikedModel
from factorcount_experiments.designs.real import PanelModel
from factorcount_experiments.designs.recipes import RecipeModel

D = TypeVar("D")

MODELS: dict[str, type[Model]] = {
    "spiked": SpikedModel,
    "factor": FactorModel,
    "general": GeneralModel,
    "dynamic": DynamicModel,
    "trends": TrendModel,
    "panel": PanelModel,
    "banded": BandedModel,
    "breaks": BreaksModel,
    "linked": LinkedModel,
    "primitive_shocks": PrimitiveShocksModel,
    "recipe": RecipeModel,
}
INNOVATIONS: dict[str, type[Innovation]] = {
    "gaussian": Gaussian,
    "gamma": Gamma,
    "student": Student,
}


def build(kinds: Mapping[str, type[D]], what: str, keys: Mapping[str, Any]) -> D:
    """The design that `keys` describe. `what` names it in errors."""
    values = {key: _frozen(value) for key, value in keys.items()}
    kind = values.pop("kind", None)
    if not isinstance(kind, str) or kind not in kinds:
        raise unknown(f"`kind` in {what}:", kind, kinds)
    fields = dataclasses.fields(kinds[kind])  # type: ignore[arg-type]
    for key in values.keys() - {field.name for field in fields}:
        raise unknown(f"key of {what}:", key, (field.name for field in fields))
    for field in fields:
        if field.default is dataclasses.MISSING and field.name not in values:
            raise InputError(f"The {what} needs the key {field.name}.")
    try:
        return kinds[kind](**values)
    except InputError as error:
        raise InputError(f"In {what}: {error}") from None
    except (TypeError, ValueError) as error:
        raise InputError(f"In {what}, a value has the wrong type ({error}): {values}") from None


def keys_of(design: Any) -> dict[str, Any]:
    """The inverse of `build`."""
    if isinstance(design, Model) and (keys := design.recorded()):
        return keys
    kind = next(name for name, cls in (MODELS | INNOVATIONS).items() if type(design) is cls)
    return {"kind": kind, **dataclasses.asdict(design)}


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list | tuple) else value
