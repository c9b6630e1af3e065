"""Check every estimator against the committed baseline, or accept a change into it."""

import argparse
import sys
from pathlib import Path

from factorcount.errors import InputError
from factorcount_experiments.studies import regression

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--accept", action="store_true", help="rewrite the baseline")
    parser.add_argument("--baseline", type=Path, default=Path("results/baseline"), metavar="DIR")
    args = parser.parse_args()
    try:
        if args.accept:
            regression.accept(args.baseline)
            print(f"Wrote {args.baseline}. Commit it with the change.")
        else:
            comparison = regression.check(args.baseline)
            print(comparison)
            if comparison.changed:
                sys.exit("If the change is intended, accept it with `make baseline`.")
    except InputError as error:
        parser.exit(2, f"{error}\n")
