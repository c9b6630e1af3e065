"""The size and power of Onatski's test of two common shocks against three or four.

The test and the design are those of Onatski (2009), Econometrica 77, 1447-1479. A third shock is
added to his two, and its strength is swept from zero.

    python power_study.py [REPLICATIONS]
"""

import sys
from functools import cache

import numpy as np
from scipy.linalg import eigvalsh_tridiagonal
from scipy.signal import lfilter

from factorcount_experiments import report, sweep, table

PUBLISHED_CRITICAL_VALUES = {0.05: 5.73, 0.01: 10.52}  # Onatski's Table I, for two ratios


def lagged_shocks(rng, N, T, strength=0.0):
    """Each series answers each shock through its own filter c (1 + a L) (1 + b L)."""
    shocks = rng.normal(size=(T + 2, 3)) * [1, 1, strength]
    c = rng.normal(size=(3, N))
    a, b = rng.uniform(size=(2, 3, N))
    common = shocks[2:] @ c + shocks[1:-1] @ (c * (a + b)) + shocks[:-2] @ (c * a * b)

    # The noise is autoregressive across the series, and then over time.
    across = lfilter([1], [1, -0.2], rng.normal(size=(T + 50, N)), axis=1)
    roots = rng.uniform(-0.8, 0.8, size=N)
    noise = np.column_stack([lfilter([1], [1, -roots[i]], across[:, i])[50:] for i in range(N)])
    return common + 2 * noise / noise.std(axis=0), {}


def largest_ratio(g):
    """Of the successive gaps between four eigenvalues."""
    gaps = -np.diff(g)
    return max(gaps[0] / gaps[1], gaps[1] / gaps[2])


@cache
def null_distribution(draws=10_000, size=1000, rows=160):
    """The same ratio for a GUE matrix, from the top rows of its tridiagonal form."""
    rng = np.random.default_rng(0)
    last_four = (rows - 4, rows - 1)
    ratios = []
    for _ in range(draws):
        diagonal = rng.normal(size=rows)
        side = np.sqrt(rng.chisquare(2 * (size - np.arange(1, rows))) / 2)
        top_four = eigvalsh_tridiagonal(diagonal, side, select="i", select_range=last_four)
        ratios.append(largest_ratio(top_four[::-1]))
    return np.array(ratios)


def onatski(panel):
    frequencies = int(3.3 * len(panel) ** 0.5)
    transforms = np.fft.fft(panel, axis=0)[4 : 4 + frequencies]
    g = np.linalg.svd(transforms, compute_uv=False) ** 2
    return {"p_value": np.mean(null_distribution() >= largest_ratio(g[2:6]))}


if __name__ == "__main__":
    sweep(
        model=lagged_shocks,
        over={"model.strength": [0, 0.3, 0.4, 0.5, 0.6, 0.8]},
        cells=[(70, 70), (100, 120)],
        estimators=[onatski],
        standardize=True,
        demean=True,
        replications=int(sys.argv[1]) if len(sys.argv) > 1 else 1000,
        out="power",
    )
    table(
        "power",
        rows=["N", "T", "strength"],
        columns="metric",
        metric=["p_value.reject_05", "p_value.power_05"],
        null={"strength": 0},
        percent=True,
        errors=True,
        labels={
            "strength": "Strength",
            "p_value.reject_05": "Rejects",
            "p_value.power_05": "Size-adjusted",
        },
        caption="Per cent of rejections at 5%, by the third shock's strength (Monte Carlo error)",
        out="power.tex",
    )
    for level, published in PUBLISHED_CRITICAL_VALUES.items():
        ours = np.quantile(null_distribution(), 1 - level)
        size = np.mean(null_distribution() > published)
        print(f"Critical value at {level:.0%}: {ours:.2f} here. The published {published}", end=" ")
        print(f"rejects {size:.1%} of our {len(null_distribution()):,} GUE matrices.")
    print(report("power"))  # its figures are in power/figures, as PNG and PDF
