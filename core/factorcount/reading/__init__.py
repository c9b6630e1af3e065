"""From bytes to cells, from cells to a layout, and from a layout to a panel."""
