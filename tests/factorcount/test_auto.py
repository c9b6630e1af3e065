"""`auto` as a user meets it: counts, invariances, awkward panels and the diagnosis."""

import json
from dataclasses import asdict

import numpy as np
import pytest
from scipy.signal import lfilter

from factorcount import InputError, NotApplicableError, criteria
from factorcount.criteria.auto import auto, diagnose

KINDS = ["white", "serial", "serial_each", "neighbours", "blocks", "heavy", "volatile", "all"]


def noise(rng, T, N, kind="white"):
    e = rng.standard_t(3, (T, N)) / 3**0.5 if kind in ("heavy", "all") else rng.normal(size=(T, N))
    if kind in ("neighbours", "all"):
        e = lfilter([0.75**0.5], [1, -0.5], e, axis=1)
    if kind == "blocks":
        e = (e + rng.normal(size=(T, N))[:, np.arange(N) // 4]) / 2**0.5
    if kind in ("volatile", "all"):
        e *= np.geomspace(0.4, 1.7, T)[:, None]
    rho = {"serial": 0.8, "serial_each": rng.uniform(0, 0.9, N), "all": 0.5}.get(kind, 0)
    for t in range(1, T):
        e[t] = rho * e[t - 1] + np.sqrt(1 - np.square(rho)) * e[t]
    return e


def panel(seed, T, N, spikes=(), kind="white"):
    rng = np.random.default_rng(seed)
    loadings = np.linalg.qr(rng.normal(size=(N, len(spikes))))[0] * np.sqrt(spikes)
    X = rng.normal(size=(T, len(spikes))) @ loadings.T + noise(rng, T, N, kind)
    return X - X.mean(axis=0)


def hits(T, N, spikes, kind="white", draws=20):
    return sum(auto(panel(seed, T, N, spikes, kind)) == len(spikes) for seed in range(draws))


def test_is_registered_and_the_name_is_the_package():
    entry = criteria.CRITERIA["auto"]
    assert (entry.function, entry.scale_free, entry.slow) == (criteria.auto.auto, True, True)


@pytest.mark.parametrize("kind", KINDS)
def test_false_alarms_are_rare(kind):
    assert hits(100, 48, (), kind, draws=50) >= 47


@pytest.mark.parametrize("kind", KINDS)
def test_finds_modest_factors(kind):
    # Among linked series the least factor must be large too, and passes 88% of the time.
    assert hits(120, 60, (12, 8, 6), kind) >= (15 if kind == "neighbours" else 18)


@pytest.mark.parametrize(
    ("T", "N", "spikes", "kind"),
    [
        (200, 8, (16, 8), "white"),
        (14, 300, (300, 200), "white"),
        (16, 500, (500, 400), "serial"),
        (60, 400, (100, 60), "blocks"),
        (100, 60, (600, 6, 4), "white"),
        (200, 100, (30,) * 25, "white"),
    ],
)
def test_narrow_short_wide_dominated_and_crowded_panels(T, N, spikes, kind):
    assert hits(T, N, spikes, kind) >= 18


@pytest.mark.parametrize("count", [0, 3])
@pytest.mark.parametrize(("demeaned", "volatile"), [(False, False), (False, True), (True, True)])
def test_skewed_noise_adds_no_factor(count, demeaned, volatile):
    T, N = 60, 2000
    for seed in range(3):
        rng = np.random.default_rng(seed)
        X = rng.gamma(2, size=(T, N)) - 2
        if volatile:
            X *= np.geomspace(0.4, 1.7, T)[:, None]
        X += rng.normal(size=(T, count)) @ rng.normal(size=(count, N))
        assert auto(X - demeaned * X.mean(axis=0), demeaned=demeaned) == count


def test_a_constant_factor_survives_the_clipping_of_heavy_tails():
    X = panel(0, 100, 60, kind="heavy") + np.linspace(-0.5, 0.5, 60)
    assert auto(X, demeaned=False) == 1


def test_whitening_shows_a_factor_that_the_raw_spectrum_hides():
    assert hits(120, 60, (1.2,), "serial") >= 18


@pytest.mark.parametrize(("T", "N"), [(90, 40), (40, 90), (80, 10)])
def test_units_signs_and_order_change_nothing(T, N):
    rng = np.random.default_rng(1)
    for seed in range(5):
        X = panel(seed, T, N, (9, 4, 2), "all")
        units = rng.choice([-1, 1], N) * 10 ** rng.uniform(-170, 170, N)
        before, after = diagnose(X), diagnose((X * units)[:, rng.permutation(N)])
        assert (after.n_factors, after.plausible) == (before.n_factors, before.plausible)
        assert after.z_scores == pytest.approx(before.z_scores, abs=1e-5)


def test_rounding_error_decides_nothing():
    """The zero frequency of a demeaned panel holds only rounding error, which units change."""
    rng = np.random.default_rng(1)
    for _ in range(60):
        X = rng.standard_normal((36, 3)) @ rng.standard_normal((3, 24))
        X += rng.standard_normal(X.shape)
        assert diagnose(X * rng.uniform(1, 9, 24)).z_scores == pytest.approx(diagnose(X).z_scores)


def test_is_deterministic_and_leaves_the_panel_alone():
    X = panel(0, 80, 30, (9, 4), "all")
    X.flags.writeable = False
    assert diagnose(X) == diagnose(X)
    assert auto(X, demeaned=False) == diagnose(X, demeaned=False).n_factors


def test_a_mean_is_a_factor_only_if_it_was_said_to_be_zero():
    X = panel(0, 80, 30) + np.linspace(-2, 2, 30)
    assert (auto(X), auto(X, demeaned=False)) == (0, 1)


def test_complex_panels_and_their_phases():
    X = panel(0, 100, 40, (12,), "all") + 1j * panel(1, 100, 40, (12,), "all")
    turned = diagnose(X * np.exp(1j * np.arange(40)))
    assert turned.n_factors == 2
    assert turned.z_scores == pytest.approx(diagnose(X).z_scores, abs=1e-5)


@pytest.mark.parametrize(("T", "N"), [(60, 40), (100, 10), (15, 80)])
@pytest.mark.parametrize("level", [0, 1e-9, 1e-6, 1e-4, 1e-2])
@pytest.mark.parametrize("rank", [1, 3])
def test_exact_and_nearly_exact_low_rank(T, N, level, rank):
    rng = np.random.default_rng(2)
    X = rng.normal(size=(T, rank)) @ rng.normal(size=(rank, N)) + level * rng.normal(size=(T, N))
    assert auto(X - X.mean(axis=0)) == rank


@pytest.mark.parametrize(("T", "N"), [(100, 30), (30, 100)])
def test_copies_constants_totals_and_stale_periods_add_no_factor(T, N):
    X = panel(3, T, N, (40, 30))
    padded = np.column_stack([X, -3 * X[:, :8], np.full(T, 0.1), X.sum(axis=1)])
    assert auto(padded) == auto(np.repeat(X, 3, axis=0)) == 2
    assert any(line.startswith("Left out") for line in diagnose(padded).findings)


def test_one_wild_period_or_cell_is_no_factor():
    X = panel(4, 80, 40, (30, 20))
    period, cell = X.copy(), X.copy()
    period[9] += 20 * np.random.default_rng(0).normal(size=40)
    cell[9, 9] = 1e4
    assert auto(period) == auto(cell) == 2


def test_every_tiny_panel_is_answered_or_refused():
    for T in range(1, 10):
        for N in range(1, 10):
            X = panel(0, T, N)
            if min(N, T - 1) < 3:
                with pytest.raises(NotApplicableError, match="at least 3"):
                    auto(X)
            else:
                found = diagnose(X)
                assert np.isfinite(found.z_scores).all()
                assert found.n_factors <= found.ceiling <= min(N, T - 1) // 2


def test_a_constant_panel_has_no_factors():
    assert auto(np.ones((9, 9))) == 0


@pytest.mark.parametrize("cap", [-1, 2.5, True, "3"])
def test_refuses_a_bad_cap(cap):
    with pytest.raises(InputError, match="max_factors"):
        auto(panel(0, 20, 10), cap)


@pytest.mark.parametrize("X", [np.ones(9), np.full((9, 9), np.nan)])
def test_refuses_a_bad_panel(X):
    with pytest.raises(InputError, match="finite"):
        auto(X)


def test_a_cap_lowers_the_answer_and_says_so():
    X = panel(0, 100, 50, (30,) * 5)
    assert [auto(X, cap) for cap in (0, 3, 5, 1000)] == [0, 3, 5, 5]
    found = diagnose(X, 3)
    assert (found.n_factors, found.plausible, found.ceiling) == (3, (3, 3), 3)
    assert found.warnings == ("auto finds 5, and was held to max_factors=3.",)


def test_the_range_covers_factors_near_the_edge_and_stays_narrow():
    found = [diagnose(panel(seed, 100, 50, (5, 3, 1.6))) for seed in range(100)]
    for d in found:
        assert d.n_strong <= d.plausible[0] <= d.n_factors <= d.plausible[1] <= d.ceiling
    low, high = np.transpose([d.plausible for d in found])
    coverage = np.mean((low <= 3) & (high >= 3))
    assert coverage >= 0.9 > np.mean([d.n_factors == 3 for d in found])
    assert np.mean(high - low) < 2


@pytest.mark.parametrize(
    ("kind", "words"),
    [
        ("white", "no marked"),
        ("serial", "correlated over time"),
        ("blocks", "share noise"),
        ("heavy", "has heavy tails"),
        ("volatile", "volatility varies"),
    ],
)
def test_the_findings_name_the_noise(kind, words):
    found = diagnose(panel(0, 200, 60, (40, 30), kind))
    assert (found.n_factors, found.n_strong, found.plausible) == (2, 2, (2, 2))
    said = " ".join(found.findings)
    assert words in said
    assert ("correlated over time" in said, "share noise" in said) == (
        kind == "serial",
        kind == "blocks",
    )
    json.dumps(asdict(found), allow_nan=False)


def test_trending_factors_are_not_filtered_away():
    counts = []
    for seed in range(10):
        rng = np.random.default_rng(seed)
        trends = rng.normal(size=(150, 2)).cumsum(axis=0)
        trends = np.linalg.qr(trends - trends.mean(axis=0))[0] * 150**0.5
        counts.append(auto(trends @ rng.normal(size=(2, 30)) / 2 + rng.normal(size=(150, 30))))
    assert counts.count(2) >= 9


def test_independent_random_walks_have_no_factor():
    found = diagnose(panel(0, 200, 40).cumsum(axis=0))
    assert found.n_factors == 0
    assert "random walk" in found.warnings[0]


@pytest.mark.parametrize("count", [0, 3])
@pytest.mark.parametrize("kind", ["roots", "walks", "seasons"])
def test_noise_that_differs_by_series_does_not_multiply_the_factors(kind, count):
    def draw(seed, T=300, N=100):
        rng = np.random.default_rng(seed)
        e = rng.normal(size=(T, N))
        if kind == "roots":
            e = np.transpose(
                [
                    lfilter([(1 - r**2) ** 0.5], [1, -r], x)
                    for r, x in zip(rng.uniform(-0.5, 0.98, N), e.T, strict=True)
                ]
            )
        elif kind == "walks":
            e[:, :30] = e[:, :30].cumsum(axis=0)
        else:
            e += np.cos(np.pi * np.arange(T)[:, None] / 6 + rng.uniform(0, 7, N))
        return e + lfilter([0.5], [1, -0.5], rng.normal(size=(T, count)), axis=0) @ rng.normal(
            size=(count, N)
        )

    assert sum(auto(draw(seed)) == count for seed in range(10)) >= 9


def test_graded_factors_in_dependent_noise_have_no_gap():
    found = diagnose(panel(0, 500, 120, 40 * 0.7 ** np.arange(20), "neighbours"))
    assert not found.has_gap
    assert found.findings[0].startswith("This panel has no gap")
    assert found.plausible[0] < found.plausible[1]


def test_graded_groups_have_a_wide_range_and_a_steady_count():
    rng = np.random.default_rng(0)
    group = np.repeat(np.arange(14), [22, 18, 15, 12, 10, 9, 8, 6, 5, 4, 4, 3, 2, 2])
    X = (
        rng.normal(size=(500, 14))[:, group]
        + rng.normal(size=(500, 120))
        + rng.normal(size=(500, 1))
    )
    found = diagnose(X)
    assert found.plausible[1] - found.plausible[0] >= 3
    nudged = [
        auto(X[seed * 3 :, np.random.default_rng(seed).permutation(120)[6:]]) for seed in range(8)
    ]
    assert sum(abs(np.array(nudged) - found.n_factors) <= 1) >= 7
    assert all(found.plausible[0] <= count <= found.plausible[1] for count in nudged)
    one_more = auto(X + 0.5 * rng.normal(size=(500, 1)) * rng.normal(size=120))
    assert found.plausible[0] + 1 <= one_more <= found.plausible[1] + 1
