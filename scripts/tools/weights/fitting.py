"""From the corpus to weights.csv, and to scores that no family's own panels have helped."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from scipy.optimize import brentq

from factorcount.criteria.auto import score
from factorcount.criteria.auto.fitting import Fit, fit_panel
from factorcount.criteria.auto.measures import Measures
from factorcount.criteria.auto.terms import CONSTANTS
from factorcount.spectrum import Floats
from factorcount_experiments.store.tables import write_csv
from tools.weights import corpus
from tools.weights.corpus import Label
from tools.weights.likelihood import Likelihood

_BANDS = [0, 0.6, 0.8, 0.9, 0.97, 1]  # of the stated probability


def measured(data: Path, jobs: int) -> tuple[list[Label], list[Measures]]:
    batches = Parallel(jobs, verbose=1)(delayed(_measure)(own) for own in corpus.batches(data))
    pairs = [pair for batch in batches for pair in batch]
    return [label for label, _ in pairs], [measures for _, measures in pairs]


def _measure(batch: corpus.Batch) -> list[tuple[Label, Measures]]:
    pairs = []
    for label, X, ordered in batch():
        if isinstance(fit := fit_panel(X, ordered=ordered), Fit):  # or else it has no noise
            shapes = replace(fit.measures.shapes, paths=np.empty((0, 0)))  # large, and in no term
            pairs.append((label, replace(fit.measures, shapes=shapes)))
    return pairs


def refit(labels: Sequence[Label], measures: Sequence[Measures], out: Path, jobs: int) -> None:
    """Fit the terms that weights.csv names, and write it, scores.csv and calibration.csv."""
    table = score.fitted_weights()
    likelihood = Likelihood(labels, [score.design_matrix(own, table) for own in measures])
    panels = pd.DataFrame(map(asdict, labels))
    shares = corpus.shares(panels)
    is_signed = [own.term not in CONSTANTS for own in table]
    weights = likelihood.fit(shares, is_signed, np.zeros(len(table)))

    # A family with no share in the fit is left out already.
    families = panels["family"][shares > 0].unique()
    without = Parallel(jobs)(
        delayed(likelihood.fit)(shares * (panels["family"] != name).to_numpy(), is_signed, weights)
        for name in families
    )
    scores = likelihood.terms @ weights
    family_of_row = panels["family"].to_numpy()[likelihood.panel_of_row]
    for name, own in zip(families, without, strict=True):
        scores[family_of_row == name] = likelihood.terms[family_of_row == name] @ own

    caution = _caution(likelihood, scores, panels, shares)
    fitted = pd.DataFrame(table).assign(weight=(caution * weights).round(3))
    fitted.to_csv(score.WEIGHTS, index=False, lineterminator="\n")
    marked = _marked(panels, likelihood.by_panel(caution * scores))
    write_csv(out / "scores.csv", _scores(marked))
    write_csv(out / "calibration.csv", _calibration(marked))


def _caution(likelihood: Likelihood, scores: Floats, panels: pd.DataFrame, shares: Floats) -> float:
    """The factor on all weights at which the count is as often right as its probability says.

    A fit is too sure of families that it has not seen, so `scores` are those of left-out ones.
    """
    counts = [p.argmax() for p in likelihood.by_panel(scores)]
    has_truth = _has_one_truth(panels).to_numpy()
    right = (counts == panels["least"]).to_numpy()

    def excess(factor: float) -> float:
        stated = np.array([p.max() for p in likelihood.by_panel(factor * scores)])
        return float(shares[has_truth] @ (stated - right)[has_truth])

    return brentq(excess, 0.1, 3, xtol=1e-3)


def _has_one_truth(panels: pd.DataFrame) -> pd.Series:
    return (panels["least"] == panels["most"]) & panels["base"].isna()


def _marked(panels: pd.DataFrame, probabilities: list[Floats]) -> pd.DataFrame:
    """Each panel's answer, and whether it is right."""
    answers = [(p.argmax(), p.max(), *score.plausible_range(p)) for p in probabilities]
    marked = panels.join(pd.DataFrame(answers, columns=["count", "stated", "low", "high"]))
    counts = marked.set_index(["board", "family", "part", "number"])["count"]
    bases = zip(marked["board"], marked["family"], marked["base"], strict=True)
    base = np.array([counts[(*own, *place)] if place else 0 for *own, place in bases])
    marked["right"] = (marked["count"] - base).between(marked["least"], marked["most"])
    marked["holds"] = (marked["low"] - base <= marked["most"]) & (
        marked["high"] - base >= marked["least"]
    )
    marked["width"] = marked["high"] - marked["low"]
    marked["sure_and_wrong"] = (marked["width"] == 0) & ~marked["right"]
    return marked


def _scores(marked: pd.DataFrame) -> pd.DataFrame:
    groups = marked.groupby(["board", "family", corpus.kinds(marked)])
    means = groups[["right", "holds", "width", "sure_and_wrong"]].mean().round(4)
    return means.assign(panels=groups.size()).reset_index()


def _calibration(marked: pd.DataFrame) -> pd.DataFrame:
    marked = marked[_has_one_truth(marked)]
    bands = marked.groupby(pd.cut(marked["stated"], _BANDS, labels=_BANDS[1:]), observed=True)
    means = bands[["stated", "right"]].mean().round(4)
    return means.assign(panels=bands.size()).rename_axis("up_to").reset_index()
