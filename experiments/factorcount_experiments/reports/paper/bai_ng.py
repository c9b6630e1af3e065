"""The report on Tables I-III of Bai and Ng (2002)."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from factorcount.presentation.document import Block, Heading, Paragraph, Strong, Table
from factorcount_experiments import published
from factorcount_experiments.analysis.run import Run
from factorcount_experiments.reports.paper.agreement import KEY, as_published
from factorcount_experiments.reports.paper.tables import beside
from factorcount_experiments.reports.writing import write_table

# The tables give no standard deviations, so the margin is fixed.
TOLERANCE = 0.12


def compared(results: Run) -> pd.DataFrame:
    """The published means that this run also has."""
    table = _published()
    both = table.merge(results.metric("mean").query("replications > 0"), on=KEY)
    both = both if as_published(results, demean=True) else both.iloc[:0]
    gap = both["value"] - both["published"]
    return both.assign(gap=gap, agrees=gap.abs() <= TOLERANCE + 1e-12)


def blocks(results: Run, folder: Path) -> Iterator[Block]:
    both = compared(results)
    total = len(_published())
    if both.empty:
        return
    scope = f"the {total}" if len(both) == total else f"the {len(both)} covered here (of {total})"
    yield Heading("Verdict")
    yield Paragraph(
        (
            Strong(
                f"{both['agrees'].sum()} of {scope} means of Bai and Ng agree within {TOLERANCE}."
            ),
            f" The largest gap is {both['gap'].abs().max():.3f}.",
        ),
        lead=True,
    )
    yield Paragraph(
        "The source is J. Bai and S. Ng, Determining the number of factors in approximate factor "
        "models, Econometrica 70 (2002), Tables I-III. One known difference: their text "
        "standardises the series, but their tables match demeaning alone, which is what runs here."
    )
    yield Heading("Every number")
    for (number, factors), own in both.groupby(["table", "factors"]):
        names = list(own["estimator"].unique())
        lines = []
        for (N, T), cell in own.groupby(["N", "T"], sort=False):
            texts = {row["estimator"]: beside(row, 2) for _, row in cell.iterrows()}
            lines.append([f"{N}, {T}", *(texts.get(name, "") for name in names)])
        caption = f"Table {number}, true count {factors}: ours / published; bold where they differ"
        table = Table(["N, T", *names], lines, caption)
        write_table(folder, f"tables/bai_ng_{number}", table)
        yield table


def _published() -> pd.DataFrame:
    table = published.table("bai_ng_2002").melt(
        ["table", "factors", "N", "T"], var_name="estimator", value_name="published"
    )
    return table.assign(model="bai_ng_r" + table["factors"].astype(str), innovation="gaussian")
