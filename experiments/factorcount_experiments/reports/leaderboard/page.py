"""The leaderboard."""

from collections.abc import Iterator
from pathlib import Path

from factorcount.presentation.document import Block, Heading, Paragraph, Strong, Table, Text
from factorcount.registry import CRITERIA
from factorcount.words import plural
from factorcount_experiments.analysis.leaderboard import HARD_BELOW, OURS, Board
from factorcount_experiments.analysis.run import Run
from factorcount_experiments.reports import style
from factorcount_experiments.reports.leaderboard import figures, newcomers
from factorcount_experiments.reports.tables.layout import number
from factorcount_experiments.reports.writing import write_table

SHOWN = 12


def blocks(results: Run, folder: Path) -> Iterator[Block]:
    scores = Board.of(results)
    if scores.success.empty:
        return
    board = _board(scores)
    write_table(folder, "tables/leaderboard", board)
    of_newcomers = list(newcomers.blocks(results, scores))
    yield from of_newcomers
    if of_newcomers:
        yield Heading("The whole board")
    yield _finding(scores)
    cells = plural(len(scores.cells), "cell")
    hard = plural(scores.hard.sum(), "cell")
    caption = f"Success rate in per cent, over {cells}, of the leading criteria."
    yield style.save(figures.family_map(scores, SHOWN), folder, "leaders", caption)
    yield from (Heading("Leaderboard"), board)
    yield Paragraph(
        "Success rate: the share of all replications in which the count is right, so that no "
        "answer is a miss. "
        f"Every {'family' if results.settings.weigh == 'families' else 'cell'} counts alike. "
        "Lead: over the "
        "next in rank, with the standard error of that difference on the same draws; bold if it "
        f"is over two of them. Hard: the {hard} where no published criterion "
        f"is right {HARD_BELOW:.0%} of the time. False alarms: counts above zero where the truth "
        "is zero. Behind: the mean distance from each cell's best criterion. ms: the median over "
        "cells of the time per panel on one thread. NAME_std runs on the standardised panel."
    )
    if len(scores.ranking) > SHOWN or (OURS in scores.success and scores.rivals):
        yield Heading("By family")
    if OURS in scores.success and scores.rivals:
        yield _families(scores)
    if len(scores.ranking) > SHOWN:
        caption = "Success rate, in per cent."
        yield style.save(figures.family_map(scores), folder, "families", caption)
    if scores.ladders:
        caption = (
            "Success rate against signal strength, with two Monte Carlo standard errors either "
            "side. Within a panel only the strength changes, and each point has the same sizes."
        )
        yield Heading("By signal strength")
        yield style.save(figures.against_signal(scores), folder, "signal", caption)


def _finding(scores: Board) -> Paragraph:
    means = scores.mean(scores.success)
    first, *rest = (
        f"{scores.label(name)}, {_percent(means[name])}%" for name in scores.ranking[:4]
    )
    more = f" Then {'; '.join(rest)}." if rest else ""
    if OURS in scores.ranking[4:]:
        more += f" {OURS} has {_percent(means[OURS])}%, in place {scores.ranking.index(OURS) + 1}."
    if scores.is_home_ground and scores.criteria.get(OURS) is CRITERIA[OURS]:
        more += (
            " The weights of auto were fitted to other draws of such designs, which favours it."
            " docs/auto.md has its scores with each family left out of the fit."
        )
    elif scores.is_home_ground:
        more += " auto was developed on such designs, which favours it."
    return Paragraph((Strong(f"Right most often: {first}."), more), lead=True)


def _board(scores: Board) -> Table:
    hit = scores.success
    families = scores.by_family
    ranking = scores.ranking
    errors = scores.errors()
    overall = scores.mean(hit)
    behind = scores.mean(hit.rsub(hit.max(axis=1), axis=0))
    subsets = (hit[scores.hard], hit[~scores.hard], scores.over[scores.null])
    means = [scores.mean(rates) for rates in (*subsets, scores.under, scores.over)]
    rows: list[list[Text]] = [
        [
            scores.label(name),
            number(100 * overall[name], 1, 100 * errors[name]),
            _lead(scores, name, following),
            *(_percent(mean[name]) for mean in means),
            _percent(behind[name]),
            str((scores.answered[name] == 0).sum()),
            number(scores.milliseconds[name].dropna().median(), 2),
            f"{100 * families[name].min():.0f} ({families[name].idxmin()})",
        ]
        for name, following in zip(ranking, [*ranking[1:], None], strict=True)
    ]
    header = ["criterion", "success rate (s.e.)", "lead (s.e.)", "hard", "ordinary"]
    header += ["false alarms", "under", "over", "behind", "cells n/a", "ms", "worst family"]
    return Table(header, rows, "Rates in per cent", shown=SHOWN)


def _lead(scores: Board, name: str, other: str | None) -> Text:
    if other is None:
        return ""
    means = scores.mean(scores.success[[name, other]])
    lead = means[name] - means[other]
    error = scores.pairs.get(frozenset((name, other)))
    text = number(100 * lead, 2, None if error is None else 100 * error)
    return Strong(text) if error is not None and lead > 2 * error else text


def _families(scores: Board) -> Table:
    rows = []
    for family, rates in scores.by_family.iterrows():
        rival = rates[scores.rivals].idxmax()
        lead = f"{100 * (rates[OURS] - rates[rival]):+z.1f}"
        rows.append([str(family), rival, _percent(rates[rival]), _percent(rates[OURS]), lead])
    header = ["family", "best published", "its success rate", OURS, "lead"]
    return Table(
        header, rows, f"{OURS} against the published criteria, in per cent", text_columns=2
    )


def _percent(share: float) -> str:
    return number(100 * share, 1)
