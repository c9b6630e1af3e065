"""Redraw the figures, tables and reports from stored results: `factorcount report`."""

import sys

from factorcount_experiments.cli import main

if __name__ == "__main__":
    sys.exit(main(["report", *(sys.argv[1:] or ["results"])]))
