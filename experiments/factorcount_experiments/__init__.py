"""Simulation designs, the runner, stored results, reports and the command line."""
