"""Every statistic of stored results: scores, means and differences, each with its error."""
