"""A user's own code, in Python or R. Each file runs in a process of its own, one call at a time.

So a file has its own modules and working folder, a call gets copies of its arguments, and a hang or
a crash costs that call alone. The process also sees which files the code really reads.
"""
