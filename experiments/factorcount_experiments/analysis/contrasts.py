"""Where on a board one criterion leads another: by family, and by kind of design."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from factorcount_experiments.analysis.differences import Difference
from factorcount_experiments.config.catalogue import Keys
from factorcount_experiments.config.record import CellKey, RunRecord

Successes = Mapping[CellKey, pd.DataFrame]  # 1 for a right count, by replication and criterion

ALL = "All designs"
_SMALL = 30  # series or periods
_FEW_ERRORS = 2  # by which a lead is clear


class Contrast(NamedTuple):
    designs: str
    cells: int
    rate: float
    rival: str
    rival_rate: float
    lead: Difference

    @property
    def outcome(self) -> str:
        if not abs(self.lead.value) > _FEW_ERRORS * self.lead.null_error:
            return "level"
        return "ahead" if self.lead.value > 0 else "behind"


def groups_of(record: RunRecord) -> dict[str, list[CellKey]]:
    """All the cells, then each family's, then each trait's. A cell may have several traits."""
    by_family = defaultdict(list)
    by_trait = defaultdict(list)
    for key, cell in record.cells.items():
        by_family[cell.family].append(key)
        for trait in _traits(record.models[key[0]], *key[2:]):
            by_trait[trait].append(key)
    return {ALL: list(record.cells)} | by_family | dict(sorted(by_trait.items()))


def _traits(model: Keys, N: int, T: int) -> Iterator[str]:
    def has(*keys: str) -> bool:
        return any(model.get(key) for key in keys)

    def exceeds(limit: float, *keys: str) -> bool:
        return any((model.get(key) or 0) > limit for key in keys)

    has_bulk = len(model.get("bulk") or ()) > 1
    is_mixed = has_bulk and has("rotate")
    noise = {
        "Serially correlated noise": has("rho", "ar", "ar_max", "walk_share"),
        "Cross-correlated noise": is_mixed
        or has("beta", "layout", "neighbour_correlation", "block_correlation", "group_sizes"),
        "Uneven noise": (has_bulk and not is_mixed)
        or model.get("variance", "constant") != "constant"
        or has("scale_spread")
        or exceeds(1, "series_spread", "period_spread", "unit_spread"),
    }
    yield from (trait for trait, holds in noise.items() if holds)
    if not any(noise.values()) and model["kind"] != "recipe":  # a recipe draws its own traits
        yield "White noise"
    noise_per_factor = model.get("theta", 0) / (
        1 if has("theta_per_factor") else model.get("factors") or 1
    )
    if has("signal") or model.get("last_variance", 1) < 1 or noise_per_factor >= 2:
        yield "Weak factors"
    if min(N, T) <= _SMALL:
        yield "Small panels"


def contrasts(
    record: RunRecord,
    right: Successes,
    groups: Mapping[str, list[CellKey]],
    name: str,
    rivals: Sequence[str],
) -> Iterator[Contrast]:
    """`name` against the strongest of the `rivals` in each group, weighed as the board weighs."""
    sizes = Counter(cell.family for cell in record.cells.values())
    by_families = record.settings.weigh == "families"
    for title, keys in groups.items():
        weights = np.array([1 / sizes[record.cells[k].family] if by_families else 1 for k in keys])
        weights = weights / weights.sum()
        rates = weights @ pd.DataFrame([right[key].mean() for key in keys])
        rival = str(rates[list(rivals)].idxmax())
        parts = [
            Difference.paired(right[key][rival], right[key][name], record.cells[key].stream)
            for key in keys
        ]
        lead = Difference.sum_of(parts, weights)
        yield Contrast(title, len(keys), rates[name], rival, rates[rival], lead)
