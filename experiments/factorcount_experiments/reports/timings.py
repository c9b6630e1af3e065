"""The part of a report on time per panel."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from factorcount.presentation.document import Block, Heading, Paragraph
from factorcount_experiments.analysis import selection
from factorcount_experiments.analysis.study import Study
from factorcount_experiments.config.record import CELL
from factorcount_experiments.reports.tables.layout import Layout, as_table
from factorcount_experiments.reports.writing import write_table

_CAPTION = "Milliseconds per panel, on one thread, with the decomposition that the estimator needs"


def blocks(study: Study, folder: Path) -> Iterator[Block]:
    timed = [run for run in study.runs if run.settings.timings]
    reasons = dict.fromkeys(filter(None, (run.why_untimed() for run in timed)))
    # A leaderboard has a column for them.
    tabulated = [run for run in timed if run.settings.report != "leaderboard"]
    stored = [rows for run in tabulated if len(rows := run.timings.assign(run=run.name))]
    if reasons or stored:
        yield Heading("Timings")
    yield from map(Paragraph, reasons)
    if stored:
        names = ["run", *CELL, "estimator"]
        figures = study.rows.drop_duplicates(names).merge(pd.concat(stored), on=names)
        figures = figures.assign(metric="milliseconds", value=figures["milliseconds"], failures=0)
        figures = figures.assign(undefined=0)
        layout = Layout(
            rows=selection.varying(figures, study.keys),
            columns=["estimator"],
            metrics=["milliseconds"],
            caption=_CAPTION,
        )
        table = as_table(figures, layout)
        write_table(folder, "tables/timings", table)
        yield table
