"""What a report says about the run itself: how complete it is, what failed, how it was made."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from factorcount.presentation import references
from factorcount.presentation.document import (
    Block,
    Bullets,
    Code,
    Heading,
    Listing,
    Paragraph,
    Strong,
    Text,
)
from factorcount.registry import Estimator
from factorcount.words import listing, plural
from factorcount_experiments.analysis import selection, stopping
from factorcount_experiments.analysis.run import Run
from factorcount_experiments.analysis.scores import REMARK
from factorcount_experiments.analysis.study import Study
from factorcount_experiments.config.checks import listed
from factorcount_experiments.config.record import CELL
from factorcount_experiments.designs.cell import describe
from factorcount_experiments.reports.tables.layout import Layout, as_table
from factorcount_experiments.reports.writing import write_table
from factorcount_experiments.simulation.tally import FAILED, INCOMPLETE

_CAPTION = "Milliseconds per panel, on one thread, with the decomposition that the estimator needs"


def timings(study: Study, folder: Path) -> Iterator[Block]:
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


def warnings(runs: Sequence[Run]) -> Iterator[Block]:
    """What a reader must know before any number."""
    for run in runs:
        which = f" {run.name}" if run.point else ""
        if run.partial:
            wanted = len(run.cells) * run.settings.replications
            answered = run.summary.drop_duplicates([*CELL, "estimator"])["replications"].sum()
            done = (answered + run.tables.unanswered["replications"].sum()) // len(run.estimators)
            text = (
                f" {done:,} of {wanted:,} replications are stored, and the figures below rest on "
                "those alone. Run the same command again to finish."
            )
            yield Paragraph((Strong(f"Partial run{which}."), text), lead=True)
        notes = run.tables.notes
        if failures := notes["replications"][notes["status"].isin([FAILED, INCOMPLETE])].sum():
            text = f" {failures:,} estimates failed: see Failed and undefined estimates."
            yield Paragraph((Strong(f"Failures{which}."), text), lead=True)
        sentences = [] if run.partial else [stopping.shortfall(run), stopping.bias(run)]
        if any(sentences):
            yield Paragraph((Strong(f"Precision{which}."), " ", " ".join(sentences).strip()))


def details(runs: Sequence[Run], commands: Iterable[str]) -> Iterator[Block]:
    if notes := [note for run in runs for note in _notes(run)]:
        yield Heading("Failed and undefined estimates")
        yield Paragraph("The first of each kind. The run's notes.csv lists every cell.")
        yield Bullets(notes)
    yield from (Heading("How this was made"), Listing("\n".join(commands)))
    yield Bullets(list(_origins(runs)))
    yield Heading("Methods")
    yield Paragraph(
        "Within a cell every estimator is given the same panels, each drawn from its own seeded "
        "stream. A hit is a count equal to the truth. Standard errors are those of the Monte Carlo "
        "means."
    )
    if sharing := [run for run in runs if run.shares_draws]:
        models = listing(dict.fromkeys(key[0] for run in sharing for key in run.cells), 8)
        yield Paragraph(
            f"Cells of one size and innovation share their draws (draws=shared) in {models}. Each "
            "cell's own error stands, and those of means and differences allow for the pairing."
        )
    used = {name: estimator for run in runs for name, estimator in _estimators(run)}
    yield from references.blocks(filter(None, used.values()), (n for n in used if not used[n]))


def _estimators(run: Run) -> Iterator[tuple[str, Estimator | None]]:
    """Each name, with the built-in estimator behind it."""
    known = run.asks.estimators
    entries = listed(run.settings.estimators) + listed(run.settings.extra_estimators)
    renamed = {entry.get("name"): entry.get("use") for entry in entries if isinstance(entry, dict)}
    families = (entry.family or name for name, entry in run.record.estimators.items())
    for name in (name.removesuffix("_std") for name in families):
        estimator = known.get(renamed.get(name) or name)
        yield name, estimator and replace(estimator, name=name)


def _notes(run: Run) -> Iterator[Text]:
    notes = run.tables.notes
    for (status, name), rows in notes.groupby(["status", "estimator"]) if len(notes) else ():
        first = rows.iloc[0]
        verbs = {FAILED: "failed", INCOMPLETE: "lacks an output", REMARK: "has a remark"}
        verb = verbs.get(status, "is undefined")
        times = plural(rows["replications"].sum(), "replication")
        cells = plural(len(rows), "cell")
        text = f" {verb} in {times} of {cells}. In {describe(*first[CELL])}: {first['message']}"
        panel = (" The panel: ", Code(run.regeneration_code(first, "FOLDER")))
        yield (Code(name), text, *(panel if status == FAILED else ()))


def _origins(runs: Sequence[Run]) -> Iterator[str]:
    """Runs of one size and seed share a line, and so do package versions."""
    by_size: dict[str, list[str]] = {}
    for run in runs:
        each = plural(run.settings.replications, "replication")
        if run.settings.mcse:
            each = f"at most {each} (mcse={run.settings.mcse})"
        size = f"{plural(len(run.cells), 'cell')} of {each}, seed {run.settings.seed}"
        by_size.setdefault(size, []).append(run.name if run.point else "This run")
    for size, names in by_size.items():
        yield f"{names[0] if len(names) == 1 else f'Each of {len(names)} runs'}: {size}."
    yield from dict.fromkeys(
        ", ".join(f"{package} {version}" for package, version in run.record.versions.items())
        for run in runs
    )
    yield "A run's run.json has the whole config, and its summary.csv every value with its error."
