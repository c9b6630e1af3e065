"""The manual's figures, worked out from the committed results.

A page has a figure between two comments, as in <!--real.auto-->90%<!---->.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

import pandas as pd

from factorcount.criteria.auto.score import fitted_weights
from factorcount_experiments.analysis.leaderboard import Board
from factorcount_experiments.analysis.run import Run
from factorcount_experiments.reports.paper.verdicts import Tally, in_words
from factorcount_experiments.studies.trials import known
from tools.weights.corpus import SET_ASIDE

RESULTS = Path("results")

_FIGURE = re.compile(r"<!--([\w.]+)-->.*?<!---->", re.S)
_TRIALS = {"planted": "Planted", "nudged": "Nudged", "add_one": "Add one", "local": "Local"}
_TRIALS |= {"rolling": "Rolling", "mean": "Mean"}
_UNPUBLISHED = ["auto", "baseline", "baseline_ed"]
_SET_ASIDE = "The four that were set aside"
_DESIGNS = {
    "literature": "[The literature's](../results/literature/README.md)",
    "outside": "[After seventeen R packages](../results/outside/README.md)",
    "links": "[Bands, blocks, maps and networks](../results/links/README.md)",
    "benchmark": "[Our benchmark](../results/benchmark/README.md)",
    "holdout": "[Its held-out settings](../results/holdout/README.md)",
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
_KINDS_OF_BREAK = {
    "added": "A factor is added, once or twice",
    "redrawn": "Loadings are drawn afresh, once or twice",
    "shifted": "One factor's loadings shift",
    "stable": "No break: plain, persistent, linked or heavy-tailed",
    "volatile": "No break: the variance steps or wanders",
}


def renewed() -> dict[Path, str]:
    """Each page whose figures are stale, with the text that it should have."""
    parts = [_real(), _known(), _boards(), _fit(), _advice(), _dynamic(), _breaks()]
    parts += [_ranges(), _papers()]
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
    left_out = _left_out("real").groupby("kind")["right"].mean()[list(_TRIALS)[:-1]]
    shares.loc["auto"] = [*left_out, left_out.mean()]
    means = shares["mean"]
    rival = means.drop("auto").idxmax()
    published = means.drop(_UNPUBLISHED).idxmax()
    for name, criterion in (("auto", "auto"), ("rival", rival), ("published", published)):
        yield f"real.{name}", f"{means[criterion]:.0%}"
    rows = [[f"`{name}`", *shares.loc[name]] for name in ("auto", rival, published, "ic_p2")]
    yield "real.table", _table(["Criterion", *_TRIALS.values()], rows)


def _known() -> Figures:
    right = known.marked(known.listed(), RESULTS / "known").groupby("criterion")["right"].sum()
    ours = _left_out("known").query("kind == 'whole'")
    yield "known.auto", round(ours["right"].sum())
    yield "known.rival", right.drop("auto").max()
    yield "known.range", round(ours["holds"].sum())


def _boards() -> Figures:
    literature = _board("literature")
    means = literature.mean(literature.success)
    yield "literature.published", f"{means[literature.rivals].max():.0%}"
    yield "literature.recipe", f"{means.filter(like='baseline').max():.0%}"
    rows = []
    for name, title in _DESIGNS.items():
        ours, rivals = _left_out(name), _board(name).by_family.drop(columns="auto")
        yield f"{name}.auto", f"{ours['right'].mean():.0%}"
        yield f"{name}.rival", f"{rivals.mean().max():.0%}"
        rows.append(_beside_a_rival(title, ours, rivals))
        if name == "outside":
            aside = ours[ours["family"].isin(SET_ASIDE)]
            rows.append(_beside_a_rival(_SET_ASIDE, aside, rivals.loc[list(SET_ASIDE)]))
    header = ["Designs, each family alike", "`auto`", "Strongest rival", "Its rate"]
    yield "auto.table", _table([*header, "Range holds", "Sure and wrong", "Width"], rows)


def _beside_a_rival(title: str, ours: pd.DataFrame, rivals: pd.DataFrame) -> list[object]:
    right, holds, wrong, width = ours[["right", "holds", "sure_and_wrong", "width"]].mean()
    rates = rivals.mean()
    return [title, right, f"`{rates.idxmax()}`", rates.max(), holds, wrong, f"{width:.1f}"]


def _fit() -> Figures:
    bands = pd.read_csv(RESULTS / "auto/calibration.csv").to_numpy()
    rows = [[f"Up to {top:.0%}", said, right, f"{n:,.0f}"] for top, said, right, n in bands]
    yield "auto.calibration", _table(["Probability", "Mean stated", "Right", "Panels"], rows)
    weights = [[f"`{term}`", where, f"{weight:.3f}"] for term, where, weight in fitted_weights()]
    yield "auto.weights", _table(["Term", "Where", "Weight"], weights)


def _left_out(name: str) -> pd.DataFrame:
    """The scores of `auto` on a board, each with its family left out of the fit."""
    scores = pd.read_csv(RESULTS / "auto/scores.csv")
    return scores[scores["board"] == name]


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


def _breaks() -> Figures:
    cells = pd.read_csv(RESULTS / "calibration/regimes.csv")
    rows = []
    for family, own in cells.groupby(cells["model"].str.partition("_")[0]):
        right = own["right"].mean() if own["breaks"].any() else "n/a"
        rows.append(
            [_KINDS_OF_BREAK[str(family)], right, own["split"].mean(), own["replications"].sum()]
        )
    yield "breaks.table", _table(["Per cent", "Right", "Split", "Panels"], rows)
    real = pd.read_csv(RESULTS / "calibration/regimes_real.csv")
    yield "breaks.real", f"{real['split'].mean():.1%} of {real['replications'].sum():,}"
    means = _board("breaks").success.mean()
    yield "breaks.auto", f"{means['auto']:.0%}"
    yield "breaks.rival", f"{means.drop('auto').max():.0%}"


def _ranges() -> Figures:
    noise = _coverage("noise")["coverage"]
    yield "noise.coverage", f"{noise.mean():.1%}"
    yield "noise.by_cell", f"{noise.min():.1%} to {noise.max():.1%}"


def _papers() -> Figures:
    first = pd.read_csv(RESULTS / "agreement.csv")
    others = map(pd.read_csv, RESULTS.glob("papers/*/agreement.csv"))
    for name, tally in (
        ("paper", Tally.of(first)),
        ("papers", Tally.of(pd.concat([first, *others]))),
    ):
        yield f"{name}.agree", f"{tally.agree:,} of {tally.run:,}"
        for part in ("lean", "inferred", "trivial"):
            yield f"{name}.{part}", f"{getattr(tally, part):,}"
    yield "paper.claims", in_words(pd.read_csv(RESULTS / "claims.csv"))


@cache
def _board(name: str) -> Board:
    return Board.of(Run(RESULTS / name))


def _shares(question: str) -> pd.DataFrame:
    rows = pd.read_csv(RESULTS / "real/trials.csv")
    rows = rows[rows["question"] == question]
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
