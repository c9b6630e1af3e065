"""The YAML files of the benchmark and of the designs set aside."""

from pathlib import Path

import numpy as np
import pytest
from omegaconf import OmegaConf

from factorcount_experiments.designs.general import GeneralModel
from factorcount_experiments.designs.innovations import Gaussian

CONF = Path(__file__).parents[3] / "conf"


def cells(folder):
    """(family, model, N, T) for each cell of the general model."""
    for path in sorted((CONF / "model" / folder).glob("*.yaml")):
        base = OmegaConf.to_container(OmegaConf.load(path))
        if base.pop("kind") == "general":
            for variant in base.pop("variants").values():
                fields = base | variant
                sizes = fields.pop("cells")
                yield from ((path.stem, GeneralModel(**fields), N, T) for N, T in sizes)


@pytest.mark.parametrize("name", ["benchmark", "holdout"])
def test_every_file_is_run_and_every_cell_can_be_drawn(name):
    listed = OmegaConf.load(CONF / "experiment" / f"{name}.yaml").model
    assert {f"{name}/{path.stem}" for path in (CONF / "model" / name).iterdir()} <= set(listed)
    for family, model, N, T in cells(name):
        model.check(N, T)
        panel = model.draw(np.random.default_rng(0), N, T, Gaussian()).core
        assert panel.shape == (T, N)
        assert np.isfinite(panel).all()
        assert model.n_factors == 0 or family != "no_factors"
        assert model.n_factors < min(8, N - 2, T - 3)  # so that a criterion can also overshoot


def test_the_holdout_has_no_other_family_and_no_size_of_the_benchmark():
    benchmark, holdout = list(cells("benchmark")), list(cells("holdout"))
    assert {cell[0] for cell in benchmark} >= {cell[0] for cell in holdout}
    assert not {cell[2:] for cell in benchmark} & {cell[2:] for cell in holdout}
