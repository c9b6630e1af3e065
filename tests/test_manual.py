"""The figures in the README and the manual are those of the committed results."""

import re
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from factorcount_experiments.analysis.leaderboard import Board
from factorcount_experiments.analysis.run import Run
from factorcount_experiments.studies.trials import board, known

CHECKOUT = Path(__file__).parents[1]
RESULTS = CHECKOUT / "results"
TRIALS = ["planted", "nudged", "add_one", "local", "rolling", "mean"]
RECIPES = ["auto", "baseline", "baseline_ed"]


def text(page):
    """Without line breaks, emphasis or the targets of links."""
    words = " ".join((CHECKOUT / page).read_text().split())
    return re.sub(r"\[([^\]]+)\]\([^)]+\)", r"\1", words).replace("**", "")


def row(*cells):
    texts = (f"{100 * cell:.1f}" if isinstance(cell, float) else cell for cell in cells)
    return f"| {' | '.join(texts)} |"


@cache
def leaderboard(name):
    return Board.of(Run(RESULTS / name))


def real(question, only_set_aside=False):
    rows = pd.read_csv(RESULTS / "real/trials.csv").query("question == @question")
    if only_set_aside:
        aside = [name for name, panel in board.listed().items() if panel.get("set_aside")]
        rows = rows[rows["panel"].isin(aside)]
    return rows.groupby("criterion")[TRIALS].mean().sort_values("mean", ascending=False)


def ranges(name):
    cells = pd.read_csv(RESULTS / "calibration" / name / "coverage.csv")
    return cells.set_index(["model", "innovation", "N", "T"])


def design_row(name, families):
    """Each family counts alike."""
    scores = leaderboard(name)
    families = families or list(scores.by_family.index)
    rates = scores.by_family.loc[families].mean()
    best = rates[scores.rivals].idxmax()
    held = ranges(name).groupby("family")[["coverage", "width"]].mean().loc[families].mean()
    return row(rates["auto"], f"`{best}`", rates[best], held["coverage"], f"{held['width']:.1f}")


def test_real_panels():
    shares = real("factors")
    means = shares["mean"]
    readme = text("README.md")
    assert f"{len(board.listed())} real panels" in readme
    assert f"`auto`, passes {means['auto']:.0%}" in readme
    published = means.drop(RECIPES)
    rivals = (
        f"{means.drop('auto').max():.0%}, and the best published criterion {published.max():.0%}"
    )
    assert rivals in readme
    aside = real("factors", only_set_aside=True)["mean"]
    for name in ("auto", means.drop("auto").idxmax(), published.idxmax(), "ic_p2"):
        assert row(f"`{name}`", *shares.loc[name], aside[name]) in text("docs/auto.md")
    assert published.idxmax() == "screenot_8"
    assert "`screenot` with a cap of 8 does best" in text("docs/which-criterion.md")


def test_known_counts():
    sets = known.listed()
    rows = pd.read_csv(RESULTS / "known/counts.csv")
    least, most = np.transpose([sets[name]["accepted"] for name in rows["data"]])
    rows["right"] = (rows["count"] >= least) & (rows["count"] <= most)
    rows["meets"] = (rows["low"] <= most) & (rows["high"] >= least)
    right = rows.groupby("criterion")["right"].sum()
    ours = rows[rows["criterion"] == "auto"]
    aside = ours[[sets[name].get("set_aside", False) for name in ours["data"]]]
    assert (
        f"{len(ours)} data sets with a known count it is right in {right['auto']}, and the best "
        f"rival in {right.drop('auto').max()}. Its plausible range meets the right count in "
        f"{ours['meets'].sum()}."
    ) in text("README.md")
    assert (
        f"in {right['auto']} of {len(ours)} data sets, and in {aside['right'].sum()} of the "
        f"{len(aside)} that were set aside. The range meets the accepted counts in "
        f"{ours['meets'].sum()}, and in {aside['meets'].sum()} of those"
    ) in text("docs/auto.md")


def test_held_out_designs():
    hits = leaderboard("holdout").success.mean()
    assert (
        f"right {hits['auto']:.0%} of the time. The strongest rival has "
        f"{hits.drop('auto').max():.0%}, and the paper's `pc_star_p1` {hits['pc_star_p1']:.0%}."
    ) in text("README.md")
    assert f"`auto` is right in {hits['auto']:.1%}" in text("docs/auto.md")


def test_the_advice_names_the_leaderboards_winners():
    scores = leaderboard("holdout")
    advice = text("docs/which-criterion.md")
    for family, rates in scores.by_family.iterrows():
        winner = rates[scores.rivals].idxmax()
        assert row(f"`{family}`", f"`{winner}`", *rates[[winner, "auto", "pc_star_p1"]]) in advice
    best = scores.success.mean()[scores.rivals].idxmax()
    assert f"`{best}` is the best published all-rounder" in advice


@pytest.mark.parametrize("question", ["shocks", "trends"])
def test_shocks_and_trends(question):
    boards = {
        "Real panels, mean of the trials": real(question)["mean"],
        "Held-out designs": leaderboard(question).success.mean(),
    }
    for title, shares in boards.items():
        rival = shares.drop("auto").idxmax()
        line = row(question.capitalize(), title, shares["auto"], f"`{rival}`", shares[rival])
        assert line in text("docs/dynamic.md")


def test_the_papers():
    own = pd.read_csv(RESULTS / "agreement.csv")
    inferred = own["agrees"] & ~own["agrees_as_written"]
    assert own.query("metric == 'mean'")["agrees"].all()
    assert (
        f"{own['agrees'].sum()} of Wang and Jiang's {len(own)} simulated numbers agree with ours, "
        f"and {inferred.sum()} of those need"
    ) in text("README.md")
    every = pd.concat([own, *map(pd.read_csv, RESULTS.glob("papers/*/agreement.csv"))])
    assert f"{every['agrees'].sum():,} of {every['value'].count():,} published" in text("README.md")


def test_the_literatures_designs():
    scores = leaderboard("literature")
    means = scores.mean(scores.success)
    best = means[scores.rivals].idxmax()
    assert f"`auto` is right {means['auto']:.0%} of the time" in text("README.md")
    assert f"`{best}`, has {means[best]:.0%}" in text("README.md")


@pytest.mark.parametrize(
    ("name", "families"),
    [
        ("literature", None),
        ("links", ["bands", "blocks"]),
        ("links", ["uneven_groups"]),
        ("links", ["map"]),
        ("links", ["network"]),
    ],
)
def test_the_count_and_its_range_by_design(name, families):
    assert design_row(name, families) in text("docs/auto.md")


def test_the_range_where_a_published_criterion_is_right():
    ordinary = ~leaderboard("literature").hard
    least = ranges("literature")["coverage"][ordinary].min()
    assert f"holds the truth in at least {least:.0%} of each cell" in text("docs/auto.md")


def test_coverage():
    noise = ranges("noise")["coverage"]
    assert (
        f"covers in {noise.mean():.1%} of replications, and in {noise.min():.1%} to "
        f"{noise.max():.1%} by cell"
    ) in text("docs/methods.md")
    counts = ranges("auto")
    assert (
        f"true count in {counts['coverage'].mean():.0%} of them, and its ends are "
        f"{counts['width'].mean():.1f} apart"
    ) in text("docs/auto.md")
    assert f"holds it in only {counts['coverage'].min():.0%}" in text("docs/auto.md")
