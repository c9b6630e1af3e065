"""From an array or a table, as the user has it, to numbers: periods in rows, series in columns."""
