"""Results as plain data, and their text, HTML and plots."""
