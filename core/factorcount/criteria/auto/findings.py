"""What `auto` found, in words. Nothing here affects the count."""

from collections.abc import Iterator

import numpy as np

from factorcount.criteria.auto.constants import FALSE_LINKS, GAP
from factorcount.criteria.auto.fitting import Fit
from factorcount.criteria.auto.measures import Tested
from factorcount.criteria.auto.shape import few_rows_of

# What is worth saying.
_PERSISTENT = 0.1
_TRENDING = 0.9
_TURBULENT = 1.5
_FEW_SERIES = 20
_THEIR_SHARE = 0.8  # of a component's sum of squares

_NO_GAP = "This panel has no gap: its components shade into the noise."


def shown_by(fit: Fit) -> Tested:
    """That of the whitened panel in which the factors show."""
    return fit.measures.linked if fit.whitened.links else fit.measures.unlinked


def has_gap(fit: Fit) -> bool:
    """Whether a far weaker component follows the factors, or noise that is close to white."""
    k, measures = fit.decision.count, fit.measures
    is_plain = not measures.has_items and measures.dependence <= 1
    if k == shown_by(fit).significant and (is_plain or k == 0):
        return True
    # Noise that two series share reaches a strength of 1, and ends nothing.
    return k > 0 and any(
        own.drop[k - 1] > GAP and (is_plain or own.strength[k - 1] > 1)
        for own in (measures.linked.evidence, measures.unlinked.evidence)
    )


def about_factors(fit: Fit, left_out_groups: bool) -> Iterator[str]:
    """The verdict on the gap, and then which components are clear."""
    yield _verdict(fit, left_out_groups)
    low, high = fit.decision.plausible
    parts = []
    if low > 0:
        parts.append(f"{_are(1, low)} clear")
    if high > low:
        parts.append(f"{_are(low + 1, high)} doubtful")
    if parts:
        yield "; ".join(parts).capitalize() + "."


def _verdict(fit: Fit, left_out_groups: bool) -> str:
    k = fit.decision.count
    low, high = fit.decision.plausible
    significant = shown_by(fit).significant
    if left_out_groups:
        after = f"The components after number {k}" if k else "The leading components"
        return f"{after} seem to be groups of series, and are not counted as factors."
    if not has_gap(fit):
        more = f" {significant} are significant, but only" if significant > k else ""
        return (
            f"{_NO_GAP}{more} {k} {'is' if k == 1 else 'are'} large enough to count as a factor. "
            "Such a panel has no true count, so read this one as a cut-off."
        )
    if k == 0:
        return "No component stands out from the noise. A very faint factor could not be seen."
    if low < high:
        return "The panel's gap is not sharp: at least one component may be a factor or noise."
    if significant > k:
        return f"The panel has a gap after component {k}: what follows is far smaller."
    return f"The panel has a gap after component {k}: what follows cannot be told from noise."


def _are(first: int, last: int) -> str:
    if first == last:
        return f"component {first} is"
    return f"components {first} {'and' if last == first + 1 else 'to'} {last} are"


def about_noise(fit: Fit, n_groups: int, group_size: int) -> list[str]:
    ordered = fit.reduced.ordered
    said: list[str] = []
    if ordered:
        said += _about_persistence(fit)
    if n_groups:
        groups = f"about {n_groups} groups" if n_groups > 1 else "one group"
        said.append(
            f"The series share noise in {groups} of some {group_size} series. A factor grows with "
            "the panel, and such a group does not."
        )
    elif len(fit.whitened.links) > FALSE_LINKS * fit.measures.N:  # fewer may be chance
        said.append(
            f"{len(fit.whitened.links)} of the {fit.reduced.panel.shape[1]} series share noise "
            "with a few others; these links were not counted as factors."
        )
    said += _about_turbulence(fit)
    if fit.whitened.clipped:
        said.append("The noise has heavy tails; the test gives outlying values less weight.")
    if ordered:
        return said or ["The noise shows no marked persistence, links, turbulence or heavy tails."]
    said = said or ["The noise shows no marked links or heavy tails."]
    return [*said, "The rows were taken to have no order, so shuffling them changes nothing."]


def _about_persistence(fit: Fit) -> Iterator[str]:
    scatter = len(fit.reduced.panel) ** -0.5
    low, middle, high = np.quantile(fit.residuals.autocorrelations, [0.1, 0.5, 0.9])
    if abs(middle) >= _PERSISTENT + scatter or max(-low, high) >= _PERSISTENT + 3 * scatter:
        yield (
            f"The noise is correlated over time (typically {middle:.2f} at one lag, and {low:.2f} "
            f"to {high:.2f} for most series); the test allows for this."
        )


def _about_turbulence(fit: Fit) -> Iterator[str]:
    scales = fit.residuals.row_lengths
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


def warnings(fit: Fit, ceiling: int) -> Iterator[str]:
    decision = fit.decision
    low = decision.plausible[0]
    most = len(fit.measures.sizes)
    if decision.count > ceiling:
        yield capped(decision.count, ceiling)
    elif decision.count == most:
        yield f"A panel of this size cannot show more factors than {most}; there may be more."
    elif decision.count > low and fit.reduced.panel.shape[1] < _FEW_SERIES:
        yield "With so few series, noise shared by some of them can pass for a marginal factor."
    if fit.reduced.ordered and np.median(fit.residuals.autocorrelations) >= _TRENDING:
        yield "The noise is close to a random walk, so auto in effect counted factors in changes."
    for j, places in few_rows_of(fit.measures.shapes.paths, _THEIR_SHARE).items():
        rows = sorted((fit.reduced.rows[places] + 1).tolist())
        fate = "so it is doubtful" if j < decision.count else "and it is not counted"
        if j <= decision.plausible[1]:
            yield f"{_rows(rows)} most of component {j + 1}, {fate}."


def _rows(rows: list[int]) -> str:
    if len(rows) == 1:
        return f"One row alone (number {rows[0]}) makes"
    count = "Two" if len(rows) == 2 else "Three"
    return f"{count} rows alone (numbers {', '.join(map(str, rows[:-1]))} and {rows[-1]}) make"


def capped(count: int, max_factors: int) -> str:
    return f"auto finds {count}, and was held to max_factors={max_factors}."
