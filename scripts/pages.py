"""Fail if a committed page is not what the committed summaries give, or has a dead link."""

import sys
from pathlib import Path

from tools import pages

if __name__ == "__main__":
    if faults := pages.faults(Path("results")):
        sys.exit(
            "\n".join([*faults, "`make report` redraws the pages, and `make reproduce` the runs."])
        )
    print("The committed pages are those of the committed summaries.")
