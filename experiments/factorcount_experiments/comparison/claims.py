"""Whether a paper's claims hold, each tested as `versus` tests a pair of estimators."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

import pandas as pd

from factorcount.errors import InputError, unknown
from factorcount_experiments.analysis.reproductions import study_of
from factorcount_experiments.analysis.study import Study
from factorcount_experiments.comparison.paired import versus_in
from factorcount_experiments.config.checks import listed
from factorcount_experiments.config.paper import Claim, Paper


def tested(paper: Paper, folder: Path) -> pd.DataFrame:
    """The table of claims.csv, from the paper's runs in `folder`."""
    rows = (_row(claim, study_of(paper, folder, listed(claim.run))) for claim in paper.claims)
    return pd.DataFrame(rows)


def require_estimators(paper: Paper, run: str, known: Collection[str]) -> None:
    """So that a slip in a claim is found before its run, and not after."""
    for claim in (claim for claim in paper.claims if run in listed(claim.run)):
        for name in (claim.better, *listed(claim.than)):
            if name not in known:
                raise unknown(f"estimator of the run {run}, in a claim:", name, known)


def _row(claim: Claim, study: Study) -> dict[str, Any]:
    """A cell is won against every rival, and lost against any. The gap is to the strongest."""
    try:
        pairs = [
            versus_in(study, claim.better, rival, claim.metric, claim.where)
            for rival in listed(claim.than)
        ]
    except InputError as error:
        raise InputError(f"In the claim that {claim.says}: {error}") from None
    if pairs[0].words != ("better", "worse"):
        raise InputError(f"No value of {pairs[0].metric} is the better, so it bears no claim.")
    places = list(pairs[0].cells.columns[: pairs[0].cells.columns.get_loc("first")])
    verdicts = pd.concat([pair.cells.set_index(places)["verdict"] for pair in pairs], axis=1)
    won = int((verdicts == "better").all(axis=1).sum())
    lost = int((verdicts == "worse").any(axis=1).sum())
    on_average = {pair.on_average for pair in pairs}
    closest = min(pairs, key=lambda pair: pair.difference * (1 if pair.more_is_better else -1))
    return {
        "says": claim.says,
        "verdict": _verdict(on_average, won, lost),
        "gap": closest.difference,
        "mcse": closest.mcse,
        "won": won,
        "lost": lost,
        "cells": len(verdicts),
        "metric": closest.metric,
        "estimator": claim.better,
        "value": closest.means[0],
        "rival": closest.second,
        "rival_value": closest.means[1],
    }


def _verdict(on_average: set[str], won: int, lost: int) -> str:
    leads = on_average == {"better"}
    trails = lost > 0 or "worse" in on_average
    if leads and not trails:
        return "holds"
    if "worse" in on_average and lost > won:
        return "fails"
    if leads or won:
        return "holds in part"
    return "fails" if trails else "undecided"
