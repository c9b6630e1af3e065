import sys
from pathlib import Path

import pytest

import factorcount_experiments
from factorcount_experiments.cli import main


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))


@pytest.fixture(scope="session")
def checkout():
    return Path(__file__).parents[2]


@pytest.fixture
def run():
    """A small quick run, with any setting changed."""

    def small(out="out", **changes):
        settings = {"model": "model4", "cells": [(12, 20)], "replications": 30, "jobs": 1} | changes
        return factorcount_experiments.run(out=out, progress=False, **settings)

    return small


@pytest.fixture
def command(capsys):
    """The command line, in this process: its exit status, standard output and standard error."""

    def call(*words):
        return main([str(word) for word in words]), *capsys.readouterr()

    return call


@pytest.fixture
def contents():
    """Every stored file's bytes, by its path in the folder."""

    def read(folder):
        files = (p for p in Path(folder).rglob("*") if p.is_file() and p.name != ".lock")
        return {str(file.relative_to(folder)): file.read_bytes() for file in files}

    return read
