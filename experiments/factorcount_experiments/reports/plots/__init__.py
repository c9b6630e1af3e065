"""Figures of stored results, laid out as the user chooses. The reports' own come from here too."""
