"""What a cell or a label says: a number, a date, a name, or a place on an axis."""
