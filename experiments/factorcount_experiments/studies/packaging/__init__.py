"""A replication package: all that makes a study's results again, and nothing else."""
