"""Score `auto` on every board with each of its rules switched off in turn."""

import argparse
from pathlib import Path

from factorcount import InputError
from factorcount_experiments.store.tables import write_csv
from factorcount_experiments.studies.trials import board, known
from tools.ablation.boards import measure

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of `make real` and `make known`")
    parser.add_argument("--jobs", type=int, default=-1, metavar="N")
    args = parser.parse_args()
    try:
        board.require_data(board.listed() | known.listed(), args.data)
    except InputError as error:
        parser.exit(2, f"{error}\n")
    table = measure(args.data, args.jobs)
    write_csv(Path("results", "ablation", "rules.csv"), table)
    print(table.to_string(index=False))
