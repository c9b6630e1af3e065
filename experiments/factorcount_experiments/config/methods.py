"""The estimators that a config asks for, built-in or a user's own."""

import inspect
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import joblib
import numpy as np

from factorcount.criteria import CRITERIA
from factorcount.dynamic import SHOCK_CRITERIA, TREND_CRITERIA, Density
from factorcount.errors import InputError, NotApplicableError, unknown
from factorcount.noise import NOISE_ESTIMATORS
from factorcount.registry import INPUTS, Estimator
from factorcount.spectrum import Spectrum
from factorcount_experiments.config import user_code
from factorcount_experiments.config.catalogue import Settings
from factorcount_experiments.config.checks import label, listed, one_of
from factorcount_experiments.fingerprint import digest, own_code
from factorcount_experiments.simulation.method import PARTS, TRUE_SPECTRUM, Kind, Method
from factorcount_experiments.simulation.oracles import ORACLES

BUILT_IN = CRITERIA | NOISE_ESTIMATORS | ORACLES
QUESTIONS = {"factors": CRITERIA, "shocks": SHOCK_CRITERIA, "trends": TREND_CRITERIA}


def built_in(question: str) -> dict[str, Estimator]:
    return BUILT_IN if question == "factors" else QUESTIONS[question]


def make_methods(settings: Settings, folders: list[Path]) -> list[Method]:
    """Every method, checked. Users' files are looked for in `folders`."""
    methods: dict[str, Method] = {}
    for entry in _entries(settings):
        for method in _on_each_panel(
            _method(entry, built_in(settings["question"]), folders), settings
        ):
            if methods.setdefault(method.name, method).fingerprint != method.fingerprint:
                raise InputError(
                    f"Two estimators are named {method.name}. Give one as {{use: ..., name: NEW}}."
                )
    if not methods:
        raise InputError("Nothing to run: `estimators` is empty.")
    return list(methods.values())


def _entries(settings: Settings) -> Iterator[Settings]:
    shorthands = {"criteria": QUESTIONS[settings["question"]], "noise": NOISE_ESTIMATORS}
    for entry in listed(settings["estimators"]) + listed(settings["extra_estimators"]):
        if isinstance(entry, str) and entry in shorthands:
            yield from ({"use": name} for name in shorthands[entry])
        else:
            yield dict(entry) if isinstance(entry, dict) else {"use": entry}


def _method(entry: Settings, known: dict[str, Estimator], folders: list[Path]) -> Method:
    use = entry.pop("use", None)
    if ours := isinstance(use, str) and use in known:
        estimator = known[use]
        code = digest([use, own_code(estimator.function.__module__)])
        kind: Kind = "noise" if use in NOISE_ESTIMATORS else "count"
    else:
        estimator, code = _users_estimator(use, known, folders)
        kind = entry.pop("kind", "noise" if "n_factors" in estimator.parameters else "count")
        one_of("An estimator's kind", kind, "count", "noise")
    name = label("an estimator", entry.pop("name", estimator.name))
    if name in known and name != use:
        raise InputError(f"{name} is a built-in name. Give yours as {{use: ..., name: NEW}}.")
    aims_at = entry.pop("aims_at", "mean" if use == "adaptive" else "sigma2")
    one_of("aims_at", aims_at, "sigma2", "mean")
    fingerprint = digest([code, kind, aims_at, joblib.hash(entry)])
    method = Method(name, kind, estimator, entry, fingerprint, ours, aims_at=aims_at)
    _check_arguments(method)
    return method


def _users_estimator(
    use: Any, known: dict[str, Estimator], folders: list[Path]
) -> tuple[Estimator, str]:
    if callable(use):
        function, code = use, user_code.live_digest(use)
        name = getattr(use, "__name__", "custom").strip("<>")
    elif isinstance(use, str) and ":" in use:
        function, code = user_code.load(use, folders)
        name = use.rpartition(":")[2]
    else:
        error = unknown("estimator", use, [*known, "criteria", "noise"])
        raise InputError(f"{error} Name your own as FILE.py:FUNCTION.")
    return Estimator(name, function), code


def _check_arguments(method: Method) -> None:
    """Refuse now what would otherwise fail in every replication."""
    parameters = inspect.signature(method.estimator.function).parameters
    if not parameters.keys() & PARTS:
        raise InputError(
            f"{method.name} must take a parameter named `panel` (a T x N array) or `spectrum`; it "
            f"takes ({', '.join(parameters)})."
        )
    options = method.estimator.options | (parameters.keys() & {"max_factors"})
    for option in method.options.keys() - options:
        raise unknown(f"option of {method.name}:", option, options)
    given = {*INPUTS, *method.options}
    given |= set(TRUE_SPECTRUM if method.kind == "noise" else ())
    for name, parameter in parameters.items():
        gathers = parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
        if name not in given and parameter.default is parameter.empty and not gathers:
            raise InputError(f"{method.name} needs `{name}`: give {{use: ..., {name}: VALUE}}.")
    if method.built_in and method.options:
        _try_options(method)


def _try_options(method: Method) -> None:
    panel = np.random.default_rng(0).standard_normal((40, 30))
    spikes = method.options.get("spikes")
    inputs = {"max_factors": 2, "n_factors": len(spikes) if isinstance(spikes, list) else 1}
    try:
        spectrum = Spectrum.from_panel(panel, demean=False)
        method.estimator(
            spectrum=spectrum, panel=panel, density=Density(panel), **inputs | method.options
        )
    except NotApplicableError:
        pass
    except (ValueError, TypeError) as error:
        raise InputError(f"In the options of {method.name}: {error}") from None


def _on_each_panel(method: Method, settings: Settings) -> Iterator[Method]:
    """The method on the plain panel, the standardised one, or both."""
    choice = settings["standardize"] if method.kind == "count" else False
    if choice == "both":
        views = {"": False} if method.estimator.scale_free else {"": False, "_std": True}
    else:
        views = {"": choice}
    cap = settings["max_factors"] if "max_factors" in method.estimator.parameters else None
    for suffix, standardize in views.items():
        yield replace(
            method,
            name=method.name + suffix,
            max_factors=cap,
            standardize=standardize,
            fingerprint=digest([method.fingerprint, cap, standardize]),
        )
