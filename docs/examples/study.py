"""How large a break in the loadings makes a criterion count each factor twice?

python study.py [REPLICATIONS]
"""

import sys

import numpy as np

from factorcount_experiments import measure, report, sweep, versus


def broken_loadings(rng, N, T, shift=0.0):
    """Two factors whose loadings move, half way through, by `shift` standard deviations."""
    factors, loadings = rng.normal(size=(T, 2)), rng.normal(size=(2, N))
    X = factors @ loadings + rng.normal(size=(T, N))
    X[T // 2 :] += shift * factors[T // 2 :] @ rng.normal(size=(2, N))
    return X, 2


def overcount(estimates, truths):
    return np.maximum(estimates - truths, 0)


if __name__ == "__main__":
    sweep(
        model=broken_loadings,
        over={"model.shift": [0, 0.15, 0.3, 0.45, 0.6, 0.9]},
        cells=[(60, 100)],
        estimators=["auto", "ic_p2", "ed", "er"],
        demean=True,
        replications=int(sys.argv[1]) if len(sys.argv) > 1 else 200,
        out="study",
    )
    measure("study", overcount)
    print(versus("study", "er", "ed"))
    print(report("study"))  # also study/tables/hit_rate.tex and study/figures/hit_rate.pdf
