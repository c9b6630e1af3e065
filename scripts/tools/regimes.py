"""Measures of `estimate_breaks`, and of the regimes that `estimate` gives unasked."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

from factorcount import estimate, estimate_breaks
from factorcount.spectrum import Floats
from factorcount.standardizing import standardized
from factorcount_experiments.config.plan import make_plans
from factorcount_experiments.designs import surrogates
from factorcount_experiments.designs.breaks import BreaksModel
from factorcount_experiments.designs.cell import Cell

_REPLICATIONS = 50
_SURROGATES = 10  # of each kind, from each real panel
_NEAR = 3  # periods
_BLOCK = 6  # periods that are shuffled together
_LARGEST = (800, 150)  # periods and series that are taken of a real panel


def on_the_board(jobs: int) -> pd.DataFrame:
    """`right` has the dates within three periods, and every regime's count right."""
    (plan,) = make_plans([{"experiment": "breaks", "seed": 18}], None)
    return pd.DataFrame(Parallel(jobs)(delayed(_of_cell)(cell) for cell in plan.cells))


def _of_cell(cell: Cell) -> dict[str, Any]:
    model = cell.model
    assert isinstance(model, BreaksModel)
    dates = [round(share * cell.T) - 1 for share in model.at[: model.n_breaks]]
    counts = [model.factors + j * model.added for j in range(len(dates) + 1)]

    def is_right(regimes: pd.DataFrame) -> bool:
        ends = regimes["end"].to_numpy()[:-1]
        return list(regimes["count"]) == counts and bool((abs(ends - dates) <= _NEAR).all())

    rows = []
    for draw in cell.draws(range(_REPLICATIONS)):
        unasked = estimate(draw.panel(), criteria=[]).regimes
        found = estimate_breaks(draw.panel(), criteria=[]).regimes
        rows.append([is_right(found), is_right(unasked), len(unasked) > 1])
    shares = dict(zip(["right", "right_unasked", "split"], np.mean(rows, axis=0), strict=True))
    about = {"model": cell.model_name, "N": cell.N, "T": cell.T, "breaks": model.n_breaks}
    return about | shares | {"replications": _REPLICATIONS}


def on_real_panels(files: Sequence[Path], jobs: int) -> pd.DataFrame:
    panels = {name: X for file in files for name, X in np.load(file).items()}
    tasks = (delayed(_of_panel)(name, X, seed) for seed, (name, X) in enumerate(panels.items()))
    return pd.concat(Parallel(jobs)(tasks), ignore_index=True)


def _of_panel(name: str, X: Floats, seed: int) -> pd.DataFrame:
    rng = np.random.default_rng([18, seed])
    Z = standardized(X[-_LARGEST[0] :, : _LARGEST[1]].astype(float))[0]
    rows = []
    for kind in ("roll", "groups", "shuffled", "blocks", "common phases"):
        panels = (_made_stable(rng, Z, kind) for _ in range(_SURROGATES))
        splits = [len(estimate(panel, criteria=[]).regimes) > 1 for panel in panels]
        rows.append([name, kind, np.mean(splits), _SURROGATES])
    return pd.DataFrame(rows, columns=["panel", "surrogate", "split", "replications"])


def _made_stable(rng: np.random.Generator, Z: Floats, kind: Any) -> Floats:
    """As in the trials, with planted factors; or with its own factors, in another order of time."""
    T = len(Z)
    if kind == "shuffled":
        return rng.permutation(Z)
    if kind == "blocks":
        blocks = np.array_split(Z, T // _BLOCK)
        return np.vstack([blocks[j] for j in rng.permutation(len(blocks))])
    if kind == "common phases":
        turns = np.exp(2j * np.pi * rng.random((T // 2 + 1, 1)))
        return np.fft.irfft(np.fft.rfft(Z, axis=0) * turns, T, axis=0)
    return surrogates.planted(rng, surrogates.scrambled(rng, Z, kind), surrogates.strengths(rng, 3))
