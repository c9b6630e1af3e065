"""`python -m factorcount_experiments` is the `factorcount` command."""

from factorcount_experiments.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
