"""Signs that a count should not be trusted, each with what to do about it."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from factorcount.cells.axes import periods_among
from factorcount.cells.dates import is_dated
from factorcount.cells.labels import label
from factorcount.cells.spellings import spelled
from factorcount.criteria.auto import Diagnosis
from factorcount.criteria.counting import last
from factorcount.preparation.pipeline import Prepared
from factorcount.record import Kind, Note
from factorcount.spectrum import Floats, Spectrum, autocorrelations
from factorcount.words import listing, plural

_NO_NAME = re.compile(r"(?i)([tvx]|col|column|period)?[ _]?\d+")  # such as V1 or column 2


def about_the_panel(data: Prepared, factors: Floats) -> Iterator[Note | str]:
    Z = data.standardized.real
    T, N = Z.shape
    if not data.spectrum.demeaned:
        means = Z.mean(axis=0)
        if np.median(abs(means)) > min(4 / np.sqrt(T), 0.9):
            yield "The series' means are far from zero, and will pass for a factor. Demean them."
        Z = Z - means
    rho = autocorrelations(Z)
    if data.ordered is not False:
        yield from _about_time(rho, T, factors)
    if sign := _sign_of_transposition(data, float(np.median(rho))):
        yield Note(Kind.TRANSPOSED, sign=sign)
    if data.exact_rank is None and min(N, T) < 10:
        yield Note(Kind.SMALL_PANEL, N=N, T=T)


def _about_time(rho: Floats, T: int, factors: Floats) -> Iterator[str]:
    """`rho` holds the series' first autocorrelations."""
    N = len(rho)
    persistent = _has_unit_root(rho, T)
    if persistent.mean() > 1 / 3:
        yield (
            f"{persistent.sum()} of {N} series look non-stationary or nearly so (median first "
            f"autocorrelation {np.median(rho[persistent]):.2f}), which makes spurious factors. "
            'Difference them with --transform diff or logdiff (transform="diff"), or count '
            "their common trends with `factorcount trends` (estimate_trends)."
        )
    elif _has_lags(factors.real):
        yield (
            "Some factors look like lags of others, so fewer shocks drive the panel than it has "
            "factors. Count them with `factorcount shocks` (estimate_shocks)."
        )


def _has_unit_root(rho: Floats, T: int) -> np.ndarray:
    """T (rho - 1) > -14 is where Dickey and Fuller's test cannot reject one at 5%."""
    return rho > np.clip(1 - 14 / T, 0.6, 0.95)


def about_levels(data: Prepared, common: Floats, n_trends: int) -> Iterator[str]:
    X = data.X - data.X.mean(axis=0)
    T, N = X.shape
    l = data.spectrum.eigenvalues
    noise_wanders = _has_unit_root(autocorrelations(X - common), T)
    if noise_wanders.mean() > 1 / 3:
        yield (
            f"{noise_wanders.sum()} of {N} series have a trend of their own, beside "
            f"{plural(n_trends, 'common trend')}. Such series make spurious factors: the first "
            f"three principal components explain {l[:3].sum() / l.sum():.0%} of the levels, as "
            "they would of unrelated random walks. Distrust ipc1 to ipc3, barigozzi_trapani and "
            "zhang_robinson_yao, which assume stationary noise."
        )
    elif not n_trends and _has_unit_root(autocorrelations(X), T).mean() < 0.1:
        yield "The series look stationary. Give them in levels, or count their factors or shocks."


def _has_lags(F: Floats) -> bool:
    """Whether the factors' past all but fixes a combination of them that is not just persistent."""
    T, k = F.shape
    if k < 2 or 10 * k > T:
        return False
    now, before = (np.linalg.qr(part - part.mean(axis=0))[0] for part in (F[1:], F[:-1]))
    directions, canonical_correlations, _ = np.linalg.svd(now.T @ before)
    left_by_all_lags = 1 - canonical_correlations**2
    left_by_own_lag = 1 - autocorrelations(now @ directions) ** 2
    is_a_lag = (left_by_all_lags < 0.25) & (left_by_all_lags < left_by_own_lag / 3)
    return bool(is_a_lag.any())


def _sign_of_transposition(data: Prepared, rho: float) -> Note | None:
    """Why each row may be a series, if anything says so. `rho` is the usual autocorrelation."""
    Z = data.standardized.real
    T, N = Z.shape
    if is_dated(data.periods) or spelled(label(data.periods[0])):
        return None
    is_numbered = isinstance(data.series, pd.RangeIndex) and data.series.start == 0
    if not is_numbered and (is_dated(data.series) or periods_among(data.series).any()):
        return Note(Kind.SIGN_DATES)
    if not all(_NO_NAME.fullmatch(label(name)) for name in data.series[:9]):
        return None  # somebody gave the columns names, and not the rows
    if N >= 4 * T:
        return Note(Kind.SIGN_WIDE, N=N, T=T)
    if min(N, T) >= 10 and rho < 0.3 and _is_smooth_along_rows(Z):
        return Note(Kind.SIGN_SMOOTH)
    return None


def _is_smooth_along_rows(Z: Floats) -> bool:
    rows = Z[:: len(Z) // 200 + 1]
    rows = rows - rows.mean(axis=1, keepdims=True)
    if np.median(autocorrelations(rows.T)) <= 0.7:
        return False
    # Loadings can be smooth too, as along a yield curve; the noise then is not.
    loadings = np.linalg.svd(rows, full_matrices=False)[2][:4]
    noise = rows - rows @ loadings.T @ loadings
    return bool(np.median(autocorrelations(noise.T)) > 0.4)


def about_the_cap(
    counts: dict[str, int], method: str, cap: int, data: Prepared, is_capped: bool
) -> Iterator[Note]:
    """`is_capped` says whether the cap applied to the method, as it does to the other criteria."""
    at_cap = [name for name in counts if counts[name] == cap and (is_capped or name != method)]
    advice = Note(Kind.ADD_DATA if cap >= data.spectrum.size - 2 else Kind.RAISE_THE_CAP)
    if method in at_cap:
        yield Note(Kind.AT_THE_CAP, cap=cap, advice=advice)
    elif 2 * len(at_cap) >= len(counts):
        yield Note(Kind.OTHERS_AT_THE_CAP, cap=cap, labels=at_cap, advice=advice)


def beyond_the_cap(
    counts: dict[str, int], cap: int, spectrum: Spectrum, diagnosis: Diagnosis | None
) -> Iterator[str]:
    """With more factors than its cap, a criterion may answer anything below it, even 0."""
    seen = diagnosis.n_strong if diagnosis else _last_plain_gap(spectrum)
    low = [name for name, count in counts.items() if count < cap and name != "auto"]
    if seen > cap and low:
        yield (
            f"The panel seems to have {seen} factors or more, and max_factors is {cap}. If it has, "
            f"the counts below that cap ({listing(low, 3)}) say nothing. To compare them, raise "
            f"--max-factors (max_factors=) above {seen}."
        )


def _last_plain_gap(spectrum: Spectrum) -> int:
    """The last j whose eigenvalue is far above both the next and the edge of the noise after it."""
    N = spectrum.N
    dof = spectrum.dof
    j = np.arange(1, spectrum.size * 2 // 3 + 1)
    eigenvalue = spectrum.eigenvalues[j - 1]
    following = spectrum.eigenvalues[j]
    noise_variance = spectrum.tails[j] / (N - j) / (1 - j / dof)
    edge = noise_variance * (1 + ((N - j) / (dof - j)) ** 0.5) ** 2
    is_followed_by_noise = following > 1e-9 * spectrum.eigenvalues[0]  # and not by exact zeros
    return int(
        last((eigenvalue > 1.5 * following) & (eigenvalue > 2 * edge) & is_followed_by_noise)
    )
