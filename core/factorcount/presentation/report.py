"""A result as a page of its own, and as LaTeX tables."""

from collections.abc import Mapping
from dataclasses import replace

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
from factorcount.presentation.summary import extent, summarise
from factorcount.registry import Estimator


def as_page(
    result: Counted, picture: bytes, criteria: Mapping[str, Estimator], command: str
) -> str:
    """One self-contained page. `picture` is the result's plot, as PNG."""
    summary = summarise(result)
    blocks: list[Block] = [
        Heading(f"{render.TITLE}{summary.headline}", 1),
        Paragraph((Strong(f"{summary.headline}. "), summary.lead or extent(result)), lead=True),
        Figure("plot", extent(result)),
        *((Heading("Warnings"), Bullets(result.warnings)) if result.warnings else ()),
        Heading("Evidence"),
        Bullets([f"{name}: {value}" for name, value in summary.facts]),
        *(table for table in (summary.components, summary.counts) if table),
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


def as_latex(result: Counted) -> str:
    summary = summarise(result)
    caption = f"{summary.headline}: {extent(result)}. {summary.lead}".strip()
    tables = [replace(summary.components, caption=caption)] if summary.components else []
    rows = [[name, str(count)] for name, count in result.counts.items()]
    title = f"Counts by criterion, with at most {result.max_factors}: {extent(result)}."
    return "\n".join(map(latex, [*tables, Table(["Criterion", "Count"], rows, title)]))
