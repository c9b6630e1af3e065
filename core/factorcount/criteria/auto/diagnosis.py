"""What `auto` found, in numbers and in words."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from factorcount.criteria.auto.decision import Decision
from factorcount.criteria.auto.evidence import Evidence
from factorcount.criteria.auto.whitening import Whitened
from factorcount.spectrum import Floats, Panel, autocorrelations, column_squares

# These decide only what is worth saying; none of them affects the count.
_PERSISTENT, _TRENDING, _TURBULENT, _FEW_SERIES, _EXTRA_SHOWN = 0.1, 0.9, 1.5, 20, 3
_PLAIN_GAP = 2.0


@dataclass(frozen=True)
class Diagnosis:
    """The count of `auto`, how sure it is, and why.

    Attributes
    ----------
    n_factors : int
    plausible : (int, int)
        The least and the greatest count that the data do not reject.
    n_strong : int
        The first `n_strong` factors are clear: every plausible count has them.
    ceiling : int
        The largest count that could have been returned.
    findings, warnings : tuple of str
        Sentences on the factors and the noise, and reasons to distrust the count.
    edge_ratios, z_scores : tuple of float
        The evidence for at least 1, 2, ... factors: that eigenvalue of the whitened panel over the
        edge of the noise, and the test of it as a standard normal score.
    window_counts : tuple of int
        The counts without the first or last 5% or 10% of the periods, if these were tried.
    has_gap : bool
        False if the components shade into the noise, so that the count is a cut-off.
    n_significant : int
        How many components pass the test, whatever their size.
    sizes : tuple of float
        Each standardised principal component's variance, over what a panel without a gap asks.
    """

    n_factors: int
    plausible: tuple[int, int]
    n_strong: int
    ceiling: int
    findings: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    edge_ratios: tuple[float, ...] = ()
    z_scores: tuple[float, ...] = ()
    window_counts: tuple[int, ...] = ()
    has_gap: bool = True
    n_significant: int = 0
    sizes: tuple[float, ...] = ()


@dataclass(frozen=True)
class Fit:
    whitened: Whitened
    evidence: Evidence
    sizes: Floats
    decision: Decision
    residuals: Callable[[], Panel]  # of the significant principal components


def of_exact_rank(rank: int, max_factors: int | None) -> Diagnosis:
    """The diagnosis of a panel without noise."""
    ceiling = rank if max_factors is None else min(rank, max_factors)
    finding = f"The panel has no noise: its rank is exactly {rank}."
    warnings = (_capped(rank, ceiling),) if ceiling < rank else ()
    return Diagnosis(
        ceiling, (ceiling, ceiling), ceiling, ceiling, (finding,), warnings, n_significant=rank
    )


def of_fit(
    fit: Fit, max_factors: int | None, left_out: int, window_counts: tuple[int, ...]
) -> Diagnosis:
    """The diagnosis of a fit that ignored `left_out` redundant series."""
    found, most = fit.decision, len(fit.sizes)
    ceiling = most if max_factors is None else min(most, max_factors)
    low, high = (min(limit, ceiling) for limit in found.plausible)
    rho = autocorrelations(residuals := fit.residuals())
    has_gap = found.has_gap and not _graded(fit, len(rho))
    findings = [*_about_factors(found, has_gap), *_about_noise(fit.whitened, residuals, rho)]
    if left_out:
        findings.append(f"Left out {left_out} series that are constant or implied by the others.")
    warnings = [*_warnings(found, ceiling, most, rho), *_unstable(window_counts, low, high)]
    shown = slice(found.count + _EXTRA_SHOWN)
    return Diagnosis(
        n_factors=min(found.count, ceiling),
        plausible=(low, high),
        n_strong=low,
        ceiling=ceiling,
        findings=tuple(findings),
        warnings=tuple(warnings),
        edge_ratios=tuple(fit.evidence.ratio[shown].tolist()),
        z_scores=tuple(fit.evidence.z[shown].tolist()),
        window_counts=window_counts,
        has_gap=has_gap,
        n_significant=found.significant,
        sizes=tuple(fit.sizes[shown].tolist()),
    )


def _graded(fit: Fit, N: int) -> bool:
    """Whether a gap opens only because the smaller groups of series were undone as links."""
    last = fit.sizes[max(fit.decision.count - 1, 0) :][:2]
    widespread = len(fit.whitened.links) > N / 4
    return bool(fit.decision.count and widespread and last[0] < _PLAIN_GAP * last[-1])


def _about_factors(found: Decision, has_gap: bool) -> Iterator[str]:
    """The verdict on the gap comes first."""
    k, (low, high) = found.count, found.plausible
    if not found.has_gap:
        more = f" {found.significant} are significant, but only" * (found.significant > k)
        yield (
            f"This panel has no gap: its components shade into the noise.{more} {k} "
            f"{'is' if k == 1 else 'are'} large enough to count as a factor, so read the count as "
            "a cut-off by size."
        )
    elif not has_gap:
        yield (
            f"This panel has no gap: its components shade into the noise. {k} "
            f"{'stands' if k == 1 else 'stand'} out once the noise that a few series share is "
            "undone, so read the count as a cut-off between large groups of series and small ones."
        )
    elif not k:
        yield "No component stands out from the noise. A very faint factor could not be seen."
    elif low == high:
        yield f"The panel has a gap after component {k}: what follows cannot be told from noise."
    else:
        yield "The panel's gap is narrow: at least one component lies near the edge of the noise."
    parts = [f"{_are(1, low)} clear"] * (low > 0) + [f"{_are(low + 1, high)} doubtful"] * (
        high > low
    )
    if parts:
        yield "; ".join(parts).capitalize() + "."


def _are(first: int, last: int) -> str:
    if first == last:
        return f"component {first} is"
    return f"components {first} {'and' if last == first + 1 else 'to'} {last} are"


def _about_noise(noise: Whitened, residuals: Panel, rho: Floats) -> list[str]:
    said = []
    scatter = len(noise.period_scales) ** -0.5
    low, middle, high = np.quantile(rho, [0.1, 0.5, 0.9])
    if abs(middle) >= _PERSISTENT + scatter or max(-low, high) >= _PERSISTENT + 3 * scatter:
        said.append(
            f"The noise is correlated over time (typically {middle:.2f} at one lag, and {low:.2f} "
            f"to {high:.2f} for most series); the test allows for this."
        )
    if noise.links:
        said.append(
            f"{len(noise.links)} of the {len(rho)} series share noise with a few others; these "
            "links were not counted as factors."
        )
    volatility = np.sqrt(column_squares(residuals.T))
    turbulence = volatility.max() / max(np.median(volatility), np.finfo(float).eps)
    if min(turbulence, noise.period_scales.max()) >= _TURBULENT:
        said.append(
            f"The noise's volatility varies over time, up to {turbulence:.1f} times its usual "
            "level; the test gives turbulent periods less weight."
        )
    if noise.clipped:
        said.append("The noise has heavy tails; the test gives outlying values less weight.")
    return said or ["The noise shows no marked persistence, links, turbulence or heavy tails."]


def _warnings(found: Decision, ceiling: int, most: int, rho: Floats) -> Iterator[str]:
    if found.count > ceiling:
        yield _capped(found.count, ceiling)
    elif found.count == most:
        yield f"A panel of this size cannot show more factors than {most}; there may be more."
    elif found.count > found.plausible[0] and len(rho) < _FEW_SERIES:
        yield "With so few series, noise shared by some of them can pass for a marginal factor."
    if np.median(rho) >= _TRENDING:
        yield "The noise is close to a random walk, so auto in effect counted factors in changes."


def _unstable(counts: tuple[int, ...], low: int, high: int) -> Iterator[str]:
    if any(not low <= count <= high for count in counts):
        yield (
            "The count depends on the window: without up to a tenth of the periods at either end, "
            f"auto finds {', '.join(map(str, counts))}. Read the plausible range as "
            f"{min(low, *counts)} to {max(high, *counts)}."
        )


def _capped(found: int, max_factors: int) -> str:
    return f"auto finds {found}, and was held to max_factors={max_factors}."
