"""Redo the paper's OECD analysis: python scripts/oecd.py DATA_FOLDER [--out results/oecd]"""

from factorcount_experiments.papers.wang_jiang.oecd.analysis import main

if __name__ == "__main__":
    raise SystemExit(main())
