"""Check every estimator against the committed baseline, or accept a change into it."""

import argparse
import sys
from pathlib import Path

from factorcount.errors import InputError
from tools.regression import quantities, suite

_SHOWN = 20

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--accept", action="store_true", help="rewrite the baseline")
    parser.add_argument("--baseline", type=Path, default=Path("results/baseline"), metavar="DIR")
    args = parser.parse_args()
    try:
        if args.accept:
            values = quantities.compute()
            suite.accept(args.baseline)
            quantities.write(values, args.baseline)
            parser.exit(0, f"Wrote {args.baseline}. Commit it with the change.\n")
        print(comparison := suite.check(args.baseline))
        old = quantities.read(args.baseline)
        moved = quantities.differences(old, quantities.compute())
    except InputError as error:
        parser.exit(2, f"{error}\n")
    print(f"\nThe quantities behind the counts: {len(moved)} of {len(old)} probes changed.")
    for name, text in list(moved.items())[:_SHOWN]:
        print(f"  {name}: {text}")
    if comparison.changed or moved:
        sys.exit("If the change is intended, accept it with `make baseline`.")
