"""Comparing two runs: is each estimator unchanged, changed within noise, better or worse?"""

from factorcount_experiments.comparison.verdicts import Comparison, compare

__all__ = ["Comparison", "compare"]
