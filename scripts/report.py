"""Redraw the reports from stored results, and write their figures into the manual."""

import sys
from pathlib import Path

from factorcount_experiments import report
from tools import manual, pages

if __name__ == "__main__":
    folder = Path(sys.argv[1] if sys.argv[1:] else manual.RESULTS)
    if folder == manual.RESULTS:
        pages.redraw(folder)
        for page, text in manual.renewed().items():
            page.write_text(text, encoding="utf-8")
    else:
        report(folder)
    print(f"Report: {folder / 'report.html'}")
