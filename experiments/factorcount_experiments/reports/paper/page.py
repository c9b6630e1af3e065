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
from factorcount_experiments.analysis.agreement import keys_of, of_newcomers
from factorcount_experiments.analysis.reproductions import compared, study_of
from factorcount_experiments.analysis.study import Study
from factorcount_experiments.config.paper import Paper
from factorcount_experiments.reports.paper import verdicts
from factorcount_experiments.reports.paper.verdicts import Tally
from factorcount_experiments.reports.tables.layout import Layout, as_table, describe
from factorcount_experiments.reports.tables.request import full_labels, lay_out
from factorcount_experiments.reports.writing import write_table
from factorcount_experiments.store.folder import added_in

_MOST_IN_A_CELL = 3  # metrics: more get a column each


def blocks(paper: Paper, study: Study, both: pd.DataFrame | None, folder: Path) -> Iterator[Block]:
    """`both` has the published numbers with ours beside them, if the paper has any."""
    yield from verdicts.on_claims(paper, folder)
    if both is None:
        yield Paragraph(f"{paper.title} publishes no numbers, so these are ours alone.", lead=True)
        tables: list[Block] = []
        for metric in paper.metrics or [""]:
            table = lay_out(study, paper.rows, paper.columns, metric, labels=paper.labels).table
            write_table(folder, f"tables/{metric or 'results'}", table)
            tables.append(table)
        yield from (Paragraph(paper.citation), *_notes(paper), Heading("Every number"), *tables)
        return
    added = added_in(folder).names
    sections = import_module(paper.page).sections(study, both, folder, added) if paper.page else {}
    yield verdicts.on_agreement(both)
    yield from verdicts.on_other_designs(paper)
    yield from (Heading("Published numbers"), *_by_table(both), *verdicts.on_leaning(both))
    yield Paragraph(f"{verdicts.WHEN_NUMBERS_AGREE} The source is {paper.citation}")
    yield from _notes(paper)
    yield from sections.get("figures", ())
    yield Heading("Every number")
    if added and "numbers" not in sections:
        both = _with_newcomers(study, paper, both, added)
    yield from sections["numbers"] if "numbers" in sections else _tables(paper, both, folder)
    yield from sections.get("further", ())


def overview(papers: Sequence[tuple[Paper, Path, str]]) -> Iterator[Block]:
    """Of several papers, each with its folder and the path of its page."""
    lines: list[list[Text]] = []
    tables = []
    for paper, folder, page in papers:
        claims = verdicts.read_claims(folder)
        counts = ["none", *[""] * 7]
        if (both := compared(paper, study_of(paper, folder))) is not None:
            tables.append(both)
            counts = Tally.of(tables[-1]).texts()
        said = "" if claims is None else verdicts.in_words(claims)
        lines.append([Link(paper.title, page), said, *counts])
    if tables:
        every = Tally.of(pd.concat(tables))
        lines.append([Strong("All"), "", *every.texts()])
        yield every.paragraph()
    header = ["paper", "claims", "published", "run", "agree", "of those, trivial"]
    header += ["of those, inferred", "lean", "differ", "too short to tell"]
    yield Table(header, lines, text_columns=2)
    yield Paragraph(f"{verdicts.WHEN_NUMBERS_AGREE} A paper's page says what was inferred.")


def _with_newcomers(
    study: Study, paper: Paper, both: pd.DataFrame, names: list[str]
) -> pd.DataFrame:
    """A paper with one estimator may have no column that names it."""
    further = of_newcomers(study, paper, both, names).assign(printed="", agrees=False)
    if "estimator" not in both:
        own = next(name for name in study.rows["estimator"] if name not in names)
        both = both.assign(estimator=own)[["estimator", *both]]
    return pd.concat([both, further], ignore_index=True)[both.columns]


def _by_table(both: pd.DataFrame) -> Iterator[Block]:
    readings = [name for names in both["reading"].unique() for name in names.split("; ") if name]
    numbers = {name: str(k) for k, name in enumerate(dict.fromkeys(readings), start=1)}
    lines: list[list[Text]] = []
    for (table, reading), group in both.groupby(["table", "reading"], sort=False):
        run = group[group["value"].notna()]
        if len(run):
            used = ", ".join(numbers[name] for name in reading.split("; ") if name)
            tally = Tally.of(run)
            counts = (
                len(run),
                tally.agree,
                tally.lean,
                tally.differ,
                (~run["agrees_as_written"]).sum(),
            )
            gaps = run["value"] - run["published"]
            lines.append([table or "all", used or "none", *map(str, counts), gaps_text(gaps)])
    header = [
        "table",
        "readings",
        "run",
        "agree",
        "lean",
        "differ",
        "differ as written",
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
    if "estimator" not in rows + columns and "estimator" in keys and both["published"].hasnans:
        columns.append("estimator")  # so that a newcomer stands beside the paper's own
    labels = {key: word for word, key in full.items()} | full_labels(keys, paper.labels)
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
            labels=labels,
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
