"""The report and the figure of one panel's trials."""

import json
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from factorcount.errors import InputError
from factorcount.presentation import references
from factorcount.presentation.document import Block, Bullets, Heading, Listing, Paragraph, Table
from factorcount.presentation.render import TITLE
from factorcount.questions import QUESTIONS
from factorcount.words import listing
from factorcount.writing import OwnFiles, write_atomic
from factorcount_experiments.reports import style
from factorcount_experiments.reports.tables.layout import number
from factorcount_experiments.reports.writing import write_document, write_table
from factorcount_experiments.store.files import require_ours
from factorcount_experiments.store.tables import write_csv
from factorcount_experiments.studies.trials.scores import SHARES, Scored

RECORD = "trial.json"
MEANINGS = (
    "Planted: what the series share is destroyed, 0 to 4 factors are planted, and the count is "
    "right.",
    "Nudged: without 5% of the series and a few periods, the count moves by one at most.",
    "Add one: one factor is planted in the untouched panel, and the count rises by exactly one.",
    "Local: as planted, with 2 to 4 strong factors that each move a fifth of the series.",
    "Rolling: from one window of half the periods to the next, the count moves by one at most.",
    "Range: the plausible range of the whole panel holds the nudged count.",
)
_SHOWN = 12
_UNTRUSTWORTHY = 0.7  # a mean share right


def check_folder(folder: Path) -> None:
    """Refuse to replace the report of anything but an earlier trial."""
    require_ours(folder, RECORD, "criteria", ("trial.csv", "replications.csv", "run.json"))
    if not (folder / RECORD).exists() and "report.html" in OwnFiles(folder).names:
        raise InputError(f"{folder} holds other results. Choose another --out.")


def write(trial: Scored, folder: Path, command: str) -> Path:
    check_folder(folder)
    write_atomic(folder / RECORD, json.dumps(trial.to_dict(), indent=1) + "\n")
    write_csv(folder / "trial.csv", trial.table.reset_index())
    write_csv(folder / "replications.csv", trial.replications)
    write_table(folder, "tables/trial", table(trial))
    with style.styled():
        return write_document(folder, list(_blocks(trial, folder, command)))


def verdict(trial: Scored) -> str:
    """Which criterion did best, or which share the lead, and how the method did."""
    table = trial.table
    leaders = list(table.index[table["tied"]])
    if len(leaders) == 1:
        sentences = [f"On this panel {_about(trial, leaders[0])}, the most of any."]
    else:
        named = listing([f"{name} (counts {_count(trial, name)})" for name in leaders], 4)
        lowest, highest = table.loc[leaders, "mean"].agg(["min", "max"])
        sentences = [
            f"On this panel no criterion wins: {named} pass {lowest:.0%} to {highest:.0%} of the "
            "trials, which is a tie within Monte Carlo error."
        ]
    if trial.method not in leaders:
        sentences.append(f"By comparison, {_about(trial, trial.method)}.")
    elif len(leaders) < len(table):
        sentences.append(f"Next, {_about(trial, table.index[~table['tied']][0])}.")
    if table["mean"].iloc[0] < _UNTRUSTWORTHY:
        sentences.append("No criterion can be trusted here.")
    return " ".join([trial.transformed, *sentences]).strip()


def _about(trial: Scored, name: str) -> str:
    share = trial.table.loc[name, "mean"]
    return f"{name} counts {_count(trial, name)} and passes {share:.0%} of the trials"


def key(trial: Scored) -> str:
    errors = (
        f"Each share but the rolling one is of {trial.draws} random panels, and has its Monte "
        "Carlo error in brackets."
    )
    return "\n".join([*MEANINGS, errors])


def table(trial: Scored) -> Table:
    rows = []
    for name, row in trial.table.iterrows():
        held = ""
        if trial.plausible and pd.notna(row["range"]):
            held = "{:.0f} ({} to {})".format(100 * row["range"], *trial.plausible)
        shares = (_share(row, column) for column in [*trial.trials, "mean"])
        rows.append([str(name), _count(trial, str(name)), *shares, held])
    shape = f"{trial.T:,} periods x {trial.N:,} series"
    caption = f"{shape}: the count of {trial.question}, and per cent right"
    header = ["Criterion", "Count", *trial.trials.values(), "Mean", "Range"]
    return Table(header, rows, caption, shown=_SHOWN)


def _share(row: pd.Series, column: str) -> str:
    share = number(100 * row[column], 0)
    error = row.get(f"{column}_mcse")
    return share if pd.isna(error) else f"{share} ({100 * error:.0f})"


def _count(trial: Scored, name: str) -> str:
    count = trial.table.loc[name, "count"]
    if pd.isna(count):
        return "n/a"
    is_at_cap = name != "auto" and count == trial.max_factors
    return f"{count} (max)" if is_at_cap else str(count)


def share_bars(shares: pd.DataFrame) -> style.Canvas:
    """A row for each criterion and a panel for each trial."""
    canvas = style.canvas(7.2, 0.9 + 0.19 * len(shares))
    colours = [style.line(0 if name.startswith("auto") else 7)["color"] for name in shares.index]
    columns = [column for column in SHARES if shares[column].notna().any()]
    for axes, column in zip(canvas.subplots(1, len(columns), sharey=True), columns, strict=True):
        bars = axes.barh(shares.index, 100 * shares[column], color=colours)
        axes.bar_label(bars, fmt="%.0f", size=6.5, padding=2)
        axes.set(
            title=SHARES[column],
            xlim=(0, 122),
            xticks=(0, 50, 100),
            xlabel="Per cent right",
            ylim=(len(shares) - 0.4, -0.6),
        )
        axes.tick_params(axis="y", length=0)
    return canvas


def figure(trial: Scored) -> style.Canvas:
    top = trial.table[
        (pd.RangeIndex(len(trial.table)) < _SHOWN) | (trial.table.index == trial.method)
    ]
    return share_bars(top.rename(lambda name: f"{name}: {_count(trial, name)}"))


def _blocks(trial: Scored, folder: Path, command: str) -> Iterator[Block]:
    yield Heading(f"{TITLE}trials on one panel", 1)
    yield Paragraph(verdict(trial), lead=True)
    yield style.save(figure(trial), folder, "trial", "The leading criteria, each with its count.")
    yield from (Heading("Every criterion"), table(trial), Bullets(key(trial).splitlines()))
    yield Paragraph(
        "A rule that always says 1 passes the nudged and rolling trials, and one that overcounts "
        "the real panel can pass the planted ones, so read them together. Planted factors are "
        "sizeable; the trials say nothing about faint ones."
    )
    notes = {"Warnings": trial.warnings, "What was done to the data": trial.steps}
    for title, items in notes.items():
        if items:
            yield Heading(title)
            yield Bullets(items)
    yield Heading("How this was made")
    yield Paragraph(
        f"Seed {trial.seed}; criteria other than auto may count up to {trial.max_factors}."
    )
    if command:
        yield Listing(command)
    yield from references.blocks(
        e for n, e in QUESTIONS[trial.question].criteria.items() if n in trial.table.index
    )
