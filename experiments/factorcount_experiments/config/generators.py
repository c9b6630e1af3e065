"""A user's generator as a model."""

import logging
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import joblib
import numpy as np

from factorcount.errors import InputError, unknown
from factorcount_experiments.config.user_code import UserCode, name_of
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.designs.function import FunctionModel
from factorcount_experiments.fingerprint import digest
from factorcount_experiments.user.r import RFile
from factorcount_experiments.user.session import UserFunction

PASSED: dict[str, Any] = {}  # the functions passed from Python in this process, by their code

_log = logging.getLogger(__name__)


def make_generator(
    use: Any, options: Mapping[str, Any], code: UserCode, timeout: float | None = None
) -> FunctionModel:
    """`use` is the function, or names it."""
    function = code.function(use, timeout)
    if callable(use):
        reference = None
        PASSED[function.code] = use
    else:
        where = use.rpartition(":")[0]
        is_file = Path(where).suffix.lower() in (".py", ".r")
        reference = f"{code.find_file(where)}:{name_of(use)}" if is_file else use
    _check_arguments(name_of(use), function, options)
    # 2 and 2.0 are one design.
    plain = {key: float(value) if type(value) is int else value for key, value in options.items()}
    try:
        stated = digest(plain)
    except TypeError:
        stated = joblib.hash(plain)
    return FunctionModel(name_of(use), reference, dict(options), stated, function.code, function)


def warn_of_its_randomness(cell: Cell) -> None:
    """Draw a replication twice, and another once."""
    first, again, second = cell.draws([0, 0, 1])
    who = f"The generator {cell.model_name}"
    if np.array_equal(first.panel(), second.panel(), equal_nan=True):
        _log.warning(
            "%s gave the same panel twice, in replications 0 and 1. Draw from `rng`, and set no "
            "seed of your own.",
            who,
        )
    elif first.drew_globally:
        _log.warning(
            "%s draws from the global random state. Draw only from `rng`, which is what keeps "
            "the replications apart.",
            who,
        )
    elif not np.array_equal(first.panel(), again.panel(), equal_nan=True):
        _log.warning(
            "%s gave two panels for one replication, so it has random numbers of its own, or a "
            "global state. Draw only from `rng`, or the run cannot be repeated.",
            who,
        )


def _check_arguments(name: str, function: UserFunction, options: Mapping[str, Any]) -> None:
    leading = ("N", "T") if isinstance(function.source, RFile) else ("rng", "N", "T")
    parameters = function.parameters
    its_options = parameters.names[len(leading) :]
    if not parameters.takes_any:
        for option in options.keys() - set(its_options):
            raise unknown(f"option of the generator {name}:", option, its_options)
    missing = [option for option in its_options if option in parameters.required - options.keys()]
    is_short = len(parameters.names) < len(leading) and parameters.required >= set(parameters.names)
    if missing or is_short:
        lack = f"it lacks {', '.join(missing)}" if missing else "it takes too few arguments"
        raise InputError(
            f"The generator {name} must take ({', '.join(leading)}, **options), and its options "
            f"are given as model.KEY=VALUE: {lack}."
        )
