"""The part of a report on time per panel."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from factorcount.presentation.document import Block, Heading, Paragraph
from factorcount_experiments.reports.tables import selection
from factorcount_experiments.reports.tables.layout import Layout, as_table
from factorcount_experiments.reports.writing import write_table
from factorcount_experiments.store import timings
from factorcount_experiments.store.keyed import Study
from factorcount_experiments.store.layout import CELL

_CAPTION = "Milliseconds per panel, on one thread, with the decomposition that the estimator needs"


def blocks(study: Study, folder: Path) -> Iterator[Block]:
    timed = {name: run for name, run in study.runs.items() if run.config.get("timings")}
    if not timed:
        return
    reasons = dict.fromkeys(filter(None, map(timings.why_missing, timed.values())))
    # A leaderboard has a column for them.
    tabulated = {name: run for name, run in timed.items() if run.config["report"] != "leaderboard"}
    stored = [timings.read(run.folder).assign(run=name) for name, run in tabulated.items()]
    stored = [rows for rows in stored if len(rows)]
    if reasons or stored:
        yield Heading("Timings")
    yield from map(Paragraph, reasons)
    if stored:
        names = ["run", *CELL, "estimator"]
        figures = study.rows.drop_duplicates(names).merge(pd.concat(stored), on=names)
        figures = figures.assign(metric="milliseconds", value=figures["milliseconds"], failures=0)
        layout = Layout(
            rows=selection.varying(figures, study.keys),
            columns=["estimator"],
            metrics=["milliseconds"],
            caption=_CAPTION,
        )
        table = as_table(figures, layout)
        write_table(folder, "tables/timings", table)
        yield table
