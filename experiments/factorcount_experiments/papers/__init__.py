"""The built-in papers, each a folder as docs/papers.md describes. No other code names one."""
