"""The report on any grid of cells."""
