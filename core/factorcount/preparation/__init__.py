"""From a panel with gaps, trends and units to the matrix that the criteria see."""
