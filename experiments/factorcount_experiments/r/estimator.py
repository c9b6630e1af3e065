"""FILE.R:FUNCTION as an estimator."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from numpy.random import Generator

from factorcount.errors import InputError, unknown
from factorcount.registry import Estimator
from factorcount.spectrum import Spectrum
from factorcount_experiments.fingerprint import digest
from factorcount_experiments.r import session


@dataclass(frozen=True)
class RFunction:
    """It carries the file's text, as workers may not see the same files."""

    name: str
    source: str
    folder: str

    def __call__(self, *, rng: Generator, **inputs: Any) -> Any:
        arguments = {name: _for_r(value) for name, value in inputs.items()}
        result = self.ask("call", seed=int(rng.integers(2**31 - 1)), arguments=arguments)
        if isinstance(result, dict):  # R writes p.value for p_value
            return {name.replace(".", "_"): value for name, value in result.items()}
        return result

    def ask(self, operation: str, **arguments: Any) -> Any:
        with session.lock:
            r = session.current()
            if self._key not in r.loaded:
                r.ask("load", key=self._key, source=self.source, folder=self.folder)
                r.loaded.add(self._key)
            return r.ask(operation, key=self._key, name=self.name, **arguments)

    @cached_property
    def _key(self) -> str:
        return digest([self.source, self.folder])


@dataclass(frozen=True, kw_only=True)
class REstimator(Estimator):
    """R's parameters, such as `lambda` or `k.max`, need not be names that Python allows."""

    r_parameters: frozenset[str]
    r_required: frozenset[str]

    @cached_property
    def parameters(self) -> frozenset[str]:
        return self.r_parameters | {"rng"}

    @cached_property
    def required(self) -> frozenset[str]:
        return self.r_required


def is_r_file(name: str) -> bool:
    return name.lower().endswith(".r")


def load(file: Path, name: str) -> tuple[Estimator, str]:
    """The estimator, and a digest of the code that it uses and of R's version."""
    from factorcount.reading.formats.text import decode  # loads pandas, which workers do without
    from factorcount.reading.record import Record

    source = "\n".join(decode(file.read_bytes(), None, Record()).splitlines())
    function = RFunction(name, source, str(file.resolve().parent))
    try:
        about = function.ask("describe")
    except session.RError as error:
        raise InputError(f"Cannot load {file}: {error}") from None
    if name not in about["functions"]:
        raise unknown(f"function in {file}:", name, about["functions"])
    if "rng" in about["parameters"]:
        raise InputError(f"{name} needs no `rng`: R's own random numbers are seeded for it.")
    estimator = REstimator(
        name,
        function,
        r_parameters=frozenset(about["parameters"]),
        r_required=frozenset(about["required"]),
    )
    return estimator, digest([name, about["code"]])


def _for_r(value: Any) -> Any:
    if isinstance(value, Spectrum):
        return {"eigenvalues": value.eigenvalues, "N": value.N, "T": value.T, "ratio": value.ratio}
    return value
