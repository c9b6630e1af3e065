"""The estimators of this question, by name."""

from factorcount.registry import Registry

BREAK_CRITERIA = Registry()  # each gives a number of breaks
BREAK_TESTS = Registry()  # each gives a p-value, or the share of the series that reject
