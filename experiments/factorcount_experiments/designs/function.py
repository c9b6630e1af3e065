"""A user's own generator: f(rng, N, T, **options) -> (T x N panel, truths[, further data])."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

import numpy as np
from numpy.random import Generator

from factorcount.errors import InputError, NotApplicableError
from factorcount.registry import INPUTS
from factorcount.spectrum import Floats, as_floating
from factorcount_experiments.designs.base import Draw, Model
from factorcount_experiments.designs.common import replication_of
from factorcount_experiments.designs.innovations import Innovation
from factorcount_experiments.user.session import CallError, EndedError, UserFunction


@dataclass(frozen=True)
class FunctionModel(Model):
    """No innovation is used."""

    name: str
    reference: str | None  # FILE.py:FUNCTION, unless the function was passed from Python
    options: Mapping[str, Any] = field(hash=False, compare=False)
    options_digest: str
    code: str
    function: UserFunction = field(compare=False)

    has_fixed_truths = False

    @property
    def n_factors(self) -> int:
        raise TypeError("A generator gives the true count with each draw.")

    def identity(self) -> list[Any]:
        return ["FunctionModel", self.name, self.options_digest]

    def recorded(self) -> dict[str, Any]:
        """What finds it again."""
        keys = {"function": self.reference, "options": dict(self.options), "code": self.code}
        return {"kind": "function", **keys, "defaults": self.function.parameters.defaults}

    def draw(self, rng: Generator, N: int, T: int, innovation: Innovation) -> Draw:
        who = f"The generator {self.name}, in replication {replication_of(rng)} at N={N} and T={T},"
        try:
            reply = self.function.generate(rng, N, T, dict(self.options), who)
        except EndedError as error:
            raise InputError(f"{who} gave no panel. {error}") from None
        except (CallError, NotApplicableError) as error:
            raise InputError(f"{who} raised {error}") from None
        result = reply.value
        if not isinstance(result, tuple | list) or len(result) not in (2, 3):
            raise InputError(
                f"{who} must return (panel, true count), (panel, truths) or (panel, truths, "
                f"further data); got {type(result).__name__}."
            )
        panel, truths, *further = result
        try:
            X = _checked_panel(panel, N, T)
            return Draw(
                X,
                is_complete=X.ndim == 2 and not np.isnan(X).any(),
                truths=_checked_truths(truths, N, T),
                data=_checked_data(*further) if further else {},
                warning=reply.warning,
                drew_globally=reply.drew_globally,
                originals=reply.originals or {},
            )
        except InputError as error:
            raise InputError(f"{who} returned {error}") from None


def _checked_panel(panel: Any, N: int, T: int) -> Floats:
    try:
        if np.ma.isMaskedArray(panel):
            panel = np.ma.filled(panel.astype(float), np.nan)
        X = np.array(as_floating(panel), order="C")
    except (TypeError, ValueError):
        raise InputError("a panel that is not an array of numbers.") from None
    if X.ndim > 2 and len(X) != T:
        raise InputError(f"the shape {X.shape}, which does not start with T = {T}.")
    if X.ndim <= 2 and X.shape != (T, N):
        hint = " Transpose it." if X.shape == (N, T) else ""
        raise InputError(f"the shape {X.shape}, not (T, N) = {T, N}.{hint}")
    if np.isinf(X).any() or np.isnan(X).all():
        raise InputError("a panel with infinite values, or with nothing but NaN.")
    return X


def _checked_truths(given: Any, N: int, T: int) -> dict[str, Callable[[], Any]]:
    truths = dict(given) if isinstance(given, Mapping) else {"count": given}
    if "count" in truths:
        count = truths["count"]
        if isinstance(count, Mapping):
            raise InputError("a dictionary as the true count: give a number, or a pandas Series.")
        for element in np.asarray(count, dtype=object).ravel():
            if (
                isinstance(element, bool)
                or not isinstance(element, Real)
                or element < 0
                or element % 1
            ):
                raise InputError(f"{count!r} as the true count: give a whole number.")
        truths["count"] = count if np.ndim(count) else int(float(count))
    for name, value in truths.items():
        if isinstance(value, Real) and not np.isfinite(float(value)):
            raise InputError(f"{value} as the truth {name}.")
    if "factors" in truths and np.shape(truths["factors"])[:1] != (T,):
        raise InputError(f"true factors of shape {np.shape(truths['factors'])}: give T = {T} rows.")
    if (
        "common" in truths
        and np.ndim(truths["common"]) <= 2
        and np.shape(truths["common"]) != (T, N)
    ):
        raise InputError(f"a true common of shape {np.shape(truths['common'])}, not {T, N}.")
    return {name: _constant(value) for name, value in truths.items()}


def _checked_data(data: Any) -> dict[str, Any]:
    if not isinstance(data, Mapping):
        raise InputError(f"{type(data).__name__} as its further data: name them, as in {{'y': y}}.")
    for name in data.keys() & INPUTS:
        raise InputError(f"further data named {name}, which estimators get already. Rename them.")
    return dict(data)


def _constant(value: Any) -> Callable[[], Any]:
    return lambda: value
