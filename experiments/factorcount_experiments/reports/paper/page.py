"""A paper's page: the verdict, its tables with ours beside them, and its differences."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import pandas as pd

from factorcount.presentation.document import (
    Block,
    Bullets,
    Code,
    Heading,
    Inline,
    Link,
    Paragraph,
    Strong,
    Table,
    Text,
)
from factorcount_experiments.analysis.agreement import STANDARD_ERRORS, keys_of
from factorcount_experiments.analysis.study import Study
from factorcount_experiments.config.paper import Paper
from factorcount_experiments.reports.tables.layout import Layout, as_table, describe
from factorcount_experiments.reports.tables.request import lay_out
from factorcount_experiments.reports.writing import write_table

_MOST_IN_A_CELL = 3  # metrics: more get a column each


def blocks(paper: Paper, study: Study, both: pd.DataFrame | None, folder: Path) -> Iterator[Block]:
    """`both` has the published numbers with ours beside them, if the paper has any."""
    if both is None:
        yield Paragraph(f"{paper.title} publishes no numbers, so these are ours alone.", lead=True)
        tables: list[Block] = []
        for metric in paper.metrics or [""]:
            table = lay_out(study, paper.rows, paper.columns, metric).table
            write_table(folder, f"tables/{metric or 'results'}", table)
            tables.append(table)
        yield from (Paragraph(paper.citation), *_notes(paper), Heading("Every number"), *tables)
        return
    sections = import_module(paper.page).sections(study, both, folder) if paper.page else {}
    yield verdict(paper, both)
    yield from sections.get("lead", ())
    yield from (Heading("Verdict"), *_by_table(both))
    yield Paragraph(
        f"Two numbers agree if they are within {STANDARD_ERRORS} combined standard errors, the "
        f"paper's and ours, plus its rounding. The source is {paper.citation}"
    )
    yield from _notes(paper)
    yield from sections.get("figures", ())
    yield Heading("Every number")
    yield from sections["numbers"] if "numbers" in sections else _tables(paper, both, folder)
    yield from sections.get("further", ())


def verdict(paper: Paper, both: pd.DataFrame) -> Paragraph:
    run = both[both["value"].notna()]
    agree = run["agrees"].sum()
    inferred = (run["agrees"] & ~run["agrees_as_written"]).sum()
    scope = f"the {len(both):,}"
    if len(run) < len(both):
        scope = f"the {len(run):,} covered here (of {len(both):,})"
    rest = ""
    if inferred:
        rest += (
            f" Of those, {inferred:,} need a reading that is inferred from the tables, and not "
            "that of the text."
        )
    if agree < len(run):
        rest += f" The other {len(run) - agree:,} differ."
    fewer = run[run["answered"] < run["their_replications"]]
    if len(fewer):
        ours, theirs = (_span(fewer[name]) for name in ("answered", "their_replications"))
        rest += f" We use {ours} replications where the paper has {theirs}, so the test is weaker."
    headline = f"{agree:,} of {scope} published numbers agree within Monte Carlo error."
    return Paragraph((Strong(headline), rest), lead=True)


def overview(papers: Sequence[tuple[Paper, str, pd.DataFrame | None]]) -> Iterator[Block]:
    """Of several papers, each with the path of its page and its agreement.csv."""
    lines: list[list[Text]] = []
    totals = pd.Series(0, ["published", "run", "agree", "inferred", "differ"])
    for paper, page, table in papers:
        if table is None:
            lines.append([Link(paper.title, page), "none", "", "", "", ""])
            continue
        run = table["value"].notna()
        inferred = table["agrees"] & ~table["agrees_as_written"]
        counts = (
            len(table),
            run.sum(),
            table["agrees"].sum(),
            inferred.sum(),
            (run & ~table["agrees"]).sum(),
        )
        totals += counts
        lines.append([Link(paper.title, page), *(f"{n:,}" for n in counts)])
    lines.append([Strong("All"), *(f"{n:,}" for n in totals)])
    headline = f"{totals['agree']:,} of {totals['run']:,} published numbers agree with ours."
    rest = (
        f" Of those, {totals['inferred']:,} need a reading that is inferred from a paper's tables."
    )
    yield Paragraph((Strong(headline), rest), lead=True)
    yield Table(["paper", "published", "run", "agree", "of those, inferred", "differ"], lines)
    yield Paragraph(
        f"Two numbers agree if they are within {STANDARD_ERRORS} combined standard errors plus the "
        "rounding. A paper's page says what was inferred, and where we use fewer replications."
    )


def _by_table(both: pd.DataFrame) -> Iterator[Block]:
    readings = [name for names in both["reading"].unique() for name in names.split("; ") if name]
    numbers = {name: str(k) for k, name in enumerate(dict.fromkeys(readings), start=1)}
    lines: list[list[Text]] = []
    for (table, reading), group in both.groupby(["table", "reading"], sort=False):
        run = group[group["value"].notna()]
        if len(run):
            used = ", ".join(numbers[name] for name in reading.split("; ") if name)
            counts = len(run), run["agrees_as_written"].sum(), run["agrees"].sum()
            gaps = run["value"] - run["published"]
            lines.append([table or "all", used or "none", *map(str, counts), gaps_text(gaps)])
    header = [
        "table",
        "readings",
        "run",
        "agree as written",
        "agree as read",
        "ours minus published",
    ]
    yield Table(header, lines, text_columns=2)
    if numbers:
        yield Bullets(
            [(Strong(f"Reading {k}, inferred:"), f" {name}.") for name, k in numbers.items()]
        )


def _tables(paper: Paper, both: pd.DataFrame, folder: Path) -> Iterator[Block]:
    yield Paragraph(
        "Each cell has ours / published, under the readings above. Bold and a star mark a "
        "difference. agreement.csv also has our values for the text as written."
    )
    keys = keys_of(both)
    full = {key.rpartition(".")[2]: key for key in keys}
    rows, columns = (
        [full.get(name, name) for name in names if name in (*full, *keys, "metric")]
        for names in (paper.rows, paper.columns)
    )
    for name, group in both.groupby("table", sort=False):
        # A column of which nothing was run would only crowd the others.
        group = group[group.groupby(columns or "table")["value"].transform("count") > 0]
        metrics = list(group["metric"].unique())
        if not metrics:
            continue
        is_spread = len(metrics) > _MOST_IN_A_CELL and "metric" not in rows + columns
        layout = Layout(
            rows=rows,
            columns=[*columns, "metric"] if is_spread else columns,
            panels=[key for key in keys if key not in rows + columns and group[key].nunique() > 1],
            metrics=metrics,
            digits=max(len(text.partition(".")[2]) for text in group["printed"]),
            as_given=True,
        )
        caption = f"{f'Table {name}. ' if name else ''}{describe(layout, failed=False)}"
        counts = dict.fromkeys(("answered", "failures", "undefined"), 0)
        table = replace(
            as_table(group.fillna(counts).astype(dict.fromkeys(counts, int)), layout),
            caption=caption,
        )
        write_table(
            folder, f"tables/table_{re.sub(r'[^0-9A-Za-z]', '_', str(name))}".rstrip("_"), table
        )
        yield table


def _notes(paper: Paper) -> Iterator[Block]:
    """notes.md. Of Markdown it has paragraphs, lists, **bold** and `code`; all else is text."""
    if paper.notes.strip():
        yield Heading("Known differences")
    for part in re.split(r"\n\s*\n", paper.notes.replace("\r", "").strip()):
        if part.startswith("- "):
            yield Bullets(list(map(_inline, re.split(r"(?:^|\n)- ", part)[1:])))
        elif part.startswith("#"):
            yield Heading(part.lstrip("# "), 3)
        elif part:
            yield Paragraph(_inline(part))


def _inline(markdown: str) -> tuple[Inline, ...]:
    pieces: list[Inline] = []
    for piece in re.split(r"(\*\*.+?\*\*|`.+?`)", " ".join(markdown.split())):
        if piece.startswith("**"):
            pieces.append(Strong(piece[2:-2]))
        else:
            pieces.append(Code(piece[1:-1]) if piece.startswith("`") else piece)
    return tuple(pieces)


def gaps_text(gaps: pd.Series) -> str:
    return f"{gaps.min():+z.4f} to {gaps.max():+z.4f}"


def _span(sizes: pd.Series) -> str:
    return " to ".join(f"{n:,.0f}" for n in sorted({sizes.min(), sizes.max()}))
