"""A user's function as the suite calls it, wherever it runs."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from numpy.random import Generator

from factorcount.registry import INPUTS, Estimator
from factorcount_experiments.user.session import Reply, Source


class Parameters(NamedTuple):
    """R's, such as `lambda` or `k.max`, need not be names that Python allows."""

    names: tuple[str, ...]
    required: frozenset[str]
    takes_any: bool  # as with **options
    defaults: dict[str, Any]  # those that are numbers or text


@dataclass(frozen=True, eq=False)
class UserFunction:
    source: Source
    name: str  # by which its source knows it
    parameters: Parameters
    code: str  # a digest of its code, and of the files that were read in loading it
    timeout: float | None = None

    def __call__(self, *values: Any, **arguments: Any) -> Any:
        return self._ask("call", self.name, values=values, arguments=arguments, seed=0).value

    def estimate(
        self, rng: Generator, arguments: dict[str, Any], originals: dict[str, Any], who: str
    ) -> Reply:
        """Call it with those of `arguments`, and `rng`, that it names."""
        given = arguments | {"rng": rng}
        named = {name: given[name] for name in self.parameters.names if name in given}
        request = {"values": (), "arguments": named, "seed": _seed(rng)}
        return self._ask("call", who, **self.source.as_given(request, originals))

    def generate(self, rng: Generator, N: int, T: int, options: dict[str, Any], who: str) -> Reply:
        return self._ask("generate", who, values=(rng, N, T), arguments=options, seed=_seed(rng))

    def _ask(self, operation: str, who: str, **request: Any) -> Reply:
        return self.source.ask(operation, who, self.timeout, name=self.name, **request)


@dataclass(frozen=True)
class UserEstimator(Estimator):
    function: UserFunction
    any_panel: bool = True

    @property
    def open_to_data(self) -> frozenset[str]:
        """Its author knows the generator, so a default only stands in for data that are absent."""
        return self.parameters - INPUTS

    @cached_property
    def parameters(self) -> frozenset[str]:
        return frozenset(self.function.parameters.names)

    @cached_property
    def required(self) -> frozenset[str]:
        return self.function.parameters.required


def _seed(rng: Generator) -> int:
    """For a global random state: the first number of `rng`, which is left where it was."""
    state = rng.bit_generator.state
    seed = int(rng.integers(2**31 - 1))
    rng.bit_generator.state = state
    return seed
