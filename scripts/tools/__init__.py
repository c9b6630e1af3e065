"""What only the project's developers run. It is not installed: the scripts beside it import it."""
