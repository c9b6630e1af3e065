"""Reading, in stages: `formats` (bytes to cells), `layout` (cells to a table), `panel` (to floats).

`cells` says what one cell holds, `publishers` has each source's habits, and the `ledger` checks
that no number is lost on the way.
"""
