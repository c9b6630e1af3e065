"""The leaderboard, and how `auto` stands against its targets."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from factorcount_experiments.reports import style
from factorcount.presentation.document import Block, Heading, Paragraph, Strong, Table, Text
from factorcount_experiments.reports.grids import number
from factorcount_experiments.reports.leaderboard import figures
from factorcount_experiments.reports.leaderboard.scores import HARD_BELOW, OURS, Scores
from factorcount_experiments.reports.writing import write_table
from factorcount_experiments.store.results import Results


def blocks(results: Results, folder: Path) -> Iterator[Block]:
    scores = Scores.of(results)
    if scores.hit.empty:
        return
    board = _board(scores)
    write_table(folder / "tables" / "leaderboard", board)
    first, *rest = (f"{name} ({_percent(scores.hit[name].mean())}%)" for name in scores.ranking[:4])
    yield Heading("Leaderboard")
    yield Paragraph(
        (
            Strong(f"{first} finds the true count most often"),
            f", ahead of {', '.join(rest)}." if rest else ".",
            f" Of the {len(scores.cells)} cells, {scores.hard.sum()} are hard: no published "
            f"criterion is right there {HARD_BELOW:.0%} of the time.",
        ),
        lead=True,
    )
    yield board
    yield Paragraph(
        "Every cell counts alike, and a replication with no answer is a miss. NAME_std runs on the "
        "standardised panel; criteria that ignore units appear once. False alarms: counts above "
        "zero in cells without factors. Behind: the mean distance from each cell's best criterion. "
        "ms: the median over cells of the time per panel on one thread, with the "
        "eigendecomposition; the criteria that need only eigenvalues are run in batches."
    )
    yield Heading("By family")
    yield style.save(figures.family_map(scores), folder, "families", "Hit rate, in per cent.")
    if scores.ladders:
        caption = (
            "Hit rate against signal strength, with two Monte Carlo standard errors either side. "
            "Within a panel only the strength changes, and each point averages the same sizes."
        )
        yield Heading("By signal strength")
        yield style.save(figures.against_signal(scores), folder, "signal", caption)
    if OURS in scores.hit and scores.rivals:
        yield Heading(f"{OURS} against the published criteria")
        yield from (_targets(scores), _families(scores))


def _board(scores: Scores) -> Table:
    hit, families = scores.hit, scores.by_family
    errors, behind = scores.error(hit), hit.rsub(hit.max(axis=1), axis=0).mean()
    subsets = (hit[scores.hard], hit[~scores.hard], scores.over[scores.null])
    rows: list[list[Text]] = [
        [
            name,
            f"{families[name].idxmin()} ({100 * families[name].min():.0f})",
            number(100 * hit[name].mean(), 1, 100 * errors[name]),
            *(_percent(rates[name].mean()) for rates in (*subsets, scores.under, scores.over)),
            _percent(behind[name]),
            str((scores.answered[name] == 0).sum()),
            number(scores.milliseconds[name].dropna().median(), 2),
        ]
        for name in scores.ranking
    ]
    header = ["criterion", "worst family", "hit rate (s.e.)", "hard", "ordinary", "false alarms"]
    header += ["under", "over", "behind", "cells n/a", "ms"]
    return Table(header, rows, "Rates in per cent", text_columns=2)


def _targets(scores: Scores) -> Table:
    hit, hard, families = scores.hit, scores.hit[scores.hard], scores.by_family
    rows: list[list[Text]] = []

    def add(what: str, target: str, measured: str, met: bool) -> None:
        rows.append([what, target, measured, "met" if met else Strong("missed")])

    def with_error(rates: pd.DataFrame, name: str = OURS) -> str:
        return number(100 * rates[name].mean(), 1, 100 * scores.error(rates)[name])

    if len(hard):
        rival, ours = hard[scores.rivals].mean().idxmax(), hard[OURS].mean()
        lead, pick = ours - hard[rival].mean(), scores.hindsight[scores.hard].mean()
        measured = (
            f"{100 * lead:+.1f}: {with_error(hard)} against {rival}'s {with_error(hard, rival)}"
        )
        add("hard cells, lead on the best single rival", "25 or more", measured, lead >= 0.25)
        measured = f"{100 * (ours - pick):+.1f}: the pick has {_percent(pick)}"
        add("hard cells, lead on each cell's best rival", "above 0", measured, ours > pick)
    if len(easy := hit[~scores.hard]):
        add("ordinary cells, hit rate", "97 or more", with_error(easy), easy[OURS].mean() >= 0.97)
    if len(alarms := scores.over[scores.null]):
        worst = alarms[OURS].idxmax()
        add("false alarms, mean", "3 or less", with_error(alarms), alarms[OURS].mean() <= 0.03)
        measured = f"{with_error(alarms.loc[[worst]])}: {worst[0]}, N={worst[2]}, T={worst[3]}"
        add("false alarms, worst cell", "3 or less", measured, alarms[OURS].max() <= 0.03)
    leads = families[OURS] - families[scores.rivals].max(axis=1)
    measured = f"{100 * leads.min():+.1f}: {leads.idxmin()}"
    add("least lead on a family's best rival", "-10 or more", measured, leads.min() >= -0.1)
    caption = "Targets, in per cent and points (Monte Carlo standard error)"
    return Table(["", "target", "measured", ""], rows, caption, text_columns=4)


def _families(scores: Scores) -> Table:
    rows = []
    for family, rates in scores.by_family.iterrows():
        rival = rates[scores.rivals].idxmax()
        lead = f"{100 * (rates[OURS] - rates[rival]):+z.1f}"
        rows.append([str(family), rival, _percent(rates[rival]), _percent(rates[OURS]), lead])
    header = ["family", "best rival", "its hit rate", OURS, "lead"]
    return Table(header, rows, "By family, in per cent", text_columns=2)


def _percent(share: float) -> str:
    return number(100 * share, 1)
