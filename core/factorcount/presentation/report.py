"""A result as a page of its own, and as LaTeX tables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from factorcount.cells.dates import show
from factorcount.presentation import references, render
from factorcount.presentation.document import (
    Block,
    Bullets,
    Code,
    Figure,
    Heading,
    Listing,
    Paragraph,
    Strong,
    Table,
)
from factorcount.presentation.latex import latex
from factorcount.presentation.results import Counted
from factorcount.presentation.summary import Summary, extent
from factorcount.registry import Estimator
from factorcount.words import plural


def as_page(
    result: Counted,
    summary: Summary,
    picture: bytes,
    criteria: Mapping[str, Estimator],
    command: str,
) -> str:
    """One self-contained page. `picture` is the result's plot, as PNG."""
    blocks: list[Block] = [
        Heading(f"{render.TITLE}{summary.headline}", 1),
        Paragraph((Strong(f"{summary.headline}. "), summary.lead or extent(result)), lead=True),
        Figure("plot", extent(result)),
        *((Heading("Warnings"), Bullets(result.warnings)) if result.warnings else ()),
        Heading("Evidence"),
        Bullets([f"{name}: {value}" for name, value in summary.facts]),
        *(table for table in (summary.components, *summary.tables, summary.counts) if table),
    ]
    for title, items in summary.notes.items():
        if items:
            blocks += [Heading(title), Bullets(items)]
    if result.outliers:
        rows = [[o["series"], o["period"], f"{o['value']:g}"] for o in result.to_dict()["outliers"]]
        blocks.append(Table(["Series", "Period", "Value"], rows, "Outliers replaced", 2))
    used = [criteria[name] for name in result.counts]
    blocks.append(Heading("Methods"))
    if result.method in result.counts:
        blocks.append(Paragraph(("The count is that of ", Code(result.method), ".")))
    else:
        blocks.append(Paragraph("The count was fixed by the user."))
    blocks += references.blocks(used)
    if command:
        blocks += [Heading("How this was made"), Listing(command)]
    return render.html(blocks, lambda _: picture)


def rolling_page(
    counts: pd.DataFrame, picture: bytes, warnings: Sequence[str], command: str
) -> str:
    """The page of `rolling`. `picture` is its plot, as PNG."""
    about = counts.attrs
    title = f"{about['method']} in {plural(len(counts), 'window')} of {about['window']} periods"
    least, most = (f"{count:.0f}" for count in counts["count"].agg(["min", "max"]))
    finding = (
        f"The count is always {most}. " if least == most else f"The count is {least} to {most}. "
    )
    caution = (
        "A step is no evidence of a break: a component near the cut-off makes steps in a panel "
        "that never changes. `factorcount breaks` (estimate_breaks) looks for breaks."
    )
    rows = [
        [show(end), *("n/a" if pd.isna(count) else f"{count:.0f}" for count in row)]
        for end, row in counts.iterrows()
    ]
    blocks: list[Block] = [
        Heading(f"{render.TITLE}{title}", 1),
        Paragraph((Strong(finding), caution), lead=True),
        Figure("plot", "The count and its plausible range, by the window's last period."),
        *((Heading("Warnings"), Bullets(warnings)) if warnings else ()),
        Table(["Last period", "Count", "Least plausible", "Greatest"], rows, "Every window"),
    ]
    if command:
        blocks += [Heading("How this was made"), Listing(command)]
    return render.html(blocks, lambda _: picture)


def as_latex(result: Counted, summary: Summary) -> str:
    caption = f"{summary.headline}: {extent(result)}. {summary.lead}".strip()
    tables = [table for table in (summary.components, *summary.tables) if table]
    tables[:1] = [replace(table, caption=caption) for table in tables[:1]]
    rows = [[name, str(count)] for name, count in result.counts.items()]
    title = f"Counts by criterion, with at most {result.max_factors}: {extent(result)}."
    return "\n".join(map(latex, [*tables, Table(["Criterion", "Count"], rows, title)]))
