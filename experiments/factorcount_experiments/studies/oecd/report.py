"""The tables and the page of findings. Every figure in them is computed."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from factorcount import estimate
from factorcount.spectrum import Floats
from factorcount.presentation.document import (
    Block,
    Bullets,
    Code,
    Heading,
    Link,
    Paragraph,
    Symbol,
    Table,
)
from factorcount_experiments.studies.oecd.readings import (
    FORMULAS,
    PREPARATIONS,
    flatness,
)
from factorcount_experiments.studies.oecd.sources import SOURCES

_CAP = 20
_MEANINGS = {
    "as documented": "the formulas of pc_p and pc_star, which takes the spikes as strong",
    "estimated spikes": "the correction in PC*_p uses spikes estimated from the eigenvalues",
    "g1 as printed": "the logarithm's argument is upside down, so the penalty is negative",
    "N and T exchanged": "the months are taken as the variables",
    "singular values": "the eigenvalues' square roots stand in for them",
}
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
        Paragraph(
            f"The counts in Section 5 of Wang and Jiang (arXiv 2203.14236) {verdict}: "
            f"{agree.sum()} of {len(counts)} agree, of which {(agree & at_m0).sum()} are simply "
            f"m0. Here {at_m0.sum()} of the {len(counts)} counts equal m0.",
            lead=True,
        ),
        Paragraph(
            (
                "The data are the OECD's composite leading indicators (CLI) and business "
                "confidence indicators (BCI). The OECD revises them, and these are not the "
                f"authors' own files.{''.join(resized)} ",
                Link("run.json", "run.json"),
                " identifies the files, and ",
                Code("make oecd DATA=folder"),
                " writes this page.",
            )
        ),
        Heading("The paper's two tables"),
        *tables.values(),
        *_variance(panels),
        *_readings(readings),
        *_bound(panels, paper),
        *_other_criteria(panels),
    ]


def _variance(panels: Mapping[str, Floats]) -> list[Block]:
    ks, rows = (1, 5, 8, 10, 11, 13), []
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
    hits, errors = scores.agg(lambda m: (m == 0).sum()), scores.mean()
    cells, best = len(telling) // len(hits), errors.idxmin()
    rows = [[p, *(f"{hits[p, f]} ({errors[p, f]:.1f})" for f in FORMULAS)] for p in PREPARATIONS]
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
        Table(
            ["Preparation", *FORMULAS],
            rows,
            f"Matches out of {cells}, with the mean absolute difference in parentheses.",
        ),
        Bullets([f"{name}: {meaning}." for name, meaning in _MEANINGS.items()]),
    ]


def _bound(panels: Mapping[str, Floats], paper: pd.DataFrame) -> list[Block]:
    cells = paper[paper["pc_p2"] < paper["pc_p3"]].to_dict("records")
    header = [f"{c['panel'].upper()}: l{c['pc_p2'] + 1} / l{c['pc_p3']}" for c in cells]
    rows, possible = [], []
    for name, prepare in PREPARATIONS.items():
        found = [flatness(prepare(panels[c["panel"]]), c["pc_p2"], c["pc_p3"]) for c in cells]
        rows.append([name, *(f"{ratio:.2f} ({most:.2f})" for ratio, most in found)])
        if all(ratio <= most for ratio, most in found):
            possible.append(name)
    outcome = (
        f"Only these preparations meet the bound on both panels: {'; '.join(possible)}."
        if possible
        else "No preparation meets the bound on both panels, so no choice of the noise variance "
        "can give the published rows from these eigenvalues."
    )
    return [
        Heading("A check that needs no noise variance"),
        Paragraph(
            "PC_p counts the eigenvalues above a threshold, and the thresholds of PC_p2 and PC_p3 "
            "are in the ratio g2 / g3, whatever stands for the noise variance. In the first row of "
            "each published table the two counts differ by several factors, so the eigenvalues "
            f"between them must be nearly equal. {outcome}"
        ),
        Table(
            ["Preparation", *header],
            rows,
            "The ratio of those eigenvalues, with its bound in parentheses.",
        ),
    ]


def _other_criteria(panels: Mapping[str, Floats]) -> list[Block]:
    names, rows = ["er", "gr", "ed", "ic_p2", "pc_star_p1"], []
    for name, X in panels.items():
        for words, Y in (("levels", X), ("differences", np.diff(X, axis=0))):
            result = estimate(Y, method="er", criteria=names, max_factors=_CAP)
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
