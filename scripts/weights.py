"""Fit the weights of `auto` again, and score it on each family with that family left out."""

import argparse
from pathlib import Path

from factorcount import InputError
from factorcount_experiments.studies.trials import board, known
from tools.weights import corpus, fitting

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of `make real` and `make known`")
    parser.add_argument("--jobs", type=int, default=-1, metavar="N")
    args = parser.parse_args()
    try:
        board.require_data(board.listed() | known.listed() | corpus.FURTHER, args.data)
    except InputError as error:
        parser.exit(2, f"{error}\n")
    labels, measures = fitting.measured(args.data, args.jobs)
    fitting.refit(labels, measures, Path("results", "auto"), args.jobs)
