"""Measure speed and memory. Run it on an idle machine."""

import argparse
from collections.abc import Callable

from factorcount.presentation.document import Table
from factorcount.presentation.render import markdown
from tools.speed import commands, one_panel, releases, replications

PARTS: dict[str, Callable[[], Table]] = {
    "ratios": replications.ratios,
    "estimate": one_panel.against_statsmodels,
    "auto": one_panel.costs,
    "overhead": commands.overhead,
    "shared": commands.shared_draws,
    "challenge": commands.joining_a_board,
    "scheduler": commands.scheduler,
    "releases": releases.against_earlier,
    "growth": releases.growth,
    "dry_run": releases.dry_run,
    "memory": commands.memory,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of: {', '.join(PARTS)}")
    names = parser.parse_args().parts or [name for name in PARTS if name != "memory"]
    if not set(names) <= set(PARTS):
        parser.error(f"choose parts from: {', '.join(PARTS)}")
    for name in names:
        print(markdown([PARTS[name]()]), flush=True)
