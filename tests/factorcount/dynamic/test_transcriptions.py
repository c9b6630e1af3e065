"""Each published criterion against a plain transcription of its paper.

The panels are hard on purpose. The counts vary over them, and siblings disagree on some, so that
no criterion passes for another.
"""

import numpy as np
import pytest
from scipy.linalg import eigh
from scipy.signal import lfilter
from scipy.stats import chi2
from statsmodels.tsa.api import VAR

from factorcount import Spectrum, dynamic
from factorcount.dynamic import Density

T, N, CAP = 90, 36, 6
SEEDS = range(30)
ROOTS = (0.1, 0.4, 0.6, 0.75, 0.85)


def scaled(X):
    return (X - X.mean(axis=0)) / X.std(axis=0, ddof=1)


def stationary(seed):
    """Five persistent factors, whose innovations fade one after another."""
    rng = np.random.default_rng(seed)
    u = rng.normal(size=(T, 5)) * rng.uniform(0.5, 1, 5).cumprod()
    F = np.column_stack([lfilter([1], [1, -rho], x) for rho, x in zip(ROOTS, u.T, strict=True)])
    return scaled(F @ rng.normal(size=(5, N)) + 0.7 * rng.normal(size=(T, N)))


def levels(seed):
    """Three factors near a unit root, with serially correlated steps."""
    rng = np.random.default_rng(seed)
    steps = lfilter([1, rng.uniform(-0.6, 0.9)], [1], rng.normal(size=(T, 3)), axis=0)
    roots = rng.uniform(0.55, 1.1, 3).clip(max=1)
    F = np.column_stack([lfilter([1], [1, -rho], x) for rho, x in zip(roots, steps.T, strict=True)])
    X = F @ rng.normal(size=(3, N)) + 0.8 * rng.normal(size=(T, N))
    return X - X.mean(axis=0)


def ic_p2(Z, cap):
    t, n = Z.shape
    squares = np.linalg.svd(Z, compute_uv=False) ** 2
    penalty = (n + t) / (n * t) * np.log(min(n, t))
    return int(np.argmin([np.log(squares[k:].sum()) + k * penalty for k in range(cap + 1)]))


def components(Z, k):
    return Z @ np.linalg.svd(Z, full_matrices=False)[2][:k].T


def agree(criteria, transcription, panels):
    """`transcription` gives all the siblings' counts for a panel."""
    expected = [tuple(transcription(X)) for X in panels]
    assert [tuple(criterion(X) for criterion in criteria) for X in panels] == expected
    columns = list(zip(*expected, strict=True))
    assert len(set(columns)) == len(columns), "the panels must tell the siblings apart"
    assert all(len(set(column)) > 1 for column in columns), "and no constant may pass"


def capped(*criteria, **options):
    return [lambda X, own=own: own(X, CAP, **options) for own in criteria]


def test_bai_and_ngs_two_criteria_and_amengual_and_watsons():
    def transcription(Z):
        F = components(Z, ic_p2(Z, CAP))
        c = np.linalg.eigvalsh(VAR(F).fit(2).sigma_u)[::-1]
        bound = 1 / min(N, T) ** 0.4
        first = [*np.sqrt(c**2 / (c @ c)), 0]
        second = [np.sqrt((c[k:] ** 2).sum() / (c @ c)) for k in range(len(c) + 1)]
        past = np.column_stack([np.ones(T - 2), F[1:-1], F[:-2]])
        innovations = scaled(Z[2:] - past @ np.linalg.pinv(past) @ Z[2:])
        q3, q4 = (next(k for k, d in enumerate(D) if d < bound) for D in (first, second))
        return q3, q4, ic_p2(innovations, F.shape[1])

    criteria = capped(dynamic.bai_ng_q3, dynamic.bai_ng_q4, dynamic.amengual_watson)
    agree(criteria, transcription, [stationary(seed) for seed in range(80)])


def waves(Z, frequencies):
    return np.exp(-2j * np.pi * np.outer(frequencies, np.arange(len(Z))) / len(Z)) @ Z


def test_the_three_ratios_of_dynamic_eigenvalues():
    def transcription(Z):
        M = round(0.75 * T**0.5)
        windows = (waves(Z, np.arange(h - M, h + M + 1)) for h in range((T + 1) // 2))
        mu = np.mean([np.linalg.svd(W, compute_uv=False) ** 2 for W in windows], axis=0)
        V = [mu[k:].sum() for k in range(CAP + 2)]
        ratios = [
            [mu[k] / mu[k + 1] for k in range(CAP)],
            [np.log(V[k] / V[k + 1]) / np.log(V[k + 1] / V[k + 2]) for k in range(CAP)],
            [(mu[k] - mu[k + 1]) / max(mu[k + 1] - mu[k + 2], mu[-1]) for k in range(CAP)],
        ]
        return np.argmax(ratios, axis=1) + 1

    rules = dynamic.der, dynamic.dgr, dynamic.ddr
    criteria = [lambda X, rule=rule: rule(Density(X), CAP) for rule in rules]
    agree(criteria, transcription, [stationary(seed) for seed in SEEDS])


def test_onatskis_sequence_of_tests():
    table = (4.52, 5.73, 6.46, 7.01, 7.50, 7.95)  # his Table I at 5%

    def transcription(Z):
        g = np.linalg.svd(waves(Z, np.arange(4, int(3.3 * T**0.5) + 4)), compute_uv=False) ** 2
        for k in range(CAP):
            R = max((g[i] - g[i + 1]) / (g[i + 1] - g[i + 2]) for i in range(k, CAP))
            if table[CAP - k - 1] >= R:
                return [k]
        return [CAP]

    criterion = lambda X: dynamic.onatski_test(Density(X), CAP)  # noqa: E731
    agree([criterion], transcription, [stationary(seed) for seed in SEEDS])


def test_hallin_and_liskas_tuned_criterion():
    def losses(Z):
        t, n = Z.shape
        M = int(0.75 * t**0.5)
        lag = np.subtract.outer(np.arange(t), np.arange(t))
        kernel = (1 - abs(lag) / (M + 1)).clip(0)
        angles = 2 * np.pi * np.arange(-M, M + 1) / (2 * M + 1)
        densities = (Z.T @ (kernel * np.exp(-1j * angle * lag)) @ Z for angle in angles)
        mu = np.mean([np.linalg.eigvalsh(S)[::-1] for S in densities], axis=0)
        penalty = (1 / M**2 + (M / t) ** 0.5 + 1 / n) * np.log(min(n, M**2, (t / M) ** 0.5))
        return np.log([mu[k:].sum() for k in range(CAP + 1)]), penalty * np.arange(CAP + 1)

    def transcription(Z):
        panels = [losses(scaled(Z[: T - 10 * j, : N - 6 * j])) for j in range(4)]
        for c in np.arange(1, 301) / 100:
            counts = {int(np.argmin(fit + c * penalty)) for fit, penalty in panels}
            if len(counts) == 1 and counts != {CAP}:
                return counts
        return None

    agree(capped(dynamic.hallin_liska), transcription, [stationary(seed) for seed in range(10)])


@pytest.mark.parametrize(
    ("trend", "table"), [(False, (-13.73, -23.535, -32.296)), (True, (-21.313, -31.356, -40.18))]
)
def test_bai_and_ngs_two_mq_tests(trend, table):
    def least_root(Y, correction):
        A = Y[1:].T @ Y[:-1] - correction
        return eigh((A + A.T) / 2, Y[:-1].T @ Y[:-1], eigvals_only=True)[0]

    def corrected(Y):
        e = Y[1:] - Y[:-1] @ np.linalg.pinv(Y[:-1]) @ Y[1:]
        lags = [(j, t) for j in range(1, 5) for t in range(j, len(e))]
        return least_root(Y, sum((1 - j / 5) * np.outer(e[t - j], e[t]) for j, t in lags))

    def filtered(Y):
        d = np.diff(Y, axis=0)

        def past(X, p, start):
            return np.hstack([X[start:, :0], *(X[start - j : -j] for j in range(1, p + 1))])

        def bic(p):
            x = np.column_stack([np.ones(len(d) - 4), past(d, p, 4)])
            e = d[4:] - x @ np.linalg.pinv(x) @ d[4:]
            return np.log(np.linalg.det(e.T @ e)) + p * d.shape[1] ** 2 * np.log(len(e)) / len(e)

        p = min(range(5), key=bic)
        return least_root(Y[p:] - past(Y, p, p) @ np.linalg.pinv(past(d, p, p)) @ d[p:], 0)

    def transcription(X):
        d = np.diff(X, axis=0)
        r = ic_p2(scaled(d), 3)
        weights = np.linalg.svd(scaled(d))[2][:r].T
        F = ((scaled(d) if trend else d / d.std(axis=0, ddof=1)) @ weights).cumsum(axis=0)
        time = np.vander(np.arange(T - 1.0), 2 if trend else 1)
        Y = components(F - time @ np.linalg.pinv(time) @ F, r)
        for root in (corrected, filtered):
            kept = [m for m in range(1, r + 1) if (T - 1) * (root(Y[:, :m]) - 1) >= table[m - 1]]
            yield max(kept, default=0)

    criteria = [lambda X, mq=mq: mq(X, 3, trend=trend) for mq in (dynamic.mq_c, dynamic.mq_f)]
    agree(criteria, transcription, [levels(seed) for seed in SEEDS])


def test_zhang_robinson_and_yaos_projections():
    def transcription(X):
        covariances = [X[k:].T @ X[: T - k] / T for k in range(6)]
        Z = X @ np.linalg.eigh(sum(G @ G.T for G in covariances))[1]
        means = [np.mean([np.corrcoef(z[k:], z[:-k])[0, 1] for k in range(1, 21)]) for z in Z.T]
        return [min(sum(mean >= 0.3 for mean in means), CAP)]

    agree(capped(dynamic.zhang_robinson_yao), transcription, [levels(seed) for seed in range(10)])


def test_barigozzi_and_trapanis_randomised_tests():
    def transcription(X):
        rng = np.random.default_rng(1)
        a = np.linalg.svd(X, compute_uv=False) ** 2
        b = np.linalg.svd(np.diff(X, axis=0), compute_uv=False) ** 2 / T
        delta = 1e-5 + max(0, 1 - np.log(T) / np.log(N) / 2)

        def diverges(p, rate, R):
            phi = np.exp(min(a[p] / rate / (b[p:].mean() / 4) / N**delta, 600))
            xi = rng.standard_normal((4, R))
            below = phi * xi <= np.array([[-2.4], [-0.75], [0.75], [2.4]])
            theta = (2 * below - 1).sum(axis=1) / R**0.5
            return theta**2 @ [0.05, 0.45, 0.45, 0.05] < chi2.isf(0.05 / N, 1)

        count = int(diverges(0, T**3, 2 * N))
        rate = T**2 / np.log(np.log(T))
        while count < CAP and diverges(count, rate, 100 if count else 2 * N):
            count += 1
        return [count]

    def criterion(X):
        return dynamic.barigozzi_trapani(Spectrum.from_panel(X), X, CAP, rng=1)

    agree([criterion], transcription, [levels(seed) for seed in SEEDS])


def test_bais_three_integrated_criteria():
    def panel(seed):
        """Five walks whose steps fade one after another."""
        rng = np.random.default_rng(seed)
        steps = rng.normal(size=(T, 5)) * rng.uniform(0.4, 1, 5).cumprod()
        X = steps.cumsum(axis=0) @ rng.normal(size=(5, N)) + rng.normal(size=(T, N))
        return X - X.mean(axis=0)

    def transcription(X):
        squares = np.linalg.svd(X, compute_uv=False) ** 2
        k = np.arange(CAP + 1)
        V = np.array([squares[j:].sum() for j in k]) / (N * T)
        a = T / (4 * np.log(np.log(T)))
        penalties = [
            (N + T) / (N * T) * np.log(N * T / (N + T)),
            (N + T) / (N * T) * np.log(min(N, T)),
            (N + T - k) / (N * T) * np.log(N * T),
        ]
        return [np.argmin(V + k * V[CAP] * a * g) for g in penalties]

    rules = dynamic.ipc1, dynamic.ipc2, dynamic.ipc3
    criteria = [lambda X, rule=rule: rule(Spectrum.from_panel(X), CAP) for rule in rules]
    agree(criteria, transcription, [panel(seed) for seed in range(80)])
