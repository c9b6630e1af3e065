"""Which published numbers our simulations agree with."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from factorcount.limits import DEFAULT_MAX_FACTORS
from factorcount_experiments import published
from factorcount_experiments.analysis.run import Run
from factorcount_experiments.config.record import CELL
from factorcount_experiments.store.layout import COLUMNS, SUMMARY

PUBLISHED_REPLICATIONS = 1000
STANDARD_ERRORS = 4
KEY = [*CELL, "estimator"]

# Half of the last printed digit.
_NOISE_ROUNDING = 5e-6
_COUNT_ROUNDING = 5e-3


def as_published(results: Run, *, demean: bool = False) -> bool:
    """Whether a run changed nothing about its models and estimators that the tables depend on."""
    settings = results.settings
    entries = [settings.model, settings.estimators]
    return (
        settings.demean == demean
        and settings.standardize is not True
        and settings.max_factors in (None, DEFAULT_MAX_FACTORS)
        and not settings.model_settings
        and not any(isinstance(e, dict) for entry in entries for e in np.atleast_1d(entry))
    )


def paper_rows(runs: Iterable[Run]) -> pd.DataFrame:
    """The summary rows of the paper's own cells, in its order. `run` is their folder."""
    noise = _published_noise()
    counts = _published_counts()
    printed = noise.assign(model=noise["model"].str.removesuffix("_tabulated"))
    cells = pd.concat([printed, noise, counts])[CELL].drop_duplicates()
    summaries = [run.summary.assign(run=run.name) for run in runs if as_published(run)]
    if not summaries:
        return pd.DataFrame(columns=[*COLUMNS[SUMMARY], "run"])
    return cells.merge(pd.concat(summaries).query("replications > 0"), on=CELL)


def compare_noise(rows: pd.DataFrame) -> pd.DataFrame:
    """The appendix's log10 MAEs beside ours. It gives no errors, so ours stand in for them."""
    both = _published_noise().merge(rows[rows["metric"] == "log10_mae"], on=KEY)
    theirs = both["mcse"] * (both["replications"] / PUBLISHED_REPLICATIONS) ** 0.5
    return _judged(both, theirs, _NOISE_ROUNDING)


def compare_counts(rows: pd.DataFrame) -> pd.DataFrame:
    """The factor tables' means beside ours, with their PC* columns read as `_tabulated`."""
    both = _published_counts().merge(rows[rows["metric"] == "mean"], on=KEY)
    return _judged(both, both["sd"] / PUBLISHED_REPLICATIONS**0.5, _COUNT_ROUNDING)


def published_numbers() -> int:
    return len(_published_noise()) + len(_published_counts())


def _judged(both: pd.DataFrame, their_error: pd.Series, rounding: float) -> pd.DataFrame:
    gap = both["value"] - both["published"]
    allowed = STANDARD_ERRORS * (both["mcse"] ** 2 + their_error**2) ** 0.5 + rounding
    # The last term only keeps a gap of exactly `rounding` from failing in binary arithmetic.
    return both.assign(gap=gap, agrees=gap.abs() <= allowed + 1e-12)


def _published_noise() -> pd.DataFrame:
    table = published.table("noise_log10_mae").rename(columns={"log10_mae": "published"})
    return table.assign(model="model" + table["model"].astype(str) + "_tabulated")


def _published_counts() -> pd.DataFrame:
    table = published.table("factor_counts").rename(columns={"mean": "published"})
    names = table.pop("criterion").str.replace(r"(pc_star_p\d)", r"\1_tabulated", regex=True)
    return table.assign(model="model" + table["model"].astype(str), estimator=names)
