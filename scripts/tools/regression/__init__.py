"""The regression check, and the measurement of what it can see."""
