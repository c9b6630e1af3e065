"""How often do Bai and Ng's criteria count too few factors, too many, or just enough?

The design is that of Table II in Bai and Ng (2002), Econometrica 70, 191-221.

    python count_study.py [REPLICATIONS]
"""

import sys

import numpy as np
import pandas as pd

from factorcount_experiments import report, run, table
from factorcount_experiments.published import table as published_table

SIZES = [(100, 10), (100, 20), (100, 40), (100, 60), (100, 100)]
CRITERIA = ["pc_p1", "pc_p2", "ic_p1", "ic_p2"]


def three_factors(rng, N, T):
    """The noise has as much variance as the common component."""
    factors = rng.normal(size=(T, 3))
    loadings = rng.normal(size=(N, 3))
    return factors @ loadings.T + np.sqrt(3) * rng.normal(size=(T, N)), 3


def beside_the_paper(folder):
    """The paper prints mean counts, and no shares."""
    ours = table(folder, rows=["N", "T"], metric="mean", errors=True).stack("estimator")
    paper = published_table("bai_ng_2002").query("table == 'II'").set_index(["N", "T"])
    paper = paper[CRITERIA].rename_axis(columns="estimator").stack().rename("published")
    both = pd.concat([ours, paper], axis=1, join="inner")
    return both.assign(difference=both["mean"] - both["published"])


if __name__ == "__main__":
    run(
        model=three_factors,
        cells=SIZES,
        estimators=CRITERIA,
        max_factors=8,
        demean=True,
        replications=int(sys.argv[1]) if len(sys.argv) > 1 else 1000,
        out="counts",
    )
    table(
        "counts",
        rows=["N", "T"],
        metric=["hit_rate", "under_rate", "over_rate"],
        percent=True,
        labels={name: name.upper().replace("_P", " p") for name in CRITERIA},
        caption="Per cent of replications with the exact count (too few | too many)",
        label="tab:counts",
        out="counts.tex",
    )
    print(beside_the_paper("counts").round(3).to_string())
    print(report("counts"))  # its figures are in counts/figures, as PNG and PDF
