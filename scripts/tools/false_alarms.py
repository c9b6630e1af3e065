"""How often `compare` calls unchanged code worse."""

from collections.abc import Sequence
from itertools import permutations
from pathlib import Path
from tempfile import TemporaryDirectory

from joblib import Parallel, delayed

from factorcount_experiments.comparison.verdicts import compare
from factorcount_experiments.runner import run


def false_alarms(overrides: Sequence[str], seeds: int, jobs: int = 1) -> tuple[int, int]:
    """Run one config with each seed; count the ordered pairs that raise an alarm, and all pairs."""
    with TemporaryDirectory() as root:
        folders = [Path(root, str(seed)) for seed in range(seeds)]
        for seed, folder in enumerate(folders):
            run(*overrides, seed=seed, out=folder, progress=False)
        alarms = Parallel(jobs)(delayed(_is_worse)(*pair) for pair in permutations(folders, 2))
    return sum(alarms), len(alarms)


def _is_worse(old: Path, new: Path) -> bool:
    return compare(old, new).worse
