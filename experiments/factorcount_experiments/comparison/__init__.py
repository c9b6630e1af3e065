"""Comparing two runs, or two estimators within one; and users' own metrics."""

from factorcount_experiments.analysis.own_metrics import measure
from factorcount_experiments.comparison.paired import Versus, versus
from factorcount_experiments.comparison.verdicts import Comparison, compare

__all__ = ["Comparison", "Versus", "compare", "measure", "versus"]
