"""The published counts against panels that have a floor of white noise."""

from collections.abc import Mapping
from itertools import product

import numpy as np
import pandas as pd

from factorcount.criteria import CRITERIA
from factorcount.registry import Estimator
from factorcount.spectrum import Floats, Spectrum
from factorcount_experiments.papers.wang_jiang.oecd.readings import NAMES, PC_STAR
from factorcount_experiments.simulation.oracles import ORACLES

DRAWS = 100
AS_THEY_ARE = "the data"
SIMULATED = "white noise of that size, with eight strong factors"
WITH_FLOOR = "the data plus N(0, 1) noise; PC* as tabulated, with four spikes"


def mean_counts(panels: Mapping[str, Floats], paper: pd.DataFrame) -> pd.DataFrame:
    """The mean count on each kind of demeaned panel, beside the published one."""
    rng = np.random.default_rng(0)
    rows = []
    for name, X in panels.items():
        T, N = X.shape
        noise = rng.standard_normal((2, DRAWS, T, N))
        common = rng.standard_normal((DRAWS, T, 8)) @ rng.standard_normal((DRAWS, 8, N))
        kinds = {AS_THEY_ARE: [X], SIMULATED: common + noise[0], WITH_FLOOR: X + noise[1]}
        published = paper[paper["panel"] == name].to_dict("records")
        for kind, draws in kinds.items():
            spectrum = Spectrum.stack([Spectrum.from_panel(draw) for draw in draws])
            for row, label in product(published, NAMES):
                m0 = row["max_factors"]
                counts = _criterion(label, kind)(spectrum=spectrum, max_factors=m0, n_factors=4)
                rows.append((kind, name, m0, label, counts.mean(), row[label]))
    columns = ["kind", "panel", "max_factors", "criterion", "mean", "published"]
    return pd.DataFrame(rows, columns=columns)


def _criterion(name: str, kind: str) -> Estimator:
    if kind == WITH_FLOOR and name in PC_STAR:
        return ORACLES[f"{name}_tabulated"]
    return CRITERIA[name]
