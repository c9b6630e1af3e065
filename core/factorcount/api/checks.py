"""Signs that a count should not be trusted, each with what to do about it."""

from collections.abc import Iterator

import numpy as np

from factorcount.preparation.pipeline import Prepared
from factorcount.reading.record import listing
from factorcount.reading.tabular.dates import is_dated
from factorcount.reading.tabular.labels import label
from factorcount.reading.tabular.spellings import spelled
from factorcount.reading.tabular.wide import dated_columns
from factorcount.spectrum import Floats


def about_the_panel(data: Prepared) -> Iterator[str]:
    Z = data.standardized.real
    T, N = Z.shape
    if not data.spectrum.demeaned:
        means = Z.mean(axis=0)
        if np.median(abs(means)) > min(4 / np.sqrt(T), 0.9):
            yield "The series' means are far from zero, and will pass for a factor. Demean them."
        Z = Z - means
    rho = _autocorrelations(Z)
    # T (rho - 1) > -14 is where Dickey and Fuller's test cannot reject a unit root at 5%.
    persistent = rho > np.clip(1 - 14 / T, 0.6, 0.95)
    if persistent.mean() > 1 / 3:
        yield (
            f"{persistent.sum()} of {N} series look non-stationary or nearly so (median first "
            f"autocorrelation {np.median(rho[persistent]):.2f}), which makes spurious factors. "
            'Difference them with --transform diff or logdiff (transform="diff").'
        )
    if sign := _sign_of_transposition(data, float(np.median(rho))):
        yield (
            f"The panel may be transposed: {sign}. Rows must be periods and columns series; if "
            "they are not, pass X.T or give --transpose."
        )
    if data.exact_rank is None and min(N, T) < 10:
        yield (
            f"With {N} series and {T} periods the panel is small for criteria that assume many of "
            "both. Take the count as a rough guide, or add data."
        )


def _autocorrelations(Z: Floats) -> Floats:
    """1 - half von Neumann's ratio, for each column: near 1 for a trend, however short."""
    squares = np.einsum("ij,ij->j", Z, Z)
    products = np.einsum("ij,ij->j", Z[1:], Z[:-1]) + (Z[0] ** 2 + Z[-1] ** 2) / 2
    return products / np.maximum(squares, np.finfo(float).tiny)


def _sign_of_transposition(data: Prepared, rho: float) -> str | None:
    Z = data.standardized.real
    T, N = Z.shape
    if is_dated(data.periods) or spelled(label(data.periods[0])):
        return None
    if is_dated(data.series) or dated_columns(data.series).any():
        return "its columns are labelled with dates"
    if N >= 4 * T:
        return f"it has {N:,} series and only {T:,} periods"
    if min(N, T) >= 10 and rho < 0.3:
        rows = Z[:: T // 200 + 1]
        rows = rows - rows.mean(axis=1, keepdims=True)
        if np.median(_autocorrelations(rows.T)) > 0.7:
            return "its values move smoothly along the rows, and not down the columns"
    return None


def about_the_cap(
    counts: dict[str, int], method: str, cap: int, size: int, *, capped: bool
) -> Iterator[str]:
    """`capped` says whether the cap applied to the method, as it does to the other criteria."""
    at_cap = [name for name, count in counts.items() if count == cap and (capped or name != method)]
    advice = (
        "Raise --max-factors (max_factors=). If a count keeps rising with it, distrust that "
        "criterion: the noise is correlated or uneven, or the series need differencing."
        if cap < size - 2
        else "The panel is too small to look for more: add series or periods."
    )
    if method in at_cap:
        yield f"The count sits at max_factors = {cap}, so there may be more factors. {advice}"
    elif 2 * len(at_cap) >= len(counts):
        yield f"Other counts sit at max_factors = {cap} ({listing(at_cap, 3)}). {advice}"
