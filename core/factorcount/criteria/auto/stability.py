"""Whether the count survives a small change of window."""

from collections.abc import Callable
from contextlib import suppress

from factorcount.criteria.auto.search import Fit
from factorcount.errors import NotApplicableError
from factorcount.spectrum import Panel

TRIMS = (0.05, 0.1)  # the shares of the periods left off either end
MIN_PERIODS = 40  # with fewer, a trimmed window loses real power
MAX_CELLS = 200_000  # four more fits of a larger panel would keep the user waiting


def window_counts(panel: Panel, fit: Fit, count: Callable[[Panel], int]) -> tuple[int, ...]:
    """The counts on slightly shorter windows; none unless the series share noise.

    The plausible range takes the fitted noise model as given. It cannot show that another sample
    might see a group of series as a factor where this one sees links, or the reverse.
    """
    T = len(panel)
    if fit.whitened.noise.links is None or T < MIN_PERIODS or panel.size > MAX_CELLS:
        return ()
    counts = []
    for trim in TRIMS:
        cut = round(trim * T)
        for window in (panel[cut:], panel[:-cut]):
            with suppress(NotApplicableError):
                counts.append(count(window))
    return tuple(counts)
