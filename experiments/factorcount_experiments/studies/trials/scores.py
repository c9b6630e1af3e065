"""From the counts of a trial to each criterion's shares right."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from factorcount_experiments.studies.trials.tasks import ADD_ONE, NUDGED, PLANTED, WHOLE

SHARES = {PLANTED: "Planted", NUDGED: "Nudged", ADD_ONE: "Add one"}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Scored:
    """
    Attributes
    ----------
    table : DataFrame
        By criterion, the best first: its `count` on the whole panel; its shares right in the
        `planted`, `nudged` and `add_one` trials, and their `mean`; and for ``auto`` the share of
        nudged counts that its `range` holds.
    replications : DataFrame
        Every count of every trial.
    plausible : (int, int) or None
        The range of ``auto`` on the whole panel.
    """

    table: pd.DataFrame
    replications: pd.DataFrame
    question: str
    method: str
    plausible: tuple[int, int] | None
    N: int
    T: int
    max_factors: int
    seed: int
    steps: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def draws(self) -> int:
        return int(self.replications["replication"].max()) + 1

    def to_dict(self) -> dict[str, Any]:
        """Plain values, ready for JSON."""
        names = (
            "question",
            "method",
            "plausible",
            "N",
            "T",
            "max_factors",
            "seed",
            "steps",
            "warnings",
        )
        table = self.table.astype(object).where(self.table.notna(), None)
        own = {"replications": self.draws, "criteria": table.to_dict("index")}
        return {name: getattr(self, name) for name in names} | own


def score(counts: pd.DataFrame, plausible: tuple[int, int] | None) -> pd.DataFrame:
    whole = counts[counts["trial"] == WHOLE].set_index("criterion")["count"]
    change = counts["count"] - counts["criterion"].map(whole)
    right = np.select(
        [counts["trial"] == PLANTED, counts["trial"] == NUDGED],
        [counts["count"] == counts["planted"], change.abs() <= 1],
        change == 1,
    )
    shares = counts.assign(right=right).pivot_table("right", "criterion", "trial")[list(SHARES)]
    table = pd.concat([whole.astype("Int64"), shares], axis=1).assign(mean=shares.mean(axis=1))
    table["range"] = np.nan
    if plausible:
        nudged = counts["count"][(counts["criterion"] == "auto") & (counts["trial"] == NUDGED)]
        table.loc["auto", "range"] = nudged.between(*plausible).mean()
    return table.sort_values("mean", ascending=False, kind="stable").rename_axis("criterion")
