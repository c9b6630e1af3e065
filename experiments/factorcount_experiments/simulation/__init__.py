"""One chunk of replications: its draws, what estimators see of them, and what they answer."""

from factorcount_experiments.simulation import oracles  # noqa: F401, as it registers them
