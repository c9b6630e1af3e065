"""Choosing and running criteria, whichever question they answer."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from factorcount.api import checks
from factorcount.criteria.options import check_whole
from factorcount.errors import InputError, NotApplicableError, unknown
from factorcount.limits import default_max_factors
from factorcount.preparation.pipeline import Prepared
from factorcount.presentation.notes import worded
from factorcount.record import Kind, Note, Record
from factorcount.registry import Estimator

Options = Mapping[str, Mapping[str, Any]]


@dataclass(frozen=True)
class Request:
    """The criteria to run, checked."""

    registry: Mapping[str, Estimator]
    method: str
    names: list[str]
    options: Options
    max_factors: int | None
    seed: int

    def cap(self, data: Prepared) -> int:
        spectrum = data.spectrum
        if self.max_factors is None:
            return max(default_max_factors(spectrum.size), data.exact_rank or 0)
        if self.max_factors >= spectrum.size:
            raise InputError(
                f"max_factors={self.max_factors} is too large for a panel of {spectrum.T} periods "
                f"and {spectrum.N} series: it can be at most {spectrum.size - 1}. Lower it or "
                "omit it."
            )
        return int(self.max_factors)

    def run(self, known: Mapping[str, int | str], **inputs: Any) -> tuple[dict, dict]:
        """Each criterion's count, and why the others do not apply. `known` holds either already."""
        answers = {
            name: known[name] if name in known else self._count(name, inputs) for name in self.names
        }
        failures = {name: value for name, value in answers.items() if isinstance(value, str)}
        if self.method in failures:
            raise NotApplicableError(
                f"{self.method} cannot be used on this panel. {failures[self.method]} "
                "Choose another with --method (method=)."
            )
        return {name: value for name, value in answers.items() if name not in failures}, failures

    def beside_auto(
        self, count: int, plausible: tuple[int, int], data: Prepared, record: Record, **inputs: Any
    ) -> dict[str, Any]:
        """The fields of a result that hold the criteria's answers, given those of `auto`."""
        cap = self.cap(data)
        is_capped = self.max_factors is not None
        known = {"auto": min(count, cap) if is_capped else count}
        counts, failures = self.run(
            known, panel=data.X, spectrum=data.spectrum, max_factors=cap, **inputs
        )
        record.warnings += checks.about_the_cap(
            counts, self.method, cap, data, is_capped or self.method != "auto"
        )
        if count > cap:
            record.warnings.append(
                f"auto finds {count}, more than max_factors = {cap}, so the other criteria may "
                "give any smaller count. Raise --max-factors (max_factors=)."
            )
        low = min(plausible[0], counts[self.method])
        high = max(plausible[1], counts[self.method])
        return {
            "method": self.method,
            "counts": counts,
            "not_applicable": failures,
            "max_factors": cap,
            "plausible": (low, min(high, cap) if is_capped else high),
        }

    def _count(self, name: str, inputs: dict[str, Any]) -> int | str:
        """The criterion's count, or why it does not apply."""
        # A generator each, so that no count depends on which others are run.
        arguments = {"rng": np.random.default_rng(self.seed), **self.options.get(name, {})}
        try:
            return int(self.registry[name](**inputs | arguments))
        except NotApplicableError as error:
            return str(error)


def request(
    registry: Mapping[str, Estimator],
    method: str,
    criteria: str | Iterable[str] | None,
    options: Options | None,
    max_factors: int | None,
    seed: int,
) -> Request:
    options = {} if options is None else options
    if not isinstance(options, Mapping) or not all(
        isinstance(o, Mapping) for o in options.values()
    ):
        raise InputError("options must map criteria to their options: {'kn': {'level': 0.01}}.")
    if max_factors is not None:
        check_whole("max_factors", max_factors, least=0)
    asked = _names_asked(registry, criteria)
    for name in [method, *asked, *options]:
        if not isinstance(name, str) or name not in registry:
            raise unknown("method" if name is method else "criterion", name, registry)
    for name, given in options.items():
        known = registry[name].options
        if name != method and name not in asked:
            raise InputError(f"options are given for {name}, which is not among the criteria run.")
        if given and not known:
            raise InputError(f"{name} has no options.")
        for option in set(given) - known:
            raise unknown(f"option of {name}", option, known)
    names = [name for name in registry if name == method or name in asked]
    return Request(registry, method, names, options, max_factors, seed)


def _names_asked(
    registry: Mapping[str, Estimator], criteria: str | Iterable[str] | None
) -> list[str]:
    if criteria is None:
        return [name for name, criterion in registry.items() if not criterion.slow]
    is_a_list = isinstance(criteria, Iterable) and not isinstance(criteria, str)
    names = list(criteria) if is_a_list else [str(criteria)]
    return list(registry) if names == ["all"] else names


def account(record: Record, ordered: bool = True) -> dict[str, Any]:
    """The fields of a result that say what was done to the data."""
    kinds = {note.kind for note in record.warnings if isinstance(note, Note)}
    return {
        "transformed": record.transformed,
        "steps": tuple(worded(note, ordered) for note in record.steps),
        "dropped": record.dropped,
        "outliers": tuple(record.outliers),
        "warnings": tuple(worded(note, ordered) for note in record.warnings),
        "at_the_cap": Kind.AT_THE_CAP in kinds,
    }
