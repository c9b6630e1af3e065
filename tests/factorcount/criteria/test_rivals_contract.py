"""What every published criterion promises, whatever its rule."""

import numpy as np
import pytest

from factorcount import InputError, NotApplicableError, Spectrum
from factorcount.criteria import CRITERIA

# These have tests of their own: auto, and the criteria that the paper is about.
RIVALS = [name for name in CRITERIA if name != "auto" and not name.startswith("pc_")]
each = pytest.mark.parametrize("name", RIVALS)


def panel(seed, N, T, r, noise=1.0, is_complex=False):
    rng = np.random.default_rng(seed)

    def normal(*shape):
        real = rng.standard_normal(shape)
        return real + 1j * rng.standard_normal(shape) if is_complex else real

    return normal(T, r) @ normal(r, N) + noise * normal(T, N)


def count(name, X, max_factors=8, **options):
    X = X - X.mean(axis=0)
    spectrum = Spectrum.from_panel(X)
    return CRITERIA[name](spectrum=spectrum, panel=X, max_factors=max_factors, **options)


@each
@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize(("N", "T"), [(60, 110), (110, 60)])
@pytest.mark.parametrize("r", [0, 3])
def test_usually_finds_strong_factors_or_none(name, r, N, T, is_complex):
    # ddpa has no margin for chance unless it is given one.
    counts = [count(name, panel(s, N, T, r, 1, is_complex), epsilon=0.05) for s in range(5)]
    assert np.median(counts) == r


@each
@pytest.mark.parametrize(("N", "T"), [(20, 50), (50, 20)])
@pytest.mark.parametrize("r", [1, 3, 8])
def test_returns_the_rank_of_a_panel_without_noise(name, r, N, T):
    X = panel(r, N, T, r, noise=0)
    assert count(name, X) == r
    if CRITERIA[name].curve:
        assert not np.isnan(CRITERIA[name].curve(Spectrum.from_panel(X), 8)).any()


@each
def test_finds_nothing_in_a_constant_panel(name):
    if name == "act":
        with pytest.raises(NotApplicableError, match="constant"):
            count(name, np.ones((30, 20)))
    else:
        assert count(name, np.ones((30, 20))) == 0


@each
def test_finds_nothing_when_all_eigenvalues_are_tied(name):
    X = panel(0, 20, 60, 0)
    assert count(name, np.linalg.qr(X - X.mean(axis=0))[0]) == 0


@each
@pytest.mark.parametrize("noise", [0, 1])
@pytest.mark.parametrize("max_factors", [0, 1, 4])
def test_respects_the_cap(name, max_factors, noise):
    assert 0 <= count(name, panel(0, 40, 50, 5, noise), max_factors) <= max_factors


@each
@pytest.mark.parametrize("scale", [1e-50, 1e50])
def test_ignores_a_common_unit(name, scale):
    X = panel(1, 30, 40, 3, noise=2.5)
    assert count(name, scale * X) == count(name, X)


@each
def test_tiny_panels_get_a_count_or_are_not_applicable(name):
    answered = 0
    for N in range(1, 8):
        for T in range(2, 9):
            size = min(N, T - 1)
            with pytest.raises(NotApplicableError):
                count(name, panel(0, N, T, 1), size)
            for max_factors in range(size):
                try:
                    answer = count(name, panel(N * T, N, T, 1), max_factors, draws=50)
                except NotApplicableError:
                    continue
                assert 0 <= answer <= max_factors
                answered += 1
    assert answered


@pytest.mark.parametrize("name", [n for n in RIVALS if "panel" not in CRITERIA[n].parameters])
def test_a_stack_gets_each_replications_own_answer(name):
    spectra = [Spectrum.from_panel(panel(s, 25, 30, s % 6, s % 4)) for s in range(40)]
    alone = [CRITERIA[name](spectrum=s) for s in spectra]
    assert CRITERIA[name](spectrum=Spectrum.stack(spectra)).tolist() == alone
    assert len(set(alone)) > 3


@pytest.mark.parametrize("name", [n for n in RIVALS if "panel" in CRITERIA[n].parameters])
def test_leaves_the_panel_as_it_was(name):
    X = np.asfortranarray(panel(0, 20, 30, 2))
    before = X.copy()
    CRITERIA[name](spectrum=Spectrum.from_panel(X, demean=False), panel=X)
    assert (before == X).all()


@pytest.mark.parametrize(
    ("name", "option", "value"),
    [
        ("er", "max_factors", -1),
        ("ed", "window", 1),
        ("ed", "multiple", "2"),
        ("abc", "subpanels", 2.5),
        ("abc", "smallest", 1),
        ("abc", "max_constant", np.inf),
        ("abc", "min_width", 3),
        ("abc", "rng", None),
        ("kn", "level", 5),
        ("py", "level", 0),
        ("py", "draws", 10),
        ("parallel", "permutations", 18),
        ("parallel", "level", True),
        ("ddpa", "epsilon", -0.1),
        ("wei_chen", "folds", 1),
        ("signflip", "flips", 5),
        ("bema_gamma", "level", 1),
        ("bema", "trim", 0.5),
        ("bema", "level", np.nan),
    ],
)
def test_a_bad_option_is_named(name, option, value):
    with pytest.raises(InputError, match=option):
        count(name, panel(0, 20, 30, 2), **{option: value})
