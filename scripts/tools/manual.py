"""The manual's figures, worked out from the committed results.

A page has a figure between two comments, as in <!--real.auto-->90%<!---->.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

import pandas as pd

from factorcount_experiments.analysis.leaderboard import Board
from factorcount_experiments.analysis.run import Run
from factorcount_experiments.studies.trials import board, known

RESULTS = Path("results")

_FIGURE = re.compile(r"<!--([\w.]+)-->.*?<!---->", re.S)
_TRIALS = {"planted": "Planted", "nudged": "Nudged", "add_one": "Add one", "local": "Local"}
_TRIALS |= {"rolling": "Rolling", "mean": "Mean"}
_UNPUBLISHED = ["auto", "baseline", "baseline_ed"]
_DESIGNS = {
    "[The literature's](../results/literature/README.md), each paper alike": ("literature", []),
    "[Bands and blocks](../results/links/README.md) of fixed width": ("links", ["bands", "blocks"]),
    "Uneven groups": ("links", ["uneven_groups"]),
    "Noise on a map": ("links", ["map"]),
    "Noise over a network": ("links", ["network"]),
}
_KINDS_OF_PANEL = {
    "strong": "Strong factors, plain noise",
    "paper": "Strong factors, small panel, one unit",
    "weak": "Weak factors, white noise",
    "narrow": "Very few series",
    "short": "Very few periods",
    "persistent": "Persistent factors",
    "dominant": "One large factor over weak ones",
    "serial": "Noise correlated over time",
    "cross": "Noise correlated across series",
    "serial_cross": "Noise correlated both ways",
    "heavy_tails": "Heavy tails",
    "uneven": "Uneven noise variances",
    "volatile": "Volatility that varies over time",
    "units": "Series in different units",
    "macro": "Macroeconomic: several of these",
    "no_factors": "Perhaps no factor at all",
}


def renewed() -> dict[Path, str]:
    """Each page whose figures are stale, with the text that it should have."""
    parts = _real(), _known(), _boards(), _advice(), _dynamic(), _ranges(), _papers()
    figures = {name: str(text) for part in parts for name, text in part}
    pages = {}
    for page in (Path("README.md"), *sorted(Path("docs").glob("*.md"))):
        old = page.read_text(encoding="utf-8")
        new = _FIGURE.sub(lambda match: f"<!--{match[1]}-->{figures[match[1]]}<!---->", old)
        if new != old:
            pages[page] = new
    return pages


Figures = Iterator[tuple[str, object]]


def _real() -> Figures:
    shares = _shares("factors")
    means = shares["mean"]
    rival = means.drop("auto").idxmax()
    published = means.drop(_UNPUBLISHED).idxmax()
    for name, criterion in (("auto", "auto"), ("rival", rival), ("published", published)):
        yield f"real.{name}", f"{means[criterion]:.0%}"
    aside = _shares("factors", only_set_aside=True)["mean"]
    rows = [[f"`{n}`", *shares.loc[n], aside[n]] for n in ("auto", rival, published, "ic_p2")]
    yield "real.table", _table(["Criterion", *_TRIALS.values(), "Mean, set aside"], rows)


def _known() -> Figures:
    rows = known.marked(known.listed(), RESULTS / "known")
    right = rows.groupby("criterion")["right"].sum()
    ours = rows[rows["criterion"] == "auto"]
    aside = ours[ours["set_aside"]]
    yield "known.auto", right["auto"]
    yield "known.rival", right.drop("auto").max()
    yield "known.range", ours["meets"].sum()
    yield "known.aside", aside["right"].sum()
    yield "known.range_aside", aside["meets"].sum()


def _boards() -> Figures:
    literature = _board("literature")
    means = literature.mean(literature.success)
    yield "literature.auto", f"{means['auto']:.0%}"
    yield "literature.published", f"{means[literature.rivals].max():.0%}"
    yield "literature.recipe", f"{means.filter(like='baseline').max():.0%}"
    means = _board("holdout").success.mean()
    yield "holdout.auto", f"{means['auto']:.0%}"
    yield "holdout.exactly", f"{means['auto']:.1%}"
    yield "holdout.rival", f"{means.drop('auto').max():.0%}"
    yield "holdout.paper", f"{means['pc_star_p1']:.0%}"
    rows = []
    for title, (name, families) in _DESIGNS.items():
        scores = _board(name)
        chosen = families or list(scores.by_family.index)
        rates = scores.by_family.loc[chosen].mean()
        best = rates[scores.rivals].idxmax()
        held = _coverage(name).groupby("family")[["coverage", "width"]].mean().loc[chosen].mean()
        of_range = held["coverage"], f"{held['width']:.1f}"
        rows.append([title, rates["auto"], f"`{best}`", rates[best], *of_range])
    header = ["Designs", "`auto`", "Best published", "Its rate", "Range holds", "Width"]
    yield "designs.table", _table(header, rows)


def _advice() -> Figures:
    scores = _board("holdout")
    rows = []
    for family, kind in _KINDS_OF_PANEL.items():
        rates = scores.by_family.loc[family]
        winner = rates[scores.rivals].idxmax()
        rows.append([kind, f"`{family}`", f"`{winner}`", *rates[[winner, "auto", "pc_star_p1"]]])
    header = ["Your panel", "Family", "Best published", "Its rate", "`auto`", "`pc_star_p1`"]
    yield "advice.table", _table(header, rows)


def _dynamic() -> Figures:
    rows = []
    for question in ("shocks", "trends"):
        real = "[Real panels](../results/real/README.md), mean of the trials"
        designs = f"[Held-out designs](../results/{question}/README.md)"
        boards = {real: _shares(question)["mean"], designs: _board(question).success.mean()}
        for title, shares in boards.items():
            rival = shares.drop("auto").idxmax()
            rows.append([question.capitalize(), title, shares["auto"], f"`{rival}`", shares[rival]])
    yield (
        "dynamic.table",
        _table(["Question", "Per cent right", "`auto`", "Strongest rival", "Its rate"], rows),
    )


def _ranges() -> Figures:
    ordinary = _coverage("literature")["coverage"][~_board("literature").hard]
    yield "literature.ordinary", f"{ordinary.min():.0%}"
    counts = _coverage("auto")
    yield "holdout.range", f"{counts['coverage'].mean():.0%}"
    yield "holdout.width", f"{counts['width'].mean():.1f}"
    yield "holdout.worst", f"{counts['coverage'].min():.0%}"
    noise = _coverage("noise")["coverage"]
    yield "noise.coverage", f"{noise.mean():.1%}"
    yield "noise.by_cell", f"{noise.min():.1%} to {noise.max():.1%}"


def _papers() -> Figures:
    first = pd.read_csv(RESULTS / "agreement.csv")
    yield "paper.agree", f"{first['agrees'].sum()} of {len(first)}"
    yield "paper.inferred", (first["agrees"] & ~first["agrees_as_written"]).sum()
    every = pd.concat([first, *map(pd.read_csv, RESULTS.glob("papers/*/agreement.csv"))])
    yield "papers.agree", f"{every['agrees'].sum():,} of {every['value'].count():,}"


@cache
def _board(name: str) -> Board:
    return Board.of(Run(RESULTS / name))


def _shares(question: str, only_set_aside: bool = False) -> pd.DataFrame:
    rows = pd.read_csv(RESULTS / "real/trials.csv")
    rows = rows[rows["question"] == question]
    if only_set_aside:
        aside = [name for name, panel in board.listed().items() if panel.get("set_aside")]
        rows = rows[rows["panel"].isin(aside)]
    return rows.groupby("criterion")[list(_TRIALS)].mean()


def _coverage(name: str) -> pd.DataFrame:
    cells = pd.read_csv(RESULTS / "calibration" / name / "coverage.csv")
    return cells.set_index(["model", "innovation", "N", "T"])


def _table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    """A float is a share, and is shown in per cent."""
    cells = [[f"{100 * c:.1f}" if isinstance(c, float) else str(c) for c in row] for row in rows]
    rules = ["--:" if cell.lstrip("+-")[:1].isdigit() else "---" for cell in cells[0]]
    lines = [f"| {' | '.join(line)} |" for line in (header, *cells)]
    lines.insert(1, f"|{'|'.join(rules)}|")
    return "\n\n" + "\n".join(lines) + "\n\n"
