"""From the counts of a trial to each criterion's shares right."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from factorcount_experiments.analysis.differences import Difference
from factorcount_experiments.designs.trial import (
    ADD_ONE,
    LOCAL,
    NUDGED,
    PLANTED,
    ROLLING,
    WHOLE,
)

SHARES = {
    PLANTED: "Planted",
    NUDGED: "Nudged",
    ADD_ONE: "Add one",
    LOCAL: "Local",
    ROLLING: "Rolling",
}
TIE = 2.0  # standard errors


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Scored:
    """
    Attributes
    ----------
    table : DataFrame
        By criterion, the best first: its `count` on the whole panel; its shares right in the
        `planted`, `nudged`, `add_one`, `local` and `rolling` trials, and their `mean`; the Monte
        Carlo error of each, such as `mean_mcse`; whether it is `tied` with the best; and for
        ``auto`` the share of nudged counts that its `range` holds, and of the next windows' counts
        (`rolling_range`).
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
    transformed: str
    steps: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def draws(self) -> int:
        planted = self.replications[self.replications["trial"] == PLANTED]
        return int(planted["replication"].max()) + 1

    @property
    def trials(self) -> dict[str, str]:
        """Those that were run, with their titles. Rows in no order have no rolling windows."""
        return {kind: title for kind, title in SHARES.items() if self.table[kind].notna().any()}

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
            "transformed",
            "steps",
            "warnings",
        )
        table = self.table.astype(object).where(self.table.notna(), None)
        further = {"replications": self.draws, "criteria": table.to_dict("index")}
        return {name: getattr(self, name) for name in names} | further


def score(counts: pd.DataFrame) -> pd.DataFrame:
    """The `table` of a `Scored`, from its `replications`."""
    whole = counts[counts["trial"] == WHOLE].set_index("criterion")
    marked = _marked(counts, whole["count"])
    shares = marked.pivot_table("right", "criterion", "trial").reindex(columns=list(SHARES))
    table = pd.concat([whole["count"].astype("Int64"), shares], axis=1)
    table["mean"] = shares.mean(axis=1)
    table = table.sort_values("mean", ascending=False, kind="stable").rename_axis("criterion")
    table["range"], table["rolling_range"] = _ranges(counts, table.index)

    # The windows are not drawn at random, so they add nothing to the Monte Carlo error.
    drawn = marked[marked["trial"] != ROLLING]
    right = drawn.pivot_table("right", ["trial", "replication"], "criterion")
    trials = shares.notna().any().sum()
    errors = right.groupby("trial").sem()
    for kind, error in errors.iterrows():
        table[f"{kind}_mcse"] = error
    table["mean_mcse"] = (errors**2).sum(min_count=1) ** 0.5 / trials
    # All criteria saw the same panels, so each is compared with the best panel by panel.
    best = [table.index[0]] * len(table)
    leads = [Difference.paired(part[table.index], part[best]) for _, part in right.groupby("trial")]
    error = Difference.sum_of(leads, np.full(len(leads), 1 / trials)).error
    table["tied"] = ~(table["mean"].iloc[0] - table["mean"] > TIE * error + 1e-12)
    return table


def _marked(counts: pd.DataFrame, whole: pd.Series) -> pd.DataFrame:
    """The counts that can be judged, each with whether it is `right`."""
    kind = counts["trial"]
    change = counts["count"] - counts["criterion"].map(whole)
    since_last_window = counts.groupby(["trial", "criterion"])["count"].diff()
    right = np.select(
        [kind.isin([PLANTED, LOCAL]), kind == NUDGED, kind == ADD_ONE],
        [counts["count"] == counts["planted"], change.abs() <= 1, change == 1],
        default=since_last_window.abs() <= 1,
    )
    is_first_window = (kind == ROLLING) & (counts["replication"] == 0)
    return counts.assign(right=right.astype(float))[(kind != WHOLE) & ~is_first_window]


def _ranges(counts: pd.DataFrame, criteria: pd.Index) -> tuple[pd.Series, pd.Series]:
    """How often auto's range holds the nudged counts, and the next window's count."""
    ours = counts[counts["criterion"] == "auto"]
    whole, nudged, windows = (ours[ours["trial"] == kind] for kind in (WHOLE, NUDGED, ROLLING))
    of_nudged = of_windows = np.nan
    if whole["least"].notna().any():
        of_nudged = nudged["count"].between(*whole[["least", "greatest"]].iloc[0]).mean()
        before = windows.shift()
        of_windows = windows["count"].between(before["least"], before["greatest"]).iloc[1:].mean()
    held = pd.DataFrame({"nudged": of_nudged, "windows": of_windows}, ["auto"]).reindex(criteria)
    return held["nudged"], held["windows"]
