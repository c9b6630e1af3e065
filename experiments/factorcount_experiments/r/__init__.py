"""Estimators written in R. Each worker keeps one R process, and sends it one panel at a time."""
