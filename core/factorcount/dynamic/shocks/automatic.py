"""The default for shocks: a count from the static factors, checked in the frequency domain."""

from dataclasses import dataclass, replace

import numpy as np

from factorcount.criteria.auto.degenerate import Noiseless
from factorcount.criteria.auto.fitting import Fit, decision_of, fit_panel
from factorcount.criteria.counting import leading
from factorcount.criteria.options import check_whole
from factorcount.dynamic.shocks.coherence import Coherence, coherence
from factorcount.dynamic.tools import checked, directions, lagged
from factorcount.registry import SHOCK_CRITERIA
from factorcount.spectrum import Floats, Panel, gram
from factorcount.standardizing import without_units

MARGIN = 1.25  # over the noise's top eigenvalue; the plausible range lets it be off by as much
LEAK = 0.08  # of the remaining factors' variance, which a short VAR takes for further shocks
TWINS = 3  # noise may tie so many series together, and not be common
COMMON = 1.1  # times the edge of such noise: something is common
_FREQUENCIES = (np.arange(32) + 0.5) * np.pi / 32


@dataclass(frozen=True)
class ShockFit:
    n_shocks: int
    plausible: tuple[int, int]
    n_factors: int


@SHOCK_CRITERIA.register(
    name="auto",
    source="factorcount",
    assumes="shocks that stand clear of the noise, and act through a few static factors",
    scale_free=True,
    slow=True,
    published=False,
)
def auto_shocks(panel: Panel, max_factors: int | None = None) -> int:
    """Count the shocks in two ways, which fail on different panels.

    The first fits a VAR(1) to the static factors that `auto` finds, and counts the eigenvalues of
    its spectrum that stand above the noise. It misses shocks that act with long delays, since each
    lag is then a faint factor. The second is `ddr` on series that have each been made white, if
    anything is common to them at all. It misses faint shocks beside strong ones. The answer is the
    larger, unless the second leaves nothing but noise of a panel with many lags.

    Returns
    -------
    int

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> u = rng.normal(size=201)
    >>> lags = np.column_stack([u[1:], u[:-1]])  # one shock, and so two static factors
    >>> auto_shocks(lags @ rng.normal(size=(2, 50)) + rng.normal(size=(200, 50)))
    1
    """
    if max_factors is not None:
        check_whole("max_factors", max_factors, least=0)
    count = fit_shocks(panel).n_shocks
    return count if max_factors is None else min(count, max_factors)


def fit_shocks(panel: Panel, static: Fit | Noiseless | None = None) -> ShockFit:
    """`static` is the fit of `auto` to the same panel, if it is at hand."""
    X = checked(panel)
    static = static or fit_panel(X, ordered=True)
    fit = _from_static_factors(X, static)
    if isinstance(static, Noiseless):
        return fit
    return _checked_by_coherence(fit, coherence(X))


def _from_static_factors(X: Floats, static: Fit | Noiseless) -> ShockFit:
    """In units of the noise's top eigenvalue, a shock must exceed `MARGIN` plus its leak."""
    decision = decision_of(static)
    r = decision.count
    fewest_factors, most_factors = decision.plausible
    if r == 0:
        return ShockFit(0, (0, min(most_factors, 1)), 0)
    W = static.whitened.panel if isinstance(static, Fit) else without_units(X)
    l = np.append(np.linalg.eigvalsh(gram(W))[::-1], 0) / len(W)
    noise = max(l[r], 1e-9 * l[0])
    # Lags too faint to be among the r factors are missing from the VAR, and so it fits imperfectly.
    leak = LEAK * np.cumsum(l[:r][::-1] / noise - 1)[::-1]
    strengths = var_eigenvalues(W @ directions(W, r)) / noise - leak

    def above(bound: float) -> int:
        return max(int(leading(strengths > bound)), 1)

    low = min(above(MARGIN**2), fewest_factors)
    high = above(1)
    if high == r < most_factors:  # a doubtful further factor may be a further shock
        high += 1
    return ShockFit(above(MARGIN), (low, high), r)


def _checked_by_coherence(fit: ShockFit, dynamic: Coherence) -> ShockFit:
    k = dynamic.count
    commonness = dynamic.mu[0] / (COMMON * dynamic.edge(TWINS))
    low, high = fit.plausible
    if commonness > 1 / MARGIN:
        high = max(high, k)
    if commonness <= 1:
        return replace(fit, plausible=(low, high))
    if k > fit.n_shocks:
        return replace(fit, n_shocks=k, plausible=(max(low, 1), high))
    if fit.n_factors > fit.n_shocks and dynamic.mu[k] < dynamic.edge(TWINS):
        low = min(low, k)
    # A VAR(1) takes some of many lags for shocks.
    has_many_lags = fit.n_factors >= 2 * fit.n_shocks
    count = k if has_many_lags and dynamic.mu[k] < dynamic.edge() else fit.n_shocks
    return replace(fit, n_shocks=count, plausible=(low, high))


def var_eigenvalues(F: Floats) -> Floats:
    """The ordered eigenvalues of the spectrum of a VAR(1) in F, averaged over frequency."""
    past = lagged(F, 1)
    slopes = np.linalg.lstsq(past, F[1:])[0]
    errors = F[1:] - past @ slopes
    covariance = errors.T @ errors / max(len(past) - past.shape[1], 1)
    H = np.linalg.inv(np.eye(F.shape[1]) - np.exp(-1j * _FREQUENCIES)[:, None, None] * slopes[1:].T)
    return np.linalg.eigvalsh(H @ covariance @ H.conj().mT)[:, ::-1].mean(axis=0)
