"""Run the trials on the real panels of conf/real.yaml, and write their leaderboard."""

import argparse
import logging
import warnings
from pathlib import Path

from factorcount import InputError, PanelWarning
from factorcount_experiments.studies.trials import board
from factorcount_experiments.studies.trials.running import REPLICATIONS

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", nargs="?", type=Path, help="their folder; without it, only redraw")
    parser.add_argument("--out", type=Path, default=Path("results/real"), metavar="DIR")
    parser.add_argument("--replications", type=int, default=REPLICATIONS, metavar="N")
    parser.add_argument("--jobs", type=int, default=-1, metavar="N")
    args = parser.parse_args()
    logging.basicConfig(format="%(message)s")
    logging.getLogger(board.__name__).setLevel(logging.INFO)
    warnings.simplefilter("ignore", PanelWarning)  # the files are known, and so are their quirks
    try:
        if args.data:
            board.run(board.listed(), args.data, args.out, args.replications, args.jobs)
        print(f"Report: {board.report(board.listed(), args.out)}")
    except InputError as error:
        parser.exit(2, f"{error}\n")
