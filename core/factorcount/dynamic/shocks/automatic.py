"""The default for shocks: the dynamic rank of the static factors that `auto` finds."""

from dataclasses import dataclass

import numpy as np

from factorcount.criteria.auto.criterion import count_and_whiten
from factorcount.criteria.options import check_whole
from factorcount.dynamic.tools import checked, directions, lagged, standardised
from factorcount.registry import SHOCK_CRITERIA
from factorcount.spectrum import Floats, Panel, gram

MARGIN = 1.25  # over the noise's top eigenvalue; the plausible range lets it be off by as much
LEAK = 0.08  # of the remaining factors' variance, which a short VAR takes for further shocks
_FREQUENCIES = (np.arange(32) + 0.5) * np.pi / 32


@dataclass(frozen=True)
class ShockFit:
    n_shocks: int
    plausible: tuple[int, int]
    n_factors: int
    strengths: Floats  # each dynamic eigenvalue less its leak, over the noise's top static one


@SHOCK_CRITERIA.register(
    name="auto",
    source="factorcount",
    assumes="shocks that stand clear of the noise, and act through a few static factors",
    scale_free=True,
    slow=True,
    published=False,
)
def auto_shocks(panel: Panel, max_factors: int | None = None) -> int:
    """Count the static factors' dynamic eigenvalues that exceed the noise's top eigenvalue.

    The static `auto` gives r and the whitened panel. A VAR(1) is fitted to its r components, and
    the ordered eigenvalues of the VAR's spectrum are averaged over frequency. In units of the next
    static eigenvalue, the k-th is a shock if it exceeds `MARGIN` plus `LEAK` times what static
    eigenvalues k to r have above 1. If r > 0 there is at least one.
    """
    if max_factors is not None:
        check_whole("max_factors", max_factors, least=0)
    count = fit_shocks(panel).n_shocks
    return count if max_factors is None else min(count, max_factors)


def fit_shocks(panel: Panel) -> ShockFit:
    X = checked(panel)
    static, whitened = count_and_whiten(X)
    W, r = standardised(X) if whitened is None else whitened, static.count
    if not r:
        return ShockFit(0, (0, min(static.plausible[1], 1)), 0, np.zeros(0))
    l = np.append(np.linalg.eigvalsh(gram(W))[::-1], 0) / len(W)
    noise = max(l[r], 1e-9 * l[0])
    # Lags too faint to be among the r factors are missing from the VAR, and so it fits imperfectly.
    leak = LEAK * np.cumsum(l[:r][::-1] / noise - 1)[::-1]
    strengths = var_eigenvalues(W @ directions(W, r)) / noise - leak
    low, count, high = (max(int((strengths > MARGIN**k).cumprod().sum()), 1) for k in (2, 1, 0))
    low = min(low, static.plausible[0])
    return ShockFit(count, (low, high + (high == r < static.plausible[1])), r, strengths)


def var_eigenvalues(F: Floats) -> Floats:
    """The ordered eigenvalues of the spectrum of a VAR(1) in F, averaged over frequency."""
    past = lagged(F, 1)
    slopes = np.linalg.lstsq(past, F[1:])[0]
    errors = F[1:] - past @ slopes
    covariance = errors.T @ errors / max(len(past) - past.shape[1], 1)
    H = np.linalg.inv(np.eye(F.shape[1]) - np.exp(-1j * _FREQUENCIES)[:, None, None] * slopes[1:].T)
    return np.linalg.eigvalsh(H @ covariance @ H.conj().mT)[:, ::-1].mean(axis=0)
