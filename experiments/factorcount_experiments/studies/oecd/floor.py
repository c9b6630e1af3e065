"""The published counts against panels that have a floor of white noise."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from factorcount.criteria import CRITERIA
from factorcount.spectrum import Floats, Spectrum
from factorcount_experiments.simulation.oracles import ORACLES
from factorcount_experiments.studies.oecd.readings import NAMES, PC, PC_STAR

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
        for kind, draws in {
            AS_THEY_ARE: [X],
            SIMULATED: common + noise[0],
            WITH_FLOOR: X + noise[1],
        }.items():
            spectrum = Spectrum.stack([Spectrum.from_panel(draw) for draw in draws])
            starred = [
                ORACLES[f"{n}_tabulated"] if kind == WITH_FLOOR else CRITERIA[n] for n in PC_STAR
            ]
            for cell in paper[paper["panel"] == name].to_dict("records"):
                for label, criterion in zip(
                    NAMES, [*map(CRITERIA.__getitem__, PC), *starred], strict=True
                ):
                    counts = criterion(
                        spectrum=spectrum, max_factors=cell["max_factors"], n_factors=4
                    )
                    rows.append(
                        (kind, name, cell["max_factors"], label, counts.mean(), cell[label])
                    )
    return pd.DataFrame(
        rows, columns=["kind", "panel", "max_factors", "criterion", "mean", "published"]
    )
