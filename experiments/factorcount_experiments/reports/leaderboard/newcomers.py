"""Where a criterion of the user's wins and loses against those of a board."""

from collections.abc import Iterator, Sequence

from factorcount.presentation.document import Block, Heading, Paragraph, Strong, Table, Text
from factorcount.words import listing
from factorcount_experiments.analysis import contrasts
from factorcount_experiments.analysis.contrasts import Contrast
from factorcount_experiments.analysis.leaderboard import Board
from factorcount_experiments.analysis.run import Run
from factorcount_experiments.reports.tables.layout import number


def blocks(run: Run, scores: Board) -> Iterator[Block]:
    rivals = [name for name in scores.success if name not in scores.newcomers]
    if not (rivals and scores.newcomers and run.has_replications) or run.partial:
        return
    ranked = [name for name in scores.ranking if name in scores.newcomers]
    # Of a criterion on the plain and on the standardised panel, the better stands for both.
    best = {name.removesuffix("_std"): name for name in reversed(ranked)}
    for name in (name for name in ranked if name in best.values()):
        against_all = _contrasts(run, name, rivals)
        yield Heading(f"Where {name} wins and loses")
        yield _finding(name, scores, against_all[0], against_all[1:])
        yield table(name, against_all, "By family or paper, and by kind of design")
        # auto was fitted to such designs, and would hide how a newcomer fares in the literature.
        if scores.rivals and scores.rivals != rivals:
            against_published = _contrasts(run, name, scores.rivals)
            yield table(name, against_published, "Against the published criteria alone")
    yield Paragraph(
        "Each row has the rival that does best there, which favours the rivals. A lead is in "
        "points, with its standard error on the same draws, and is clear if it passes a "
        "paired test at about 5%."
    )


def _contrasts(run: Run, name: str, rivals: Sequence[str]) -> list[Contrast]:
    groups = contrasts.groups_of(run.record)
    return list(contrasts.contrasts(run.record, run.successes, groups, name, rivals))


def _finding(name: str, scores: Board, overall: Contrast, parts: Sequence[Contrast]) -> Paragraph:
    place = f"{scores.ranking.index(name) + 1} of {len(scores.ranking)}"
    headline = f"{name} is right in {overall.rate:.1%} of the panels, in place {place}."
    rest = f" The strongest rival, {overall.rival}, has {overall.rival_rate:.1%}."
    for outcome, words in (("ahead", "ahead of"), ("level", "level with")):
        if titles := [part.designs for part in parts if part.outcome == outcome]:
            rest += f" It is {words} the best rival on: {listing(titles, 8)}."
    if all(part.outcome == "behind" for part in parts):
        rest += " It is behind some rival on every family and kind of design."
    return Paragraph((Strong(headline), rest), lead=True)


def table(name: str, rows: Sequence[Contrast], caption: str) -> Table:
    lines: list[list[Text]] = [
        [
            row.designs,
            row.outcome,
            row.rival,
            str(row.cells),
            number(100 * row.rate, 1),
            number(100 * row.rival_rate, 1),
            number(100 * row.lead.value, 1, 100 * row.lead.error),
        ]
        for row in rows
    ]
    header = ["designs", "outcome", "rival", "cells", name, "the rival", "lead (s.e.)"]
    return Table(header, lines, f"{caption}: per cent right", text_columns=3)
