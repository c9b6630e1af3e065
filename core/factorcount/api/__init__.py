"""Entry points: read, prepare, count, return."""
