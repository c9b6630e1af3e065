"""The fitted score of `auto`: its weights, its probabilities, and panels that it must suit."""

import itertools
import json
import re
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import check_grad

from factorcount import estimate
from factorcount.criteria.auto import auto, constants, diagnose, score, terms
from factorcount.criteria.auto.fitting import fit_panel
from factorcount.criteria.auto.shape import reaches
from factorcount_experiments.designs.innovations import Gaussian
from factorcount_experiments.designs.linked import LinkedModel
from factorcount_experiments.designs.literature import BandedModel
from factorcount_experiments.designs.recipes import RECIPES, RecipeModel
from tools.weights.corpus import Label
from tools.weights.likelihood import Likelihood

MANUAL = Path(__file__).parents[2] / "docs/auto.md"


def plain(rng, T, N, k):
    return rng.normal(size=(T, k)) @ rng.normal(size=(k, N)) + rng.normal(size=(T, N))


def faint_beside_overwhelming(rng):
    loadings = np.linalg.qr(rng.normal(size=(100, 4)))[0] * np.sqrt([150, 5.5, 3.3, 1.5])
    return rng.normal(size=(200, 4)) @ loadings.T + rng.normal(size=(200, 100)), {4}


def scales_of_three(rng):
    traits = 0.7**0.5 * rng.normal(size=(500, 6)) + 0.3**0.5 * rng.normal(size=(500, 1))
    return 0.7 * traits.repeat(3, axis=1) + 0.51**0.5 * rng.normal(size=(500, 18)), {6}


def scales_of_three_items(rng):
    X, right = scales_of_three(rng)
    return (3 + X).round().clip(1, 5), right


def long_questionnaire(rng):
    loadings = np.kron(np.eye(12), np.ones(5)) * rng.uniform(0.5, 0.9, 60)
    X = rng.normal(size=(2000, 12)) @ (loadings + 0.05 * rng.normal(size=(12, 60)))
    X += rng.normal(size=(2000, 8)) @ rng.normal(0, 0.08, (8, 60))
    return (3 + X + 0.7 * rng.normal(size=X.shape)).round().clip(1, 5), {12}


def relatives(rng):
    """Two populations, in which two people share half of their genes."""
    X = rng.normal(size=(60, 2000)) + rng.choice([-1, 1], (60, 1)) * rng.normal(0, 0.4, 2000)
    X[40] = 0.7 * X[11] + 0.7 * X[40]
    return X, {1}


def yield_curves(rng, wavering=0.05, digits=2):
    """Changes of Nelson and Siegel's curves, whose decay wavers, quoted to so many digits."""
    decay = 0.06 * np.exp(wavering * rng.normal(size=(300, 1))) * np.linspace(3, 360, 60)
    slope = (1 - np.exp(-decay)) / decay
    level, tilt, bend = np.cumsum(rng.normal(size=(3, 300, 1)), axis=1) * 0.3
    curves = level + tilt * slope + 2 * bend * (slope - np.exp(-decay))
    return np.diff(curves.round(digits), axis=0), {3, 4}


def fine_yield_curves(rng):
    return yield_curves(rng, wavering=0.3, digits=4)


def small_blocks(rng):
    blocks = rng.normal(size=(200, 12)).repeat(6, axis=1)
    return 0.75 * blocks + 0.66 * rng.normal(size=(200, 72)), {0}


def wild_period(rng):
    X = plain(rng, 24, 80, 2)
    X[10] += 30 * rng.normal(size=80)
    return X, {2}


def large_groups(rng):
    loadings = np.array([rng.permutation(30) < 6 for _ in range(3)]) * rng.choice([-1, 1], (3, 30))
    return rng.normal(size=(150, 3)) @ loadings + rng.normal(size=(150, 30)), {3}


def forty_factors(rng):
    return plain(rng, 300, 200, 40), {40}


KINDS = [
    faint_beside_overwhelming,
    scales_of_three,
    scales_of_three_items,
    long_questionnaire,
    relatives,
    yield_curves,
    fine_yield_curves,
    small_blocks,
    wild_period,
    large_groups,
    forty_factors,
]


@pytest.mark.parametrize("kind", KINDS)
def test_kinds_of_panel_that_users_bring(kind):
    drawn = [kind(np.random.default_rng(seed)) for seed in range(10)]
    assert sum(auto(X) in right for X, right in drawn) >= 8


@pytest.mark.parametrize("count", [0, 3])
@pytest.mark.parametrize("noise", ["bands", "blocks"])
def test_noise_of_bounded_width_adds_no_factor(noise, count):
    model = LinkedModel(factors=count)
    if noise == "bands":
        model = BandedModel(factors=count, rescaled=True, rho=0.5, beta=0.2, neighbours=10)
    for seed in range(4):
        found = diagnose(model.draw(np.random.default_rng(seed), 200, 200, Gaussian()).panel())
        assert found.n_factors == count
        assert found.n_groups > 0


def test_a_negligible_component_is_never_clear_and_no_rival_is_blamed():
    found = estimate(fine_yield_curves(np.random.default_rng(1))[0])
    assert found.plausible[0] <= 4
    assert found.variance_shares[found.plausible[0] - 1] > 0.005
    assert not any("seems to have" in warning for warning in found.warnings)


def test_the_count_is_the_mode_and_the_range_holds_nine_tenths():
    rng = np.random.default_rng(0)
    for faintness in (1, 0.3, 0.15, 0.1):
        X = plain(rng, 80, 40, 2) + faintness * rng.normal(size=(80, 1)) * rng.normal(size=40)
        found = estimate(X)
        p = found.probabilities
        low, high = found.plausible
        assert p.sum() == pytest.approx(1)
        assert p.idxmax() == found.n_factors
        assert p.loc[low:high].sum() >= 0.9
        assert json.loads(json.dumps(found.to_dict()))["probabilities"][str(low)] == p[low]
        assert "Probabilities" in found.to_text()


def test_no_shorter_run_than_the_range_holds_as_much():
    rng = np.random.default_rng(0)
    for p in rng.dirichlet(np.full(7, 0.4), 200):
        low, high = score.plausible_range(p)
        runs = itertools.combinations_with_replacement(range(7), 2)
        enough = [b - a for a, b in runs if a <= p.argmax() <= b and p[a : b + 1].sum() >= 0.9]
        assert p[low : high + 1].sum() >= 0.9
        assert high - low == min(enough)


def test_stronger_evidence_never_lowers_a_score():
    assert all(own.weight > 0 for own in score.fitted_weights() if own.term not in terms.CONSTANTS)


def test_every_term_and_trait_has_a_weight_and_a_place_in_the_manual():
    measures = fit_panel(plain(np.random.default_rng(0), 50, 30, 2)).measures
    weights = score.fitted_weights()
    traits = {word for own in weights for word in own.where.split()} - {"and", "not", "always"}
    assert {own.term for own in weights} == set(terms.terms_of(measures))
    assert traits == set(terms.traits_of(measures))
    chosen = {name for name in vars(constants) if name.isupper()}
    assert {*terms.terms_of(measures), *traits, *chosen} <= set(
        re.findall(r"`(\w+)`", MANUAL.read_text(encoding="utf-8"))
    )


def test_the_fit_finds_the_weights_that_drew_the_labels():
    rng = np.random.default_rng(0)
    true = np.array([1.5, -0.7])
    matrices = rng.normal(size=(3000, 4, 2))
    counts = (matrices @ true + rng.gumbel(size=(3000, 4))).argmax(axis=1)
    labels = [Label("", "", "", i, k, k) for i, k in enumerate(counts)]
    shares = np.full(3000, 1 / 3000)
    likelihood = Likelihood(labels, matrices)
    assert likelihood.fit(shares, [True, False], np.zeros(2)) == pytest.approx(true, abs=0.12)
    assert likelihood.fit(shares, [True, True], np.zeros(2))[1] == 0


def test_the_gradient_holds_for_labels_that_compare_two_panels():
    labels = [Label("", "", "whole", 0, 1, 9), Label("", "", "added", 0, 1, 1, ("whole", 0))]
    likelihood = Likelihood(labels, np.random.default_rng(0).normal(size=(2, 5, 3)))
    value, gradient = (lambda w, i=i: likelihood.loss(w, np.array([0.4, 0.6]))[i] for i in (0, 1))
    assert check_grad(value, gradient, np.array([0.3, -1.0, 0.5])) < 1e-6


@pytest.mark.parametrize("recipe", RECIPES)
def test_a_recipe_draws_a_panel_of_its_size_from_its_generator_alone(recipe):
    model = RecipeModel(recipe=recipe, factors=3)
    first, again = (model.draw(np.random.default_rng(0), 24, 50, Gaussian()).panel() for _ in "12")
    assert first.shape == (50, 24)
    assert np.isfinite(first).all()
    assert (first == again).all()


def test_the_reach_of_blocks_is_their_share_however_they_are_mixed():
    rng = np.random.default_rng(0)
    blocks = np.kron(np.eye(8), np.ones((5, 1))) / 5**0.5
    assert reaches(blocks @ np.linalg.qr(rng.normal(size=(8, 8)))[0])[-1] == pytest.approx(5 / 40)


def test_the_reach_of_many_normal_loadings_is_a_third():
    loadings = np.linalg.qr(np.random.default_rng(0).normal(size=(200, 50)))[0]
    assert reaches(loadings)[-1] == pytest.approx(1 / 3, abs=0.02)
