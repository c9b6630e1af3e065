"""Studies that use the runner."""
