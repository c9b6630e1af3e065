"""The regression check: a small fixed-seed suite, against its committed baseline."""

from pathlib import Path
from tempfile import TemporaryDirectory

from factorcount.errors import InputError
from factorcount.writing import write_atomic
from factorcount_experiments.analysis.run import Run
from factorcount_experiments.comparison import Comparison, compare
from factorcount_experiments.runner import run
from factorcount_experiments.store import layout

EXPERIMENT = "regression"


def check(baseline: Path, *overrides: str) -> Comparison:
    """Run the suite afresh, and compare it with the baseline replication by replication."""
    if not Run(baseline).has_replications:
        raise InputError(f"{baseline} has no {layout.PACKED}: run `make baseline`.")
    with TemporaryDirectory() as folder:
        run(*overrides, experiment=EXPERIMENT, out=folder, progress=False)
        return compare(baseline, folder)


def accept(baseline: Path, *overrides: str) -> None:
    """Run the suite afresh, and keep it as the baseline, with its replications in one file."""
    with TemporaryDirectory() as folder:
        if run(*overrides, experiment=EXPERIMENT, out=folder, progress=False)["failures"].any():
            raise InputError("An estimator failed, so the baseline stays as it was.")
        packed = Run(Path(folder)).replications().to_parquet(index=False, compression="zstd")
        write_atomic(baseline / layout.PACKED, packed)
        write_atomic(baseline / layout.RECORD, Path(folder, layout.RECORD).read_bytes())
