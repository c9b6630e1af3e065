"""What one cell holds: a name, a number, a gap or a date."""
