"""From a cell's replications to its metrics, each with its Monte Carlo standard error."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from factorcount_experiments.scoring.outputs import COUNT, Output
from factorcount_experiments.scoring.statistics import UNKNOWN
from factorcount_experiments.simulation.tally import FAILED, OK, UNDEFINED
from factorcount_experiments.store.layout import CELL, CellKey
from factorcount_experiments.store.samples import Samples, samples

SUMMARY_COLUMNS = [*CELL, "estimator", "metric", "value", "mcse", "replications", "failures"]
COUNT_COLUMNS = [*CELL, "estimator", "count", "replications"]
NOTE_COLUMNS = [*CELL, "estimator", "status", "replications", "first", "message"]

REMARK = "remark"  # the status of a note on replications that do have an answer


@dataclass(frozen=True)
class Tables:
    """What a results folder says about its replications."""

    summary: pd.DataFrame
    counts: pd.DataFrame  # how often each criterion gave each count
    notes: pd.DataFrame  # where an estimator failed or is undefined, with the first message

    @property
    def unanswered(self) -> pd.DataFrame:
        """The notes on replications without an answer."""
        return self.notes[self.notes["status"] != REMARK]


def tabulate(
    cells: Iterable[tuple[CellKey, pd.DataFrame]], answers: Mapping[str, Output]
) -> Tables:
    """Summarise cells one at a time. `answers` has the usual output of each estimator."""
    lines: dict[tuple[CellKey, str], list[tuple]] = {}
    failures: dict[tuple[CellKey, str], int] = {}
    counts = []
    notes = []
    for key, rows in cells:
        found = samples(rows)
        with_message = rows[(rows["status"] != OK) | (rows["message"] != "")]
        messages = dict(iter(with_message.groupby("estimator")))
        for name in sorted(answers):
            own_notes = [*_notes(messages.get(name)), *_missing_outputs(found[name])]
            notes += [(*key, name, *note) for note in own_notes]
            failures[key, name] = sum(n for status, n, _, _ in own_notes if status == FAILED)
            lines[key, name] = sorted(_metric_lines(found[name], failures[key, name]))
            if COUNT in found[name]:
                seen = np.unique(found[name][COUNT].values, return_counts=True)
                counts += [(*key, name, int(count), n) for count, n in zip(*seen, strict=True)]

    # Where an estimator gave no answer, its lines are those that it has elsewhere, left empty.
    usual: dict[str, set[str]] = defaultdict(set)
    for (_, name), own in lines.items():
        usual[name].update(line[0] for line in own)
    summary = []
    for (key, name), own in lines.items():
        if not own:
            metrics = sorted(usual[name] or answers[name].metrics(np.ones(2), np.zeros(2)))
            own = [(metric, *UNKNOWN, 0, failures[key, name]) for metric in metrics]
        summary += [(*key, name, *line) for line in own]
    return Tables(
        pd.DataFrame(summary, columns=SUMMARY_COLUMNS),
        pd.DataFrame(counts, columns=COUNT_COLUMNS),
        pd.DataFrame(notes, columns=NOTE_COLUMNS),
    )


def _metric_lines(own: Samples, failed: int) -> Iterator[tuple]:
    """An output that is left out of a replication is a failure of that output."""
    answered = len(_answered(own))
    for output, sample in own.items():
        n = len(sample.replications)
        for metric, statistic in output.metrics(sample.values, sample.truths).items():
            yield metric, *statistic, n, failed + answered - n


def _notes(rows: pd.DataFrame | None) -> Iterator[tuple[str, int, int, str]]:
    if rows is None:
        return
    for status in (FAILED, UNDEFINED):
        own = rows[rows["status"] == status]
        if len(own):
            yield status, len(own), own["replication"].iloc[0], own["message"].iloc[0]
    remarks = rows[rows["status"] == OK]
    for _, own in remarks.groupby(remarks["message"].map(remark_kind)):
        first = own.iloc[0]
        yield REMARK, own["replication"].nunique(), first["replication"], first["message"]


def remark_kind(message: str) -> str:
    """Warnings that differ only in their figures are one kind."""
    return re.sub(r"-?\b\d[\d.]*(e[+-]?\d+)?", "0", message)


def _missing_outputs(own: Samples) -> Iterator[tuple[str, int, int, str]]:
    answered = _answered(own)
    for output, sample in own.items():
        if len(sample.replications) < len(answered):
            without = np.setdiff1d(answered, sample.replications)
            message = f"It returned {' and '.join(output.parts)} in some replications only."
            yield REMARK, len(without), without[0], message


def _answered(own: Samples) -> np.ndarray:
    return np.unique(np.concatenate([[], *(s.replications for s in own.values())])).astype(int)
