"""Every exported function says what it returns, and every docstring's example runs."""

import doctest
import importlib
import inspect
import pkgutil

import pytest

import factorcount
import factorcount_experiments

PACKAGES = factorcount, factorcount_experiments
EXPORTED = [getattr(package, name) for package in PACKAGES for name in package.__all__]
MODULES = [
    found.name
    for package in PACKAGES
    for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
    if not found.name.endswith("__main__")
]
FUNCTIONS = [item for item in EXPORTED if inspect.isfunction(item)]


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda f: f.__name__)
def test_an_exported_function_has_its_result_and_an_example(function):
    assert "Returns\n" in function.__doc__
    assert ">>> " in function.__doc__


def examples():
    finder = doctest.DocTestFinder()
    found = (test for name in MODULES for test in finder.find(importlib.import_module(name)))
    return [test for test in found if test.examples]


@pytest.mark.parametrize("example", examples(), ids=lambda example: example.name)
def test_an_example_runs(example, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    said = []
    assert not doctest.DocTestRunner().run(example, out=said.append).failed, "".join(said)
