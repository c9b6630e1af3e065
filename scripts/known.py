"""Count the data sets of conf/known.yaml, whose counts are known, and write their leaderboard."""

import argparse
import logging
import warnings
from pathlib import Path

from factorcount import InputError, PanelWarning
from factorcount_experiments.studies.trials import known

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", nargs="?", type=Path, help="their folder; without it, only redraw")
    parser.add_argument("--out", type=Path, default=Path("results/known"), metavar="DIR")
    args = parser.parse_args()
    logging.basicConfig(format="%(message)s")
    logging.getLogger(known.__name__).setLevel(logging.INFO)
    warnings.simplefilter("ignore", PanelWarning)  # the files are known, and so are their quirks
    try:
        if args.data:
            known.run(known.listed(), args.data, args.out)
        print(f"Report: {known.report(known.listed(), args.out)}")
    except InputError as error:
        parser.exit(2, f"{error}\n")
