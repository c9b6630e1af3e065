"""What `auto` found, in words. Nothing here affects the count."""

from collections.abc import Iterator

import numpy as np

from factorcount.criteria.auto.decision import Decision
from factorcount.criteria.auto.fitting import Fit
from factorcount.spectrum import column_squares

# What is worth saying.
_PERSISTENT = 0.1
_TRENDING = 0.9
_TURBULENT = 1.5
_FEW_SERIES = 20

_NO_GAP = "This panel has no gap: its components shade into the noise."


def about_factors(found: Decision, fit: Fit) -> Iterator[str]:
    """The verdict on the gap, and then which components are clear."""
    yield _verdict(found, fit)
    low, high = found.plausible
    parts = []
    if low > 0:
        parts.append(f"{_are(1, low)} clear")
    if high > low:
        parts.append(f"{_are(low + 1, high)} doubtful")
    if parts:
        yield "; ".join(parts).capitalize() + "."


def _verdict(found: Decision, fit: Fit) -> str:
    k = found.count
    low, high = found.plausible
    if k > fit.linked_count:
        return (
            f"The count is {k} if each sizeable group of series that move together is a factor, "
            f"and {fit.linked_count} if what such a group shares is noise."
        )
    if not found.has_gap and fit.components.test_ends_clearly and fit.whitened.links:
        return (
            f"{_NO_GAP} {k} {'stands' if k == 1 else 'stand'} out once the noise that a few series "
            "share is undone, so read the count as a cut-off between large groups of series and "
            "small ones."
        )
    if not found.has_gap and fit.components.test_ends_clearly:
        return f"{_NO_GAP} {k} are significant, but many of them are small."
    if not found.has_gap:
        more = f" {found.significant} are significant, but only" if found.significant > k else ""
        return (
            f"{_NO_GAP}{more} {k} {'is' if k == 1 else 'are'} large enough to count as a factor, "
            "so read the count as a cut-off by size."
        )
    if k == 0:
        return "No component stands out from the noise. A very faint factor could not be seen."
    if low < high:
        return "The panel's gap is not sharp: at least one component may be a factor or noise."
    if found.significant > k:
        return f"The panel has a gap after component {k}: what follows is far smaller."
    return f"The panel has a gap after component {k}: what follows cannot be told from noise."


def _are(first: int, last: int) -> str:
    if first == last:
        return f"component {first} is"
    return f"components {first} {'and' if last == first + 1 else 'to'} {last} are"


def about_noise(fit: Fit) -> list[str]:
    ordered = fit.reduced.ordered
    said: list[str] = []
    if ordered:
        said += _about_persistence(fit)
    if fit.whitened.links and fit.decision.count == fit.linked_count:
        said.append(
            f"{len(fit.whitened.links)} of the {fit.residuals.shape[1]} series share noise with a "
            "few others; these links were not counted as factors."
        )
    said += _about_turbulence(fit)
    if fit.whitened.clipped:
        said.append("The noise has heavy tails; the test gives outlying values less weight.")
    if ordered:
        return said or ["The noise shows no marked persistence, links, turbulence or heavy tails."]
    said = said or ["The noise shows no marked links or heavy tails."]
    return [*said, "The rows were taken to have no order, so shuffling them changes nothing."]


def _about_persistence(fit: Fit) -> Iterator[str]:
    scatter = len(fit.residuals) ** -0.5
    low, middle, high = np.quantile(fit.residual_autocorrelations, [0.1, 0.5, 0.9])
    if abs(middle) >= _PERSISTENT + scatter or max(-low, high) >= _PERSISTENT + 3 * scatter:
        yield (
            f"The noise is correlated over time (typically {middle:.2f} at one lag, and {low:.2f} "
            f"to {high:.2f} for most series); the test allows for this."
        )


def _about_turbulence(fit: Fit) -> Iterator[str]:
    scales = np.sqrt(column_squares(fit.residuals.T))
    peak = scales.max() / max(np.median(scales), np.finfo(float).eps)
    if min(peak, fit.whitened.period_scales.max()) < _TURBULENT:
        return
    if fit.reduced.ordered:
        yield (
            f"The noise's volatility varies over time, up to {peak:.1f} times its usual level; "
            "the test gives turbulent periods less weight."
        )
    else:
        yield f"Some rows are up to {peak:.1f} times as noisy as most, and get less weight."


def warnings(fit: Fit, ceiling: int, window_counts: tuple[int, ...]) -> Iterator[str]:
    found = fit.decision
    low, high = found.plausible
    most = len(fit.components.sizes)
    if found.count > ceiling:
        yield capped(found.count, ceiling)
    elif found.count == most:
        yield f"A panel of this size cannot show more factors than {most}; there may be more."
    elif found.count > low and fit.residuals.shape[1] < _FEW_SERIES:
        yield "With so few series, noise shared by some of them can pass for a marginal factor."
    if fit.reduced.ordered and np.median(fit.residual_autocorrelations) >= _TRENDING:
        yield "The noise is close to a random walk, so auto in effect counted factors in changes."
    for component, rows in fit.few_rows.items():
        yield f"{_rows(rows)} most of component {component}, so it is doubtful and not counted."
    if any(not min(low, ceiling) <= count <= high for count in window_counts):
        yield (
            "The count depends on the window: without up to a tenth of the periods at either end, "
            f"auto finds {', '.join(map(str, window_counts))}. The plausible range holds these."
        )


def _rows(rows: list[int]) -> str:
    if len(rows) == 1:
        return f"One row alone (number {rows[0]}) makes"
    count = "Two" if len(rows) == 2 else "Three"
    return f"{count} rows alone (numbers {', '.join(map(str, rows[:-1]))} and {rows[-1]}) make"


def capped(found: int, max_factors: int) -> str:
    return f"auto finds {found}, and was held to max_factors={max_factors}."
