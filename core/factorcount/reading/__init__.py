"""From a file to a panel, in four steps.

1. `grid` classifies each cell that `formats` hands on, and `regions` finds the tables among them.
2. `layouts` lists the readings that fit a table: its side of time, its `timelines`, its `keys`.
3. `layouts` also scores them. A runner-up that fits as well gives a warning.
4. `extraction` takes the panel out, and leaves each cell's role in a mask.
"""
