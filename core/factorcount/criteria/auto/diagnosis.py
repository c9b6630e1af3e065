"""What `auto` found, in numbers and in words."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from factorcount.criteria.auto.edge import Scores
from factorcount.criteria.auto.search import CLEAR, Fit
from factorcount.criteria.auto.whitening import NoiseModel

# These decide only what is worth saying; none of them affects the count.
_PERSISTENT = 0.1
_TRENDING = 0.9
_TURBULENT = 1.5
_WIDE_NOISE = 1.25
_FEW_SERIES = 20
_EXTRA_SHOWN = 3


@dataclass(frozen=True)
class Diagnosis:
    """The count of `auto`, how sure it is, and why.

    Attributes
    ----------
    n_factors : int
    plausible : (int, int)
        The least and the greatest count that the data do not reject.
    n_strong : int
        The first `n_strong` factors stand far above the noise, and the others are marginal.
    ceiling : int
        The largest count that could have been returned.
    findings, warnings : tuple of str
        Sentences on the factors and the noise, and reasons to distrust the count.
    edge_ratios, z_scores : tuple of float
        For each factor and the next few components: its eigenvalue in the whitened panel over the
        edge of the noise, and the test of that as a standard normal score.
    window_counts : tuple of int
        The counts without the first or last 5% or 10% of the periods, if these were tried.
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


def of_exact_rank(rank: int, max_factors: int | None) -> Diagnosis:
    """The diagnosis of a panel without noise."""
    ceiling = rank if max_factors is None else min(rank, max_factors)
    finding = f"The panel has no noise: its rank is exactly {rank}."
    warnings = (_capped(rank, ceiling),) if ceiling < rank else ()
    return Diagnosis(ceiling, (ceiling, ceiling), ceiling, ceiling, (finding,), warnings)


def of_fit(
    fit: Fit, max_factors: int | None, left_out: int, window_counts: tuple[int, ...]
) -> Diagnosis:
    """The diagnosis of a fit that ignored `left_out` redundant series."""
    scores, found = fit.scores, fit.scores.count()
    ceiling = len(scores.z) if max_factors is None else min(len(scores.z), max_factors)
    strong = int(max(np.flatnonzero(scores.z[:found] > CLEAR), default=-1)) + 1
    low, high = (min(limit, ceiling) for limit in scores.plausible())
    findings = [*_about_factors(scores, found, strong), *_about_noise(fit.whitened.noise)]
    if left_out:
        findings.append(f"Left out {left_out} series that are constant or implied by the others.")
    shown = slice(found + _EXTRA_SHOWN)
    return Diagnosis(
        n_factors=min(found, ceiling),
        plausible=(low, high),
        n_strong=min(strong, ceiling),
        ceiling=ceiling,
        findings=tuple(findings),
        warnings=(*_warnings(fit, found, strong, ceiling), *_unstable(window_counts, low, high)),
        edge_ratios=tuple(scores.ratio[shown].tolist()),
        z_scores=tuple(scores.z[shown].tolist()),
        window_counts=window_counts,
    )


def _about_factors(scores: Scores, found: int, strong: int) -> Iterator[str]:
    ratio = scores.ratio
    if not found:
        yield "No component stands out from the noise. A very faint factor could not be seen."
        return
    edge = "the noise's edge (about the most that a component of pure noise reaches)"
    if strong:
        yield (
            f"{_factors_are(1, strong)} strong: factor {strong} stands at "
            f"{ratio[strong - 1]:.1f} times {edge}."
        )
    if strong < found:
        yield (
            f"{_factors_are(strong + 1, found)} marginal: factor {found} stands at "
            f"{ratio[found - 1]:.2f} times {'that level' if strong else edge}, "
            "and another sample may not show it."
        )
    if found < len(ratio):
        yield f"Component {found + 1}, at {ratio[found]:.2f} times that level, counts as noise."


def _factors_are(first: int, last: int) -> str:
    if first == last:
        return f"Factor {first} is"
    return f"Factors {first} {'and' if last == first + 1 else 'to'} {last} are"


def _about_noise(noise: NoiseModel) -> list[str]:
    said = []
    low, middle, high = np.quantile(noise.autocorrelations, [0.1, 0.5, 0.9])
    if max(-low, high) >= _PERSISTENT:
        spread = f", and {low:.2f} to {high:.2f} for most series" * bool(high - low >= _PERSISTENT)
        said.append(
            f"The noise is correlated over time (typically {middle:.2f} at one lag{spread}); "
            "this was filtered out."
        )
    if noise.links:
        said.append(
            f"{noise.links.linked} of the {len(noise.series_scales)} series share noise with a few "
            "others; these links were not counted as factors."
        )
    turbulence = noise.period_scales.max() / np.median(noise.period_scales)
    if turbulence >= _TURBULENT:
        said.append(
            f"The noise's volatility varies over time, up to {turbulence:.1f} times its usual "
            "level; turbulent periods were given less weight."
        )
    if noise.clipped_share:
        said.append("The noise has heavy tails; outlying values were given less weight.")
    return said or ["The noise shows no marked persistence, links, turbulence or heavy tails."]


def _warnings(fit: Fit, found: int, strong: int, ceiling: int) -> Iterator[str]:
    scores, noise = fit.scores, fit.whitened.noise
    if found > ceiling:
        yield _capped(found, ceiling)
    elif found == len(scores.z):
        yield f"A panel of this size cannot show more factors than {found}; there may be more."
    elif scores.widening[found] >= _WIDE_NOISE and scores.doubt[found] > 0.9:
        advice = f" The count of strong factors, {strong}, is the safer one." * (0 < strong < found)
        yield (
            "What the factors leave is still correlated across series, so they shade into the "
            f"noise and the count may change with the sample.{advice}"
        )
    elif found > strong and len(noise.series_scales) < _FEW_SERIES:
        yield "With so few series, noise shared by some of them can pass for a marginal factor."
    if np.median(noise.autocorrelations) >= _TRENDING:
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
