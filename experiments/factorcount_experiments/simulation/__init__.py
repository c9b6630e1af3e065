"""One chunk of replications: its draws, what estimators see of them, and what they answer."""
