"""Faults planted in the library's source, checked against the committed baseline."""

from importlib import import_module
from pathlib import Path
from types import CodeType, FunctionType

import numpy as np
import pytest

from factorcount import Spectrum
from factorcount.questions import FACTORS
from factorcount_experiments import Results, compare, run
from factorcount_experiments.config.catalogue import open_catalogue
from factorcount_experiments.config.paper import built_in
from factorcount_experiments.config.plan import make_plan
from tools.regression import probes, quantities

# A part of the suite. Its cells' draws are those of the whole.
PART = [
    "experiment=regression",
    "model=[model1,model2,model4,model5]",
    "innovation=[gaussian,gamma]",
    "cells=[[15,40],[71,16]]",
    "estimators=[corrected,mle,pc_p1,pc_star_p1,er]",
    "jobs=1",
]
# Other settings of tested generators, and the designs that their papers' numbers check.
ELSEWHERE = (
    "holdout/",
    "varied/",
    "outside/",
    "shocks",
    "trends/",
    "breaks/",
    "panel",
    *built_in(),
)
CORRECTION = "first + b / ((N - M) * H.mean)"


def functions_of(namespace):
    for value in namespace.values():
        if isinstance(value, FunctionType):
            yield value
        elif isinstance(value, type):
            yield from (own for own in vars(value).values() if isinstance(own, FunctionType))


def compiled_functions(code):
    for inner in (own for own in code.co_consts if isinstance(own, CodeType)):
        yield inner
        yield from compiled_functions(inner)


@pytest.fixture
def verdicts_after(checkout, monkeypatch):
    """The edited code takes the place of a module's own, inside the functions that are loaded."""

    def verdicts(file, old, new):
        module = import_module(f"factorcount.{file.removesuffix('.py').replace('/', '.')}")
        text = Path(module.__file__).read_text()
        assert old in text
        code = compile(text.replace(old, new), module.__file__, "exec")
        edited = {own.co_qualname: own for own in compiled_functions(code)}
        for function in functions_of(vars(module)):
            if function.__code__.co_filename == module.__file__:
                monkeypatch.setattr(function, "__code__", edited[function.__code__.co_qualname])
        run(*PART, out="new", progress=False)
        comparison = compare(checkout / "results/baseline", "new")
        assert all(change.paired for own in comparison.changes.values() for change in own)
        return comparison.verdicts

    return verdicts


@pytest.mark.parametrize(
    ("file", "old", "new", "hurt"),
    [
        ("criteria/penalties.py", "log(N * T / (N + T))", "log((N + T) / (N * T))", "pc_star_p1"),
        ("noise/wang_jiang.py", CORRECTION, "first", "corrected"),
        ("spectrum.py", "/ (self.N - m)", "/ self.N", "mle"),
    ],
)
def test_a_gross_fault_is_worse(verdicts_after, file, old, new, hurt):
    verdicts = verdicts_after(file, old, new)
    assert (verdicts[hurt], verdicts["er"]) == ("worse", "unchanged")


@pytest.mark.parametrize(
    "new", ["first + 1.01 * b / ((N - M) * H.mean)", "first + b / (N * H.mean)"]
)
def test_a_slight_fault_is_a_change(verdicts_after, new):
    verdicts = verdicts_after("noise/wang_jiang.py", CORRECTION, new)
    assert verdicts["corrected"] != "unchanged"
    assert verdicts["mle"] == "unchanged"


def test_reordered_arithmetic_passes(verdicts_after):
    new = "(first * (N - M) + b / H.mean) / (N - M)"
    verdicts = verdicts_after("noise/wang_jiang.py", CORRECTION, new)
    assert set(verdicts.values()) == {"unchanged"}


def test_the_baseline_covers_every_estimator_model_and_innovation(checkout):
    baseline = Results(checkout / "results/baseline")
    answered = baseline.summary.query("replications > 0")
    with open_catalogue() as catalogue:
        models = [name for name in catalogue.names("model") if not name.startswith(ELSEWHERE)]
        innovations = catalogue.names("innovation")
    every = make_plan(model=models, cells=[(60, 60)])
    assert set(answered["estimator"]) >= set(FACTORS.estimators)
    assert set(answered["model"]) == {cell.model_name for cell in every.cells}
    assert set(answered["innovation"]) == set(innovations)


@pytest.mark.parametrize(
    ("condition", "probe"),
    [
        ("not demeaned", "pc_p1: known mean"),
        ("is_complex", "ed: complex"),
        ("N > 200", "kn: wide"),
        ("T > 400", "mle: long"),
    ],
)
def test_the_probes_see_a_slight_error_on_one_path(checkout, monkeypatch, condition, probe):
    old, real = quantities.read(checkout / "results/baseline")[probe], Spectrum.from_squares
    assert quantities.difference(old, probes.run(probes.probes()[probe])) is None

    def faulty(values, N, T, demeaned, is_complex):
        wrong = values * (1 + 0.001 * eval(condition) * (np.arange(len(values)) < len(values) - 4))
        return real(wrong, N, T, demeaned, is_complex)

    monkeypatch.setattr(Spectrum, "from_squares", faulty)
    assert "moved" in quantities.difference(old, probes.run(probes.probes()[probe]))


def test_switches_finds_each_step():
    found = probes.run(lambda: probes.switches(lambda s: int(s > 0.3) + int(s > 0.7), 1, 20))
    assert found == pytest.approx([0, 0.3, 1, 0.7, 2], abs=1e-6)
