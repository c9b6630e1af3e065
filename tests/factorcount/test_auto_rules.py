"""Each rule of `auto` has a panel on which the count is right with it, and wrong without it.

The panels were found by search, so they show that a rule acts. `make ablation` says how often.
"""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from factorcount import estimate
from factorcount.criteria.auto import auto, constants, diagnose, size
from factorcount.criteria.auto.fitting import fit_panel
from factorcount.criteria.auto.groups import reach
from factorcount_experiments.config.plan import make_plan
from factorcount_experiments.designs.innovations import Gaussian
from factorcount_experiments.designs.linked import LinkedModel
from factorcount_experiments.designs.literature import BandedModel
from factorcount_experiments.simulation.views import View
from tools.ablation.awkward import AWKWARD
from tools.ablation.rules import RULES

CHECKOUT = Path(__file__).parents[2]
# An awkward panel and its seed; or a board's model, N, T and replication.
WITNESSES = {
    "rows may have no order": ("cross_blocks_clear", 60, 160, 0),
    "cautious first round": ("cross_blocks_clear", 100, 60, 1),
    "margin of the bulk": ("relatives", 6),
    "suspect components": ("relatives", 5),
    "autoregression": ("ahn_horenstein_2013_serial", 100, 100, 1),
    "scales of frequencies": ("seasons", 0),
    "scales of rows too": ("wild_period", 0),
    "lopsided rows": ("wild_period", 0),
    "calm rows": ("quiet_periods", 0),
    "clipping": ("heavy_tails_student3_edge", 50, 100, 0),
    "links": ("blocks_uneven_sectors", 60, 200, 1),
    "wider edge": ("cross_neighbours_edge", 50, 100, 0),
    "later penalties": ("caner_han_2013_iid_r1", 50, 50, 1),
    "size": ("questionnaire", 0),
    "floor of noise": ("ahn_horenstein_2013_cross", 100, 100, 0),
    "size alone without a gap": ("small_blocks", 1),
    "items": ("questionnaire", 1),
    "Horn's rule": ("cross_blocks_clear", 60, 160, 0),
    "down to a gap": ("groups_modest", 80, 120, 0),
    "groups are no factors": ("small_blocks", 0),
    "close ties are no groups": ("fine_yield_curves", 0),
    "few are no crowd": ("bai_ng_2002_serial", 100, 40, 0),
    "overwhelming gap": ("ahn_horenstein_2013_dominant_10", 100, 100, 1),
    "large groups": ("large_groups", 2),
    "walks are no large groups": ("walks_modest", 50, 160, 1),
    "components of few rows": ("relatives", 0),
    "negligible components": ("yield_curves", 0),
}
HIDDEN = "components hidden by links"


@pytest.fixture(scope="module")
def cells():
    plans = (make_plan([f"experiment={board}"]) for board in ("literature", "benchmark"))
    return {(cell.model_name, cell.N, cell.T): cell for plan in plans for cell in plan.cells}


@pytest.mark.parametrize("rule", [name for name in RULES if name != HIDDEN])
def test_the_count_needs_the_rule(rule, cells):
    *design, number = WITNESSES[rule]
    if design[0] in AWKWARD:
        X, right = AWKWARD[design[0]](np.random.default_rng(number))
    else:
        cell = cells[tuple(design)]
        X = View(next(cell.draws([number])), cell, demean=True).panel
        right = {cell.true_count}
    assert auto(X) in right
    with RULES[rule].switched_off():
        assert auto(X) not in right


def test_large_components_count_though_links_hid_them():
    """Only real panels are known to need this, so the evidence is made to look like theirs."""
    rng = np.random.default_rng(0)
    X = rng.normal(size=(200, 1)) @ rng.normal(size=(1, 120)) + rng.normal(size=(200, 120))
    found = fit_panel(X).components
    sizes = np.append([4.0, 2.0, 1.5], found.sizes[3:])
    linked = replace(found, sizes=sizes, dependence=3.0, linked_share=1.0)
    assert size.by_size(linked, 1, strictness=1) == 3
    with RULES[HIDDEN].switched_off():
        assert size.by_size(linked, 1, strictness=1) == 1


def test_the_stored_table_has_every_rule():
    assert list(pd.read_csv(CHECKOUT / "results/ablation/rules.csv")["switched_off"][1:]) == [
        *RULES
    ]


def test_the_manual_names_every_constant():
    named = set(re.findall(r"`([A-Z_]+)`", (CHECKOUT / "docs/auto.md").read_text()))
    assert {name for name in vars(constants) if name.isupper()} <= named


def test_the_reach_of_blocks_is_their_share_however_they_are_mixed():
    rng = np.random.default_rng(0)
    blocks = np.kron(np.eye(8), np.ones((5, 1))) / 5**0.5
    mixed = blocks @ np.linalg.qr(rng.normal(size=(8, 8)))[0]
    assert reach(mixed) == pytest.approx(5 / 40)
    assert reach(mixed, others_only=True) == pytest.approx(5 / 40)


def test_the_reach_of_many_normal_loadings_is_a_third():
    loadings = np.linalg.qr(np.random.default_rng(0).normal(size=(200, 50)))[0]
    assert reach(loadings, others_only=True) == pytest.approx(1 / 3, abs=0.02)


@pytest.mark.parametrize("count", [0, 3])
@pytest.mark.parametrize("noise", ["bands", "blocks"])
def test_noise_of_bounded_width_adds_no_factor(noise, count):
    model = LinkedModel(factors=count)
    if noise == "bands":
        model = BandedModel(factors=count, rescaled=True, rho=0.5, beta=0.2, neighbours=10)
    for seed in range(4):
        found = diagnose(model.draw(np.random.default_rng(seed), 200, 200, Gaussian()).panel())
        assert found.n_factors == count
        assert found.plausible[1] - found.plausible[0] <= 4
        assert found.n_groups > 0


def test_a_negligible_component_is_never_clear_and_no_rival_is_blamed():
    X, _ = AWKWARD["fine_yield_curves"](np.random.default_rng(1))
    found = estimate(X)
    assert found.plausible[0] <= 4
    assert found.variance_shares[found.plausible[0] - 1] > 0.005
    assert not any("seems to have" in warning for warning in found.warnings)
