"""Each rival against a peer, a published number, a slow transcription or its level."""

import numpy as np
import pytest
from scipy import integrate, optimize, stats
from statsmodels.multivariate.pca import PCA

from factorcount import NotApplicableError, Spectrum, criteria
from factorcount.criteria.bulk_matching import omega
from factorcount.criteria.parallel_analysis import upper_edge
from factorcount.criteria.sequential import null_gap
from factorcount.noise import kritchman_nadler

K = 8


def borderline(count=40):
    """Demeaned panels, wide and long, with factors on both sides of every threshold."""
    rng = np.random.default_rng(0)
    for _ in range(count):
        N, T, r = rng.integers(16, 50), rng.integers(16, 50), rng.integers(6)
        loadings = rng.uniform(0.1, 1.2, (r, 1)) * rng.standard_normal((r, N))
        X = rng.standard_normal((T, r)) @ loadings + rng.standard_normal((T, N))
        X = (X - X.mean(axis=0)) * rng.uniform(0.8, 1.2, N)
        yield X, Spectrum.from_panel(X)


def eigenvalues(X):
    return np.linalg.eigvalsh(np.cov(X.T))[::-1]


def V(X, m):
    """The mean squared residual of the best fit of rank m."""
    U, s, Vt = np.linalg.svd(X, full_matrices=False)
    return np.mean((X - U[:, :m] * s[:m] @ Vt[:m]) ** 2)


def noise(N, T, count, is_complex=False):
    rng = np.random.default_rng(2)
    X = rng.standard_normal((count, T, N))
    if is_complex:
        X = (X + 1j * rng.standard_normal(X.shape)) / 2**0.5
    return Spectrum.stack([Spectrum.from_panel(x) for x in X])


def test_ic_is_that_of_statsmodels():
    for X, spectrum in borderline(10):
        peer = PCA(X, ncomp=K, standardize=False).ic
        for column, name in zip(peer.T, ["ic_p1", "ic_p2", "ic_p3"], strict=True):
            entry = criteria.CRITERIA[name]
            # Theirs is the log of a sum of squares; ours has the divisor N (T - 1).
            shift = np.log(spectrum.N * spectrum.dof)
            assert entry.curve(spectrum, K) + shift == pytest.approx(column)
            assert entry.function(spectrum, K) == column.argmin()


def test_bic3_from_residuals():
    for X, spectrum in borderline():
        T, N = X.shape
        penalty = V(X, K) * np.log(N * T) / (N * T)
        curve = [V(X, m) + m * (N + T - m) * penalty for m in range(K + 1)]
        assert criteria.CRITERIA["bic3"].curve(spectrum, K) * (T - 1) / T == pytest.approx(curve)
        assert criteria.bic3(spectrum) == np.argmin(curve)


def test_ratios_from_residuals():
    for X, spectrum in borderline():
        v = np.array([V(X, m) for m in range(K + 2)])
        v = np.r_[v[0] + v[0] / np.log(min(X.shape)), v]
        for name, fall in [("er", -np.diff(v)), ("gr", -np.diff(np.log(v)))]:
            curve, entry = fall[:-1] / fall[1:], criteria.CRITERIA[name]
            assert entry.curve(spectrum, K) == pytest.approx(curve)
            assert entry.function(spectrum) == curve.argmax()


def test_ed_step_by_step():
    for X, spectrum in borderline(100):
        l, seen, m = eigenvalues(X), [], K
        while m not in seen:
            seen.append(m)
            slope = np.polyfit(np.arange(m, m + 5) ** (2 / 3), l[m : m + 5], 1)[0]
            m = max([0] + [i for i in range(1, K + 1) if l[i - 1] - l[i] >= 2 * abs(slope)])
        assert criteria.ed(spectrum) == min(seen[seen.index(m) :])


def test_ed_takes_the_smaller_count_of_a_cycle():
    # From j = 3 the last gap steepens the slope and the count is 1; from j = 2 it is 2 again.
    l = np.array([20, 7.03, 6.03, 6.02, 6.01, 6, 1])
    assert criteria.ed(Spectrum(l, 7, 50), 2) == 1


def test_ed_needs_five_spare_eigenvalues():
    assert criteria.ed(noise(13, 40, 1)).shape == (1,)
    with pytest.raises(NotApplicableError, match="13 eigenvalues"):
        criteria.ed(noise(12, 40, 1))


def test_abc_on_a_fine_grid():
    c, m = np.arange(0, 3, 1e-3)[:, None], np.arange(K + 1)
    for X, spectrum in borderline(20):
        T, N = X.shape
        order, answers = np.random.default_rng(5).permutation(N), []
        for n in np.linspace(3 * N // 4, N, 10).round().astype(int):
            tails = np.cumsum(eigenvalues(X[:, order[:n]])[::-1])[::-1][: K + 1]
            g = (n + T) / (n * T) * np.log(n * T / (n + T))
            answers.append((np.log(tails) + c * m * g).argmin(axis=1))
        agreed = answers[0][np.ptp(answers, axis=0) == 0]
        wide = [k for k in range(K) if (agreed == k).sum() > 50]
        assert criteria.abc(spectrum, X, rng=5) == max(wide, default=K)


def test_act_from_the_correlation_matrix():
    for X, spectrum in borderline():
        T, N = X.shape
        l, expected = np.linalg.eigvalsh(np.corrcoef(X.T))[::-1], 0
        for j in range(1, K + 1):
            z, p = l[j - 1], (N - j) / (T - 1)
            stieltjes = sum(1 / (x - z) for x in [*l[j:], (3 * z + l[j]) / 4]) / (N - j)
            if -1 / (p * stieltjes - (1 - p) / z) > 1 + np.sqrt(N / (T - 1)):
                expected = j
        assert criteria.act(spectrum, X) == expected
        for Y in (X / X.std(axis=0), X * np.logspace(-9, 9, N)):
            assert criteria.act(Spectrum.from_panel(Y), Y) == expected


@pytest.mark.parametrize("is_complex", [False, True])
def test_false_alarms_are_near_their_levels(is_complex):
    spectra = noise(50, 100, 1500, is_complex)
    # kn takes the tested eigenvalue out of the noise, so it exceeds its 0.5% at this size.
    assert 0.002 < (criteria.kn(spectra) > 0).mean() < 0.025
    assert 0.01 < (criteria.py(spectra) > 0).mean() < 0.04
    # bema centres on the limiting edge, which lies above that of a finite panel.
    assert 0.01 < (criteria.bema(spectra) > 0).mean() < 0.1


@pytest.mark.parametrize(("N", "T", "is_complex"), [(4, 9, False), (60, 50, False), (40, 20, True)])
def test_null_gap_is_that_of_whole_panels(N, T, is_complex):
    l = noise(N, T, 1500, is_complex).eigenvalues
    for level in (0.5, 0.1):
        rate = (l[:, 0] - l[:, 1] > null_gap(N, T - 1, is_complex, level, 4000)).mean()
        assert rate == pytest.approx(level, abs=0.1 * (level * (1 - level)) ** 0.5)


def test_kn_with_the_tabulated_quantile():
    for X, spectrum in borderline():
        (T, N), l, passed = X.shape, eigenvalues(X), []
        for m in range(1, K + 1):
            a, b = np.sqrt(T - 1.5), np.sqrt(N - m - 0.5)
            bound = (a + b) ** 2 + 2.4224 * (a + b) * (1 / a + 1 / b) ** (1 / 3)
            passed.append((T - 1) * l[m - 1] > kritchman_nadler(spectrum, m) * bound)
        assert criteria.kn(spectrum) == [*passed, False].index(False)


def test_py_looks_past_one_tie():
    bulk = np.linspace(2.5, 0.1, 47)
    assert criteria.py(Spectrum(np.r_[9, 9, 6, bulk], 50, 100)) == 3
    assert criteria.py(Spectrum(np.r_[9, 9, 9, bulk], 50, 100)) == 0


@pytest.mark.parametrize(("permutations", "place"), [(19, -1), (59, -3)])
def test_parallel_without_its_shortcuts(permutations, place):
    for X, spectrum in borderline(20):
        rng, Y, null = np.random.default_rng(3), X.T, []
        for _ in range(permutations):
            Y = rng.permuted(Y, axis=1)
            null.append(eigenvalues(Y.T)[:K])
        passed = eigenvalues(X)[:K] > np.sort(null, axis=0)[place]
        expected = [*passed, False].index(False)
        assert criteria.parallel(spectrum, X, permutations=permutations, rng=3) == expected


def test_parallel_holds_its_level_on_uneven_heavy_tailed_noise():
    rng, alarms = np.random.default_rng(4), 0
    for _ in range(1500):
        X = rng.standard_t(3, (15, 6)) * np.arange(1, 7)
        X -= X.mean(axis=0)
        alarms += criteria.parallel(Spectrum.from_panel(X), X, 2, rng=rng) > 0
    assert stats.binomtest(alarms, 1500, 0.05).pvalue > 0.001


@pytest.mark.parametrize("dof", [10, 50, 5000])
def test_the_edge_of_equal_variances_has_its_closed_form(dof):
    assert upper_edge(np.full(50, 3.0), dof) == pytest.approx(3 * (1 + (50 / dof) ** 0.5) ** 2)


@pytest.mark.parametrize("phase", [1, np.exp(0.7j)])
def test_ddpa_by_deflating_the_panel(phase):
    for X, spectrum in borderline():
        dof, expected, rest = len(X) - 1, 0, X
        while expected < K:
            U, s, Vt = np.linalg.svd(rest, full_matrices=False)
            d = rest.var(axis=0, ddof=1)
            edge = optimize.minimize_scalar(
                lambda v, d, dof: -1 / v + (d / (1 + d * v)).sum() / dof,
                bounds=(-1 / d.max(), 0),
                args=(d, dof),
            ).fun
            if s[0] ** 2 / dof <= edge:
                break
            rest, expected = rest - s[0] * np.outer(U[:, 0], Vt[0]), expected + 1
        # A phase for each period and each series changes no eigenvalue and no variance.
        turned = X * phase ** np.add.outer(np.arange(len(X)), np.arange(X.shape[1]) ** 2)
        assert criteria.ddpa(spectrum, turned) == expected


def test_bema_with_quantiles_by_integration():
    for X, spectrum in borderline():
        n, c, T, l = spectrum.size, spectrum.ratio, spectrum.dof, eigenvalues(X)
        a, b = (1 - c**0.5) ** 2, (1 + c**0.5) ** 2
        x = a + (b - a) * np.linspace(1, 1e-6, 20000) ** 2
        above = integrate.cumulative_trapezoid(np.sqrt(abs((b - x) * (x - a))) / x, x, initial=0)
        k = np.array([k for k in range(n) if n <= 5 * k <= 4 * n])
        q = np.interp(k / n, above / above[-1], x)
        bound = b + 0.4501 * T ** (-2 / 3) * c ** (-1 / 6) * b ** (2 / 3)
        assert criteria.bema(spectrum) == (l[:K] > q @ l[k - 1] / (q @ q) * bound).sum()


def test_gavish_donoho_has_the_published_threshold():
    assert omega(1) == pytest.approx(2.858, abs=5e-4)
    for beta in (0.05, 0.3, 0.7):  # their cubic approximation
        cubic = 0.56 * beta**3 - 0.95 * beta**2 + 1.82 * beta + 1.43
        assert omega(beta) == pytest.approx(cubic, abs=0.02)
    y = np.r_[2.87, 2.85, np.ones(18)]
    assert criteria.gavish_donoho(Spectrum(y**2, 20, 20)) == 1
