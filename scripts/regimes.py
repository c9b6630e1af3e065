"""How often the regimes are found, and how often `estimate` splits the count of a stable panel."""

import argparse
from pathlib import Path

from factorcount_experiments.store.tables import write_csv
from tools import regimes

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help=".npz files of real, complete panels")
    parser.add_argument("--jobs", type=int, default=-1)
    parser.add_argument("--out", type=Path, default=Path("results/calibration"))
    args = parser.parse_args()
    write_csv(args.out / "regimes.csv", regimes.on_the_board(args.jobs), digits=4)
    if args.files:
        write_csv(
            args.out / "regimes_real.csv", regimes.on_real_panels(args.files, args.jobs), digits=4
        )
