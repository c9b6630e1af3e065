"""From a wide or long table to floats: periods in rows, series in columns."""
