"""The estimators that a config asks for, built-in or a user's own."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from math import prod

import joblib

from factorcount.errors import InputError, unknown
from factorcount.noise import NOISE_ESTIMATORS
from factorcount.questions import Question, question_named
from factorcount_experiments.config import arguments, overrides
from factorcount_experiments.config.catalogue import Keys
from factorcount_experiments.config.checks import (
    MOST_POINTS,
    at_most,
    canonical,
    label,
    listed,
    one_of,
)
from factorcount_experiments.config.record import Settings
from factorcount_experiments.config.user_code import UserCode, is_reference, name_of
from factorcount_experiments.fingerprint import digest, project_code
from factorcount_experiments.scoring.outputs import COUNT, KINDS, NOISE, Output
from factorcount_experiments.simulation.method import Method
from factorcount_experiments.user.session import UserEstimator


def make_methods(settings: Settings, code: UserCode) -> list[Method]:
    """Every method, checked."""
    question = question_named(settings.question)
    methods: dict[str, Method] = {}
    for entry in _entries(settings, question):
        for member in _family(entry, question, code, settings.timeout):
            for method in _on_each_panel(member, settings):
                if _origin(methods.setdefault(method.name, method)) != _origin(method):
                    raise InputError(
                        f"Two estimators are named {method.name}. Give one as "
                        "{use: ..., name: NEW}."
                    )
    if not methods:
        raise InputError("Nothing to run: `estimators` is empty.")
    return list(methods.values())


def _origin(method: Method) -> tuple[str, object]:
    """Two files with the same text may still import other modules."""
    return method.fingerprint, method.users_function and method.users_function.source


def _entries(settings: Settings, question: Question) -> Iterator[Keys]:
    shorthands = {"criteria": question.criteria, "noise": NOISE_ESTIMATORS}
    defaults = {"components": settings.components}
    for entry in listed(settings.estimators) + listed(settings.extra_estimators):
        if isinstance(entry, str) and entry in shorthands:
            yield from (defaults | {"use": name} for name in shorthands[entry])
        else:
            keys = entry if isinstance(entry, dict) else {"use": entry}
            yield defaults | overrides.with_target(keys, "use")


def _family(
    entry: Keys, question: Question, code: UserCode, timeout: float | None
) -> Iterator[Method]:
    """The entry's method, or with `over:` one for each combination of the values."""
    over = entry.pop("over", {})
    if not isinstance(over, dict) or not all(listed(values) for values in over.values()):
        raise InputError(f"over must give values of options, as in over:{{c:[1,2]}}; got {over!r}.")
    method = _method(entry, question, code, timeout)
    for option in over.keys() & method.options:
        raise InputError(f"{option} of {method.name} is both fixed and under over:. Keep one.")
    keys = sorted(over)
    at_most(MOST_POINTS, prod(len(listed(over[key])) for key in keys), "estimators")
    for values in product(*(listed(over[key]) for key in keys)):
        point = dict(zip(keys, values, strict=True))
        options = method.options | point
        member = replace(
            method,
            name=method.name + _suffix(point),
            options=options,
            stated=digest([method.stated, joblib.hash(canonical(options))]),
            family=method.name if point else "",
            point=canonical(point),
        )
        arguments.check_options(member)
        yield member


def _suffix(point: Keys) -> str:
    words = (f"_{key}={overrides.spell(canonical(value))}" for key, value in point.items())
    return re.sub(r"[^\w=.+-]", "_", "".join(words))


def _method(entry: Keys, question: Question, users: UserCode, timeout: float | None) -> Method:
    """What is left of `entry`, once the keys of the suite are taken out, are the options."""
    answer: Output
    known = question.estimators
    use = entry.pop("use", None)
    built_in = isinstance(use, str) and use in known
    if built_in:
        estimator = known[use]
        code = project_code()
        answer = NOISE if use.removesuffix("_tabulated") in NOISE_ESTIMATORS else COUNT
    else:
        if not is_reference(use):
            error = unknown("estimator", use, [*known, "criteria", "noise"])
            raise InputError(f"{error} Name your own as FILE.py:FUNCTION or FILE.R:FUNCTION.")
        function = users.function(use, timeout)
        own_name = getattr(use, "__name__", "custom").strip("<>") if callable(use) else name_of(use)
        estimator = UserEstimator(own_name, function)
        code = function.code
        answer = NOISE if "n_factors" in estimator.parameters else COUNT
        if "kind" in entry:
            one_of("An estimator's kind", entry["kind"], *KINDS)
            answer = KINDS[entry.pop("kind")]

    name = label("an estimator", entry.pop("name", estimator.name))
    if name in known and name != use:
        raise InputError(f"{name} is a built-in name. Give yours as {{use: ..., name: NEW}}.")
    aims_at = entry.pop("aims_at", "mean" if use == "adaptive" else "sigma2")
    one_of("aims_at", aims_at, "sigma2", "mean")
    components = entry.pop("components")
    one_of("components", components, True, False)
    components = components and answer != NOISE
    oracle = "oracle" in name.lower()
    return Method(
        name,
        answer,
        estimator,
        options=entry,
        code=code,
        stated=digest([use if built_in else None, answer.name, aims_at, oracle, components]),
        aims_at=aims_at,
        oracle=oracle,
        components=components,
    )


def _on_each_panel(method: Method, settings: Settings) -> Iterator[Method]:
    """The method on the plain panel, the standardised one, or both."""
    choice = False if method.estimates_noise else settings.standardize
    if choice == "both":
        views = {"": False} if method.estimator.scale_free else {"": False, "_std": True}
    else:
        views = {"": choice}
    cap = settings.max_factors if "max_factors" in method.estimator.parameters else None
    for suffix, standardize in views.items():
        yield replace(
            method,
            name=method.name + suffix,
            family=method.family and method.family + suffix,
            max_factors=cap,
            standardize=standardize,
            stated=digest([method.stated, cap, standardize]),
        )
