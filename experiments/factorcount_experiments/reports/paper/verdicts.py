"""How a paper's page opens: whether its claims hold, and whether its numbers are ours."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from pathlib import Path

import pandas as pd

from factorcount.presentation.document import Block, Heading, Paragraph, Strong, Table, Text
from factorcount.words import figure, plural
from factorcount_experiments.analysis import contrasts
from factorcount_experiments.analysis.agreement import STANDARD_ERRORS
from factorcount_experiments.config.checks import listed
from factorcount_experiments.config.paper import Paper, built_in
from factorcount_experiments.config.plan import make_plan
from factorcount_experiments.reports.leaderboard import newcomers
from factorcount_experiments.store import layout
from factorcount_experiments.store.answers import read_answers
from factorcount_experiments.store.tables import read_cells

_BOARD = "literature"
_SAID = {  # of one claim, and of several
    "holds": ("holds", "hold"),
    "holds in part": ("holds in part", "hold in part"),
    "fails": ("fails", "fail"),
    "undecided": ("is open", "are open"),
}

WHEN_NUMBERS_AGREE = (
    f"Two numbers agree if they are within {STANDARD_ERRORS} combined standard errors, the paper's "
    "and ours, plus its rounding. A number leans if it is that close, but belongs to a group whose "
    "gaps lie to one side beyond chance. An agreement is trivial if neither side varies."
)


@dataclass(frozen=True)
class Tally:
    """Each number that was run agrees, leans, differs, or is too short to tell."""

    published: int
    run: int
    agree: int
    trivial: int  # of those that agree, as is the next
    inferred: int
    lean: int
    differ: int
    too_short: int

    @classmethod
    def of(cls, rows: pd.DataFrame) -> "Tally":
        run = rows[rows["value"].notna()]
        close = run[run["agrees"]]
        level = close[~close["systematic"]]
        agree = level[~level["too_short"]]
        return cls(
            published=len(rows),
            run=len(run),
            agree=len(agree),
            trivial=agree["trivial"].sum(),
            inferred=(~agree["agrees_as_written"]).sum(),
            lean=len(close) - len(level),
            differ=len(run) - len(close),
            too_short=len(level) - len(agree),
        )

    def texts(self) -> list[str]:
        return [f"{getattr(self, field.name):,}" for field in fields(self)]

    def paragraph(self, more: str = "") -> Paragraph:
        scope = f"the {self.published:,} published numbers"
        if self.run < self.published:
            scope = f"the {self.run:,} published numbers covered here (of {self.published:,})"
        headline = f"{self.agree:,} of {scope} agree within Monte Carlo error."
        rest = (
            f" Of those, {self.trivial:,} could not have differed, and {self.inferred:,} need a "
            "reading that is inferred from the tables."
        )
        if self.too_short and not self.agree:
            headline, rest = f"This run is too short to tell whether {scope} agree.", ""
        elif self.too_short:
            rest += f" For {self.too_short:,} the run is too short to tell."
        rest += f" {self.lean:,} lean to one side, and {self.differ:,} differ."
        return Paragraph((Strong(headline), rest + more), lead=True)


def read_claims(folder: Path) -> pd.DataFrame | None:
    file = folder / layout.CLAIMS
    return pd.DataFrame(read_cells(file, "says")) if file.exists() else None


def in_words(claims: pd.DataFrame) -> str:
    counts = claims["verdict"].value_counts()
    return ", ".join(
        f"{n} {one if n == 1 else several}"
        for verdict, (one, several) in _SAID.items()
        if (n := counts.get(verdict))
    )


def on_claims(paper: Paper, folder: Path) -> Iterator[Block]:
    if not paper.claims or (claims := read_claims(folder)) is None:
        return
    headline = f"Of the paper's {plural(len(claims), 'main claim')}, {in_words(claims)}."
    yield Paragraph((Strong(headline), _where_they_stop(paper)), lead=True)
    lines: list[list[Text]] = []
    for row in claims.to_dict("records"):
        ours, theirs, gap, error = (
            float(row[name] or "nan") for name in ("value", "rival_value", "gap", "mcse")
        )
        metric = " of ".join(reversed(row["metric"].rsplit(".", 1)))  # beta.bias is bias of beta
        lines.append(
            [
                row["says"],
                Strong(row["verdict"]),
                f"{metric} {ours:#.3g}, against {theirs:#.3g} for {row['rival']}",
                f"{figure(gap, 3)} ({figure(error, 3)})",
                f"{row['won']} / {row['lost']} of {row['cells']}",
            ]
        )
    header = ["claim", "verdict", "figure", "gap (s.e.)", "cells won / lost"]
    yield Table(header, lines, "On the paper's own designs, draw by draw", text_columns=3)
    if paper.is_built_in and not paper.default:
        yield Paragraph("These claims are drawn from the paper's designs and tables, in our words.")


def _elsewhere(paper: Paper) -> tuple[str, list[contrasts.Contrast]] | None:
    """The first claim whose criteria are on the board, by each paper and kind of design there."""
    stored = read_answers(_BOARD)
    for claim in paper.claims if paper.is_built_in else ():
        rivals = listed(claim.than)
        if {claim.better, *rivals} <= set(stored.estimators) and not claim.where:
            record = make_plan(experiment=_BOARD, estimators=rivals[0].removesuffix("_std")).record
            right = {
                key: stored.successes(cell.design, cell.n_factors)
                for key, cell in record.cells.items()
            }
            groups = contrasts.groups_of(record)
            del groups[contrasts.ALL]
            groups.pop(paper.name, None)
            return claim.better, list(
                contrasts.contrasts(record, right, groups, claim.better, rivals)
            )
    return None


def _where_they_stop(paper: Paper) -> str:
    if not (found := _elsewhere(paper)):
        return ""
    name, rows = found
    sentence = f" On other papers' designs, {name} is"
    parts = [
        f"{words} {rows[0].rival} on {'; on '.join(titles)}"
        for outcome, words in (("behind", "behind"), ("level", "only level with"))
        if (titles := [_in_a_sentence(row.designs) for row in rows if row.outcome == outcome])
    ]
    sentence += f" {'. It is '.join(parts)}." if parts else f" still ahead of {rows[0].rival}."
    worst = min(rows, key=lambda row: row.rate)
    where = _in_a_sentence(worst.designs)
    return f"{sentence} On {where} it is right in {worst.rate:.0%} of the panels."


def _in_a_sentence(designs: str) -> str:
    """A paper's designs by its title, and a kind of design in lower case."""
    paper = built_in().get(designs)
    return f"those of {paper.title}" if paper else designs.lower()


def on_other_designs(paper: Paper) -> Iterator[Block]:
    if found := _elsewhere(paper):
        yield Heading("On other people's designs")
        yield newcomers.table(*found, "On the literature's designs, by paper and by kind")


def on_agreement(both: pd.DataFrame) -> Paragraph:
    run = both[both["value"].notna()]
    fewer = run[run["answered"] < run["their_replications"]]
    more = ""
    if len(fewer):
        ours, theirs = (_span(fewer[name]) for name in ("answered", "their_replications"))
        more = f" We use {ours} replications where the paper has {theirs}, so the test is weaker."
    return Tally.of(both).paragraph(more)


def on_leaning(both: pd.DataFrame) -> Iterator[Table]:
    lines: list[list[Text]] = []
    for name, group in both[both["systematic"]].groupby("group", sort=False):
        gaps = group["value"] - group["published"]
        counts = len(group), (gaps > 0).sum(), (gaps < 0).sum()
        lines.append([str(name), *map(str, counts), f"{gaps.mean():+.3g}"])
    if lines:
        header = ["group", "numbers", "ours higher", "ours lower", "mean gap"]
        yield Table(header, lines, "Groups that lean to one side", shown=10)


def _span(sizes: pd.Series) -> str:
    return " to ".join(f"{n:,.0f}" for n in sorted({sizes.min(), sizes.max()}))
