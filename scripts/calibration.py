"""Measure whether the intervals, and the alarms of `compare`, keep their stated levels."""

import argparse
from itertools import product
from pathlib import Path

from factorcount_experiments.config.plan import make_plan
from tools import calibration as coverage
from tools.false_alarms import false_alarms

FOLDER = Path("results", "calibration")
SWEEP = [
    "model=[model1,model2,model4]",
    "innovation=gamma",
    "cells=[[10,50],[20,30],[40,20]]",
    "extra_estimators=[noise,er,ed]",
    "jobs=1",
]


def report(name: str, limits: coverage.Limits, *overrides: str) -> None:
    table = coverage.measure(make_plan(overrides), limits, FOLDER / name)
    print(name, table[["coverage", "width"]].agg(["min", "mean", "max"]).round(3), sep="\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=["noise", "compare"])
    part = parser.parse_args().part
    if part in (None, "noise"):
        report("noise", coverage.noise_limits, "experiment=intervals")
    if part in (None, "compare"):
        for draws, n in product(("separate", "shared"), (20, 200)):
            overrides = [*SWEEP, f"draws={draws}", f"replications={n}"]
            alarms, pairs = false_alarms(overrides, seeds=30, jobs=-1)
            print(
                f"compare, {draws} draws, {n} replications: {alarms} false alarms in {pairs} pairs"
            )
