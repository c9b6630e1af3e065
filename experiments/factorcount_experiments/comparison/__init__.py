"""Comparing two runs, or two estimators within one."""

from factorcount_experiments.comparison.paired import Versus, versus
from factorcount_experiments.comparison.verdicts import Comparison, compare

__all__ = ["Comparison", "Versus", "compare", "versus"]
