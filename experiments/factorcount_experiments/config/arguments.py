"""Refusing at once an estimator whose call would fail in every replication."""

from collections.abc import Sequence

import numpy as np

from factorcount.dynamic import Density
from factorcount.errors import InputError, NotApplicableError, unknown
from factorcount.registry import INPUTS, PARTS
from factorcount.spectrum import Eigenvectors, Spectrum
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.simulation.method import TRUE_SPECTRUM, Method
from factorcount_experiments.simulation.views import Truths, truths_of


def check_options(method: Method) -> None:
    options = method.estimator.options | (method.estimator.parameters & {"max_factors"})
    for option in method.options.keys() - options:
        raise unknown(f"option of {method.name}:", option, options)
    if method.built_in and method.options and not _unmet(method):
        _try_options(method)


def check_inputs(methods: Sequence[Method], cells: Sequence[Cell]) -> None:
    """Each parameter of an estimator must be an input, an option or further data."""
    unsure = [m for m in methods if _unmet(m) or not m.estimator.parameters & PARTS]
    if not unsure:
        return
    smallest = {cell.model_name: cell for cell in sorted(cells, key=lambda cell: -cell.cost)}
    for cell in smallest.values():
        draw = next(cell.draws([0]))
        true_names = set(Truths(truths_of(cell), draw))
        for method in unsure:
            _check_against(method, cell.model_name, set(draw.data), true_names)


def _unmet(method: Method) -> frozenset[str]:
    given = {*INPUTS, *method.options}
    if method.estimates_noise:
        given |= set(TRUE_SPECTRUM)
    return method.estimator.required - given


def _check_against(method: Method, model: str, data: set[str], true_names: set[str]) -> None:
    offered = data | true_names if method.oracle else data
    for name in sorted((_unmet(method) - offered) & true_names):
        raise InputError(
            f"{method.name} asks for `{name}`, which is a truth of {model}. Only an oracle is told "
            f"one, and its name says so: {{use: ..., name: {method.name}_oracle}}."
        )
    further = f" The further data of {model} are: {', '.join(sorted(data))}." if data else ""
    if not method.estimator.parameters & (PARTS | offered):
        raise InputError(
            f"{method.name} must take a parameter named `panel` (a T x N array) or `spectrum`; it "
            f"takes ({', '.join(sorted(method.estimator.parameters))}).{further}"
        )
    for name in sorted(_unmet(method) - offered):
        raise InputError(
            f"{method.name} needs `{name}`: give it as an option, {{use: ..., {name}: VALUE}}, or "
            f"have the generator return it among its further data.{further}"
        )


def _try_options(method: Method) -> None:
    panel = np.random.default_rng(0).standard_normal((40, 30))
    spikes = method.options.get("spikes")
    inputs = {"max_factors": 2, "n_factors": len(spikes) if isinstance(spikes, list) else 1}
    try:
        spectrum = Spectrum.from_panel(panel, demean=False)
        method.estimator(
            spectrum=spectrum,
            panel=panel,
            density=Density(panel),
            eigenvectors=Eigenvectors(panel),
            **inputs | method.options,
        )
    except NotApplicableError:
        pass
    except (ValueError, TypeError) as error:
        raise InputError(f"In the options of {method.name}: {error}") from None
