"""What an estimator may return, and the metrics by which each such output is judged."""
