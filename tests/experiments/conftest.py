import sys
from pathlib import Path

import pytest

import factorcount_experiments
from factorcount.presentation.document import Figure
from factorcount_experiments.cli import main
from factorcount_experiments.reports import style
from factorcount_experiments.store.files import write_for_report


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))


@pytest.fixture(autouse=True)
def _figures_unrendered(request, monkeypatch):
    """A report's figures are built in every test, but rendered only in those marked `renders`."""

    def save(figure, folder, name, caption):
        pictures = dict.fromkeys(("png", "pdf"), caption)
        return Figure(f"{write_for_report(folder, f'figures/{name}', pictures)}.png", caption)

    if not request.node.get_closest_marker("renders"):
        monkeypatch.setattr(style, "save", save)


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
