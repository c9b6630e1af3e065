"""A results folder: its chunks of replications, its record, and who may write to it."""
