"""The tables of estimators by name, and the rule by which any of them is called."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from factorcount.spectrum import series_variances

PARTS = frozenset({"spectrum", "panel", "variances", "density", "eigenvectors"})  # of a panel
INPUTS = PARTS | {"demeaned", "max_factors", "n_factors", "rng"}

F = TypeVar("F", bound=Callable[..., Any])


@dataclass(frozen=True)
class Estimator:
    """A function, with what a listing says about it.

    The function asks for its inputs by naming them as parameters:

    - ``spectrum``: a `Spectrum`;
    - ``panel``: the T x N array behind that spectrum, already demeaned or standardised;
    - ``variances``: each series' sample variance, which is worked out from ``panel`` if not given;
    - ``density``: the panel's `Density`, from which the dynamic eigenvalues come;
    - ``eigenvectors``: its `Eigenvectors`, which give the principal components;
    - ``demeaned``: whether the mean was removed;
    - ``max_factors``: the largest count allowed (criteria);
    - ``n_factors``: how many factors to remove (noise estimators);
    - ``rng``: a seeded `numpy.random.Generator`.

    In a simulation it may also name a generator's further data, and if it is an oracle any truth,
    such as ``n_shocks``. Parameters with defaults are options. One that takes only ``spectrum``,
    ``variances`` and settings must also accept a stack of replications.
    """

    name: str
    function: Callable[..., Any]
    source: str = ""
    assumes: str = ""
    slow: bool = False  # costs many decompositions, so runs only when asked for
    scale_free: bool = False  # standardising the series cannot change its answer
    published: bool = True
    any_panel: bool = False  # whether its panel may have gaps, or more than two dimensions
    curve: Callable[..., Any] | None = None  # (spectrum, max_factors) -> its value at each count

    @cached_property
    def parameters(self) -> frozenset[str]:
        return frozenset(inspect.signature(self.function).parameters)

    @cached_property
    def required(self) -> frozenset[str]:
        """The parameters that have no default."""
        parameters = inspect.signature(self.function).parameters.values()
        named = (p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD))
        return frozenset(p.name for p in named if p.default is p.empty)

    @property
    def options(self) -> frozenset[str]:
        return self.parameters - INPUTS

    @property
    def open_to_data(self) -> frozenset[str]:
        """The parameters that further data fill. An option keeps its default, whatever its name."""
        return self.required - INPUTS

    def __call__(self, **inputs: Any) -> Any:
        """Call the function with those of `inputs` that it names."""
        if "variances" in self.parameters and "variances" not in inputs:
            inputs["variances"] = series_variances(inputs["panel"])
        return self.function(**{k: v for k, v in inputs.items() if k in self.parameters})


class Registry(dict[str, Estimator]):
    """Estimators by name, in the order in which they were registered."""

    def register(
        self, *, source: str, assumes: str, name: str = "", **traits: Any
    ) -> Callable[[F], F]:
        """A decorator that enters a function under its own name and leaves it unchanged."""

        def enter(function: F) -> F:
            entered_as = name or function.__name__
            self[entered_as] = Estimator(entered_as, function, source, assumes, **traits)
            return function

        return enter


CRITERIA = Registry()
NOISE_ESTIMATORS = Registry()
ORACLES = Registry()  # the suite enters these, as they exist only in its simulations
SHOCK_CRITERIA = Registry()
TREND_CRITERIA = Registry()
