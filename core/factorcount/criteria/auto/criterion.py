"""The entry points: the count alone, or with its diagnosis."""

from factorcount.criteria.auto.degenerate import reduce_panel
from factorcount.criteria.auto.diagnosis import Diagnosis
from factorcount.criteria.auto.search import ceiling_for, search
from factorcount.errors import NotApplicableError
from factorcount.registry import CRITERIA
from factorcount.spectrum import Panel, as_floating


@CRITERIA.register(
    source="this project",
    assumes="noise that is correlated only over time or among a few series at a time",
    scale_free=True,
    slow=True,
)
def auto(panel: Panel, max_factors: int | None = None, *, demeaned: bool = True) -> int:
    """Count the eigenvalues that stand above the noise once the panel is whitened."""
    return diagnose(panel, max_factors, demeaned=demeaned).n_factors


def diagnose(panel: Panel, max_factors: int | None = None, *, demeaned: bool = True) -> Diagnosis:
    """The count of `auto`, with a plausible range and an explanation."""
    reduced = reduce_panel(as_floating(panel), demeaned)
    N = reduced.panel.shape[1]
    if reduced.exact_rank is not None:
        k = strong = ceiling = reduced.exact_rank
    elif min(N, reduced.dof) < 3:
        raise NotApplicableError("auto needs at least 3 distinct series and 3 free periods.")
    else:
        k = strong = search(reduced.panel, reduced.dof, demeaned).n_factors
        ceiling = ceiling_for(N, reduced.dof)
    if max_factors is not None:
        k, ceiling = min(k, max_factors), min(ceiling, max_factors)
    strong = min(k, strong)
    return Diagnosis(k, (strong, min(k + 1, ceiling)), strong, ceiling)
