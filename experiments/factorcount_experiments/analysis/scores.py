"""From a cell's stored rows to the score of each replication, and to the summary's metrics.

A replication without an answer has no score, and a metric is of the others. The one exception has
its own name: the success rate is the share of all replications whose count is right.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from factorcount.spectrum import Counts, Floats
from factorcount_experiments.config.record import CellKey
from factorcount_experiments.scoring.metrics import DISTANCE, NO_ANSWER, SUCCESS_RATE, split_element
from factorcount_experiments.scoring.outputs import COUNT, Output, outputs_of
from factorcount_experiments.scoring.statistics import UNKNOWN
from factorcount_experiments.simulation.tally import FAILED, INCOMPLETE, OK, UNDEFINED
from factorcount_experiments.store.layout import COLUMNS, COUNTS, NOTES, SUMMARY

REMARK = "remark"  # the status of a note on replications that do have an answer


class Sample(NamedTuple):
    """An entry for each replication in which the estimator gave this output."""

    replications: Counts
    values: Floats  # with a column for each end, if it is an interval
    truths: Floats


Samples = dict[Output, Sample]
Scores = dict[str, pd.Series]  # for each metric that is a mean, its terms by replication


def samples(rows: pd.DataFrame) -> dict[str, Samples]:
    """By estimator. One that never answered has no samples."""
    places: dict[str, dict[str, Counts]] = defaultdict(dict)
    for (estimator, part), positions in rows.groupby(["estimator", "output"]).indices.items():
        if part:
            places[estimator][part] = positions
    replications = rows["replication"].to_numpy()
    estimates = rows["estimate"].to_numpy()
    truths = rows["truth"].to_numpy()

    by_estimator: dict[str, Samples] = defaultdict(dict)
    for estimator, by_part in places.items():
        for output in outputs_of(sorted(by_part, key=lambda part: by_part[part][0])):
            first, *others = (by_part[part] for part in output.parts)
            values = estimates[np.column_stack([first, *others]) if others else first]
            by_estimator[estimator][output] = Sample(replications[first], values, truths[first])
    return by_estimator


def score_table(rows: pd.DataFrame) -> dict[str, Scores]:
    """The scores in one cell, by estimator: all that any two are compared on."""
    by_estimator = samples(rows)
    replications = rows["replication"].to_numpy()
    is_answered = (rows["status"] == OK).to_numpy()
    table = {}
    for name, places in rows.groupby("estimator").indices.items():
        outputs = by_estimator[str(name)]
        scores = {
            metric: pd.Series(values, sample.replications)
            for output, sample in outputs.items()
            for metric, values in output.scores(sample.values, sample.truths).items()
        }
        tried = np.unique(replications[places])
        lacking = replications[places][~is_answered[places]]
        scores[NO_ANSWER] = pd.Series(np.isin(tried, lacking).astype(float), tried)
        if "hit_rate" in scores:
            scores[SUCCESS_RATE] = scores["hit_rate"].reindex(tried, fill_value=0.0)
            counts = outputs[COUNT]
            scores[DISTANCE] = pd.Series(abs(counts.values - counts.truths), counts.replications)
        elif not outputs:
            scores[SUCCESS_RATE] = pd.Series(0.0, tried)
        table[str(name)] = scores
    return table


def success_table(rows: pd.DataFrame) -> pd.DataFrame:
    """The success rates of `score_table` alone, by replication and estimator. It is far quicker."""
    right = (rows["output"] == COUNT.name) & (rows["estimate"] == rows["truth"])
    return right.groupby([rows["replication"], rows["estimator"]]).any().unstack().astype(float)


@dataclass(frozen=True)
class Tables:
    """What a results folder says about its replications."""

    summary: pd.DataFrame
    counts: pd.DataFrame  # how often each criterion gave each count
    notes: pd.DataFrame  # where an estimator failed or is undefined, with the first message

    @property
    def by_file(self) -> dict[str, pd.DataFrame]:
        """The summary is last, as it marks a run that has been finished."""
        return {COUNTS: self.counts, NOTES: self.notes, SUMMARY: self.summary}

    @property
    def unanswered(self) -> pd.DataFrame:
        """The notes on replications without an answer."""
        return self.notes[self.notes["status"].isin([FAILED, UNDEFINED])]

    @property
    def has_failures(self) -> bool:
        return bool(self.summary["failures"].any() or (self.notes["status"] == INCOMPLETE).any())


def tabulate(
    cells: Iterable[tuple[CellKey, pd.DataFrame]], answers: Mapping[str, Output]
) -> Tables:
    """Summarise cells one at a time. `answers` has the usual output of each estimator."""
    lines: dict[tuple[CellKey, str], list[tuple]] = {}
    failures: dict[tuple[CellKey, str], int] = {}
    counts = []
    notes = []
    for key, rows in cells:
        by_estimator = samples(rows)
        with_message = rows[(rows["status"] != OK) | (rows["message"] != "")]
        messages = dict(iter(with_message.groupby("estimator")))
        for name in sorted(answers):
            own_notes = list(_notes(messages.get(name)))
            if INCOMPLETE not in (status for status, *_ in own_notes):
                own_notes += _missing_outputs(by_estimator[name])
            notes += [(*key, name, *note) for note in own_notes]
            failures[key, name] = sum(n for status, n, _, _ in own_notes if status == FAILED)
            lines[key, name] = sorted(
                _metric_lines(by_estimator[name], failures[key, name]),
                key=lambda line: split_element(line[0])[0],  # elements stay in their own order
            )
            if COUNT in by_estimator[name]:
                seen = np.unique(by_estimator[name][COUNT].values, return_counts=True)
                counts += [(*key, name, int(count), n) for count, n in zip(*seen, strict=True)]

    # Where an estimator gave no answer, its lines are those that it has elsewhere, left empty.
    usual: dict[str, set[str]] = defaultdict(set)
    for (_, name), its_lines in lines.items():
        usual[name].update(line[0] for line in its_lines)
    summary = []
    for (key, name), its_lines in lines.items():
        if not its_lines:
            metrics = sorted(usual[name] or answers[name].metrics(np.ones(2), np.zeros(2)))
            its_lines = [(metric, *UNKNOWN, 0, failures[key, name]) for metric in metrics]
        summary += [(*key, name, *line) for line in its_lines]
    return Tables(
        pd.DataFrame(summary, columns=COLUMNS[SUMMARY]),
        pd.DataFrame(counts, columns=COLUMNS[COUNTS]),
        pd.DataFrame(notes, columns=COLUMNS[NOTES]),
    )


def _metric_lines(outputs: Samples, failed: int) -> Iterator[tuple]:
    """An output that is left out of a replication is a failure of that output."""
    answered = len(_answered(outputs))
    for output, sample in outputs.items():
        n = len(sample.replications)
        for metric, statistic in output.metrics(sample.values, sample.truths).items():
            yield metric, *statistic, n, failed + answered - n


def _notes(rows: pd.DataFrame | None) -> Iterator[tuple[str, int, int, str]]:
    if rows is None:
        return
    for status in (FAILED, UNDEFINED, INCOMPLETE):
        group = rows[rows["status"] == status]
        if len(group):
            yield status, len(group), group["replication"].iloc[0], group["message"].iloc[0]
    remarks = rows[rows["status"] == OK]
    for _, group in remarks.groupby(remarks["message"].map(remark_kind)):
        first = group.iloc[0]
        yield REMARK, group["replication"].nunique(), first["replication"], first["message"]


def remark_kind(message: str) -> str:
    """Warnings that differ only in their figures are one kind."""
    return re.sub(r"-?\b\d[\d.]*(e[+-]?\d+)?", "0", message)


def _missing_outputs(outputs: Samples) -> Iterator[tuple[str, int, int, str]]:
    answered = _answered(outputs)
    for output, sample in outputs.items():
        if len(sample.replications) < len(answered):
            without = np.setdiff1d(answered, sample.replications)
            message = f"It returned {' and '.join(output.parts)} in some replications only."
            yield REMARK, len(without), without[0], message


def _answered(outputs: Samples) -> np.ndarray:
    return np.unique(np.concatenate([[], *(s.replications for s in outputs.values())])).astype(int)
