"""From cells to a layout: where the tables are, and which rows are headers, data and notes."""
