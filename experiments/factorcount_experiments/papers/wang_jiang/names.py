"""The paper's symbols, and its way of grouping cells."""

from collections.abc import Mapping, Sequence

import pandas as pd

from factorcount.presentation.document import Symbol, Text
from factorcount_experiments.config.record import CELL

KEY = [*CELL, "estimator"]

NOISE = {
    "corrected": Symbol("corrected", r"\hat\sigma^2_*"),
    "mle": Symbol("mle", r"\hat\sigma^2_{\mathrm{MLE}}"),
    "passemier": Symbol("passemier", r"\hat\sigma^2_{\mathrm{P}}"),
    "kritchman_nadler": Symbol("kritchman_nadler", r"\hat\sigma^2_{\mathrm{KN}}"),
    "ulfarsson_solo": Symbol("ulfarsson_solo", r"\hat\sigma^2_{\mathrm{US}}"),
    "median": Symbol("median", r"\hat\sigma^2_{\mathrm{median}}"),
    "adaptive": Symbol("adaptive (ours)", r"\mbox{adaptive (ours)}"),
}
KN_TABULATED = {
    "kritchman_nadler_tabulated": Symbol(
        "kritchman_nadler tabulated", r"\hat\sigma^2_{\mathrm{KN}}"
    )
}
PC = {f"pc_p{j}": Symbol(f"pc_p{j}", f"PC_{{p{j}}}") for j in "123"}
PC_STAR = {f"pc_star_p{j}": Symbol(f"pc_star_p{j}", f"PC^*_{{p{j}}}") for j in "123"}
PC_TABULATED = {
    f"{name}_tabulated": Symbol(f"{name} tabulated", symbol.latex)
    for name, symbol in PC_STAR.items()
}


Columns = Mapping[str, Text]  # each estimator's heading


def with_added(columns: Columns, added: Sequence[str]) -> Columns:
    return {**columns, **{name: name for name in added if name not in columns}}


def model_title(model: str) -> str:
    title = f"Model {model[5]}"
    if model[5] not in "12":
        return title
    return title + (" as tabulated" if model.endswith("_tabulated") else " as printed")


def group_titles(rows: pd.DataFrame) -> pd.Series:
    """The block of a table, or panel of a figure, that each row belongs to."""
    titles = rows["innovation"].str.capitalize()
    with_ratio = titles + ", c = " + (rows["N"] / rows["T"]).astype(str)
    return with_ratio.where(rows["model"].str[5].isin(["1", "2"]), titles)
