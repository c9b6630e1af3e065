"""The tables and the page of findings. Every figure in them is computed."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from factorcount import estimate
from factorcount.presentation.document import (
    Block,
    Code,
    Heading,
    Link,
    Paragraph,
    Symbol,
    Table,
)
from factorcount.spectrum import Floats
from factorcount_experiments.papers.wang_jiang.oecd import floor
from factorcount_experiments.papers.wang_jiang.oecd.readings import (
    FORMULAS,
    PREPARATIONS,
    flatness,
)
from factorcount_experiments.papers.wang_jiang.oecd.sources import SOURCES

_CAP = 20
_M0 = Symbol("m0", "m_0")
_SYMBOLS = [
    Symbol(f"PC{star}_p{j}", f"PC^{{{star}}}_{{p{j}}}") for star in ("", "*") for j in (1, 2, 3)
]


def counts_table(name: str, counts: pd.DataFrame, X: Floats) -> Table:
    rows = [
        [str(m0), *(f"{a} ({b})" for a, b in zip(cell["count"], cell["published"], strict=True))]
        for m0, cell in counts[counts["panel"] == name].groupby("max_factors")
    ]
    source = SOURCES[name]
    caption = (
        f"{name.upper()}, {source.start} to {source.end}, T = {X.shape[0]}, N = {X.shape[1]}, "
        "standardised levels: the number of factors, with Wang and Jiang's in parentheses."
    )
    return Table([_M0, *_SYMBOLS], rows, caption)


def document(
    panels: Mapping[str, Floats],
    paper: pd.DataFrame,
    counts: pd.DataFrame,
    readings: pd.DataFrame,
    floors: pd.DataFrame,
    tables: Mapping[str, Table],
) -> list[Block]:
    agree = counts["count"] == counts["published"]
    at_m0 = counts["count"] == counts["max_factors"]
    verdict = "are reproduced" if agree.all() else "are not reproduced"
    resized = [
        f" The {name.upper()} panel is not of the paper's size, {s.shape[0]} x {s.shape[1]}."
        for name, s in SOURCES.items()
        if panels[name].shape != s.shape
    ]
    return [
        Heading("The OECD panels", level=1),
        *_floor(
            floors,
            f"{verdict}: {agree.sum()} of {len(counts)} agree, and {at_m0.sum()} of ours equal m0",
        ),
        Paragraph(
            (
                "The data are the OECD's composite leading indicators (CLI) and business "
                "confidence indicators (BCI); the shipped copies are of autumn 2021. The OECD "
                f"revises them, and these are not the authors' own files.{''.join(resized)} ",
                Link("run.json", "run.json"),
                " identifies the files, and ",
                Code("factorcount reproduce"),
                " writes this page.",
            )
        ),
        Heading("The paper's two tables"),
        *tables.values(),
        *_variance(panels),
        *_readings(readings),
        _bound(panels, paper),
        *_other_criteria(panels),
    ]


def _floor(floors: pd.DataFrame, verdict: str) -> list[Block]:
    miss = (floors["mean"] - floors["published"]).abs().groupby(floors["kind"], sort=False).mean()
    first = floors[floors["max_factors"] == floors.groupby("panel")["max_factors"].transform("min")]
    groups = [(stem, name) for stem in ("pc_p", "pc_star") for name in SOURCES]

    def cells(rows: pd.DataFrame, column: str) -> list[str]:
        parts = (
            rows[rows["criterion"].str.startswith(s) & (rows["panel"] == n)] for s, n in groups
        )
        return [", ".join(f"{round(value, 1):g}" for value in part[column]) for part in parts]

    rows = [["Published", *cells(first[first["kind"] == floor.AS_THEY_ARE], "published"), ""]]
    for kind, error in miss.items():
        means = cells(first[first["kind"] == kind], "mean")
        rows.append([kind[0].upper() + kind[1:], *means, f"{error:.1f}"])
    symbols = {"pc_p": "PC", "pc_star": "PC*"}
    header = [f"{symbols[stem]}_p1..3, {name.upper()}" for stem, name in groups]
    finding = ""
    if miss[floor.WITH_FLOOR] < miss[floor.AS_THEY_ARE] / 2:
        finding = (
            "The published counts are those of a panel with a floor of white noise, which these "
            "smoothed series lack. "
        )
    return [
        Paragraph(
            f"{finding}On the data as they are, the counts in Section 5 of Wang and Jiang (arXiv "
            f"2203.14236) {verdict}. "
            f"They are off by {miss[floor.AS_THEY_ARE]:.1f} on average, and by "
            f"{miss[floor.WITH_FLOOR]:.1f} once noise is added.",
            lead=True,
        ),
        Table(
            ["Panel, demeaned", *header, "Mean distance, all rows"],
            rows,
            f"The first row of each published table, and mean counts over {floor.DRAWS} draws.",
        ),
        Paragraph(
            (
                "The last reading was found by a search over preparations, levels of noise and "
                "forms of PC*. It shows what kind of spectrum the counts need. It is no evidence "
                "of what the authors did, and no reproduction. ",
                Link("floor.csv", "floor.csv"),
                " has every row.",
            )
        ),
    ]


def _variance(panels: Mapping[str, Floats]) -> list[Block]:
    ks = (1, 5, 8, 10, 11, 13)
    rows = []
    for name, X in panels.items():
        for preparation in ("levels, standardised", "levels, demeaned"):
            l = PREPARATIONS[preparation](X).eigenvalues
            rows.append([name.upper(), preparation, *(f"{l[:k].sum() / l.sum():.1%}" for k in ks)])
    return [
        Heading("Variance explained"),
        Paragraph("The paper says that 10 or 11 factors explain about 95% of the variance."),
        Table(["Panel", "Preparation", *map(str, ks)], rows, "By number of components.", 2),
    ]


def _readings(readings: pd.DataFrame) -> list[Block]:
    # A published count of m0 is matched by any reading that fails, so it is no evidence.
    telling = readings[readings["published"] < readings["max_factors"]]
    miss = (telling["count"] - telling["published"]).abs()
    scores = miss.groupby([telling["preparation"], telling["formula"]], sort=False)
    hits = scores.agg(lambda m: (m == 0).sum())
    errors = scores.mean()
    cells = len(telling) // len(hits)
    best = errors.idxmin()
    return [
        Heading("Other readings"),
        Paragraph(
            (
                f"The paper does not say how the data were prepared, so {len(PREPARATIONS)} "
                f"preparations were tried with {len(FORMULAS)} readings of the formulas, likely "
                f"slips among them. Of the {cells} published counts that are below m0, the most "
                f"that any reading matches is {hits.max()}. The nearest ({best[0]}; {best[1]}) is "
                f"off by {errors.min():.1f} factors on average. Among so many readings a partial "
                "match is no evidence of what the authors did. Every count is in ",
                Link("readings.csv", "readings.csv"),
                ".",
            )
        ),
    ]


def _bound(panels: Mapping[str, Floats], paper: pd.DataFrame) -> Block:
    cells = paper[paper["pc_p2"] < paper["pc_p3"]].to_dict("records")
    possible = []
    for name, prepare in PREPARATIONS.items():
        values = [flatness(prepare(panels[c["panel"]]), c["pc_p2"], c["pc_p3"]) for c in cells]
        if all(ratio <= most for ratio, most in values):
            possible.append(name)
    outcome = (
        f"Only these preparations meet the bound on both panels: {'; '.join(possible)}."
        if possible
        else "No preparation meets the bound on both panels, so no choice of the noise variance "
        "can give the published rows from these eigenvalues."
    )
    return Paragraph(
        "The thresholds of PC_p2 and PC_p3 are in the ratio g2 / g3, whatever stands for the noise "
        f"variance. That bounds the ratio of the eigenvalues between their counts. {outcome}"
    )


def _other_criteria(panels: Mapping[str, Floats]) -> list[Block]:
    names = ["er", "gr", "ed", "ic_p2", "pc_star_p1"]
    rows = []
    for name, X in panels.items():
        for words, Y in (("levels", X), ("differences", np.diff(X, axis=0))):
            result = estimate(Y, method="er", criteria=names, max_factors=_CAP, transform="none")
            Z = Y - Y.mean(axis=0)
            rho = np.median((Z[1:] * Z[:-1]).sum(axis=0) / (Z**2).sum(axis=0))
            counts = (str(result.counts.get(criterion, "n/a")) for criterion in names)
            rows.append([name.upper(), words, f"{rho:.2f}", *counts])
    return [
        Heading("Other criteria"),
        Paragraph(
            "The indicators are smoothed, and the panels include zone averages of their own "
            "members. Such a spectrum has no flat floor of noise, on which PC_p and PC*_p rely."
        ),
        Table(
            ["Panel", "Standardised", "Median autocorrelation", *map(Code, names)],
            rows,
            f"Counts with at most {_CAP} factors.",
            2,
        ),
    ]
