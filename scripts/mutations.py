"""Measure what `make regress` can see: the branches it runs, and the faults it catches."""

import argparse
from pathlib import Path

from factorcount.writing import write_atomic
from factorcount_experiments.store.tables import write_csv
from tools import mutations

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--faults", type=int, default=300, metavar="N")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--out", type=Path, default=Path("results/runs/mutations"))
    args = parser.parse_args()
    missed, branches, faults = mutations.measure(args.faults, args.seed)
    coverage = "".join(
        f"{line}\n" for line in [f"Of {branches} branches, not run: {len(missed)}", *missed]
    )
    write_atomic(args.out / "branches.txt", coverage)
    write_csv(args.out / "faults.csv", faults)
    print(coverage, faults["fate"].value_counts().to_string(), sep="\n")
