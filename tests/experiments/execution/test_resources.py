import pytest

from factorcount_experiments.config.plan import make_plan
from factorcount_experiments.execution import resources

SMALL = {"model": "model4", "cells": [(20, 30)], "replications": 100}


def mine(panel):
    return 1


def generator(rng, N, T):
    return rng.normal(size=(T, N)), 0


def test_a_very_brief_run_starts_no_workers_but_a_sweep_of_many_does():
    plan = make_plan(**SMALL)
    assert resources.is_brief([plan])
    assert not resources.is_brief([plan] * 100)


@pytest.mark.parametrize(
    "change",
    [
        {"jobs": 2},
        {"replications": 100_000},
        {"estimators": ["auto"]},
        {"estimators": [mine]},
        {"model": generator},
    ],
)
def test_workers_start_when_asked_for_or_when_the_work_may_be_long(change):
    assert not resources.is_brief([make_plan(**SMALL | change)])
