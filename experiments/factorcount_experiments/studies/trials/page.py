"""The report and the figure of one panel's trials."""

import json
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from factorcount.errors import InputError
from factorcount.presentation import references
from factorcount.presentation.document import Block, Bullets, Heading, Listing, Paragraph, Table
from factorcount.presentation.render import TITLE
from factorcount_experiments.questions import QUESTIONS
from factorcount_experiments.reports import style
from factorcount_experiments.reports.tables.layout import number
from factorcount_experiments.reports.writing import write_document, write_table
from factorcount_experiments.store.files import write_atomic, write_csv
from factorcount_experiments.studies.trials.scores import SHARES, Scored

RECORD = "trial.json"
MEANINGS = (
    "Planted: what the series share is destroyed, 0 to 4 factors are planted, and the count is "
    "right.",
    "Nudged: without 5% of the series and a few periods, the count moves by one at most.",
    "Add one: one factor is planted in the untouched panel, and the count rises by exactly one.",
    "Range: the plausible range of the whole panel holds the nudged count.",
)
_SHOWN = 12


def check_folder(folder: Path) -> None:
    """Refuse to replace the report of anything but an earlier trial."""
    if folder.is_file():
        raise InputError(f"{folder} is a file, not a folder.")
    if not (folder / RECORD).exists() and any(
        (folder / n).exists() for n in ("report.html", "run.json")
    ):
        raise InputError(f"{folder} holds other results. Choose another --out.")


def write(trial: Scored, folder: Path, command: str) -> Path:
    check_folder(folder)
    write_atomic(folder / RECORD, json.dumps(trial.to_dict(), indent=1) + "\n")
    write_csv(folder / "trial.csv", trial.table.reset_index())
    write_csv(folder / "replications.csv", trial.replications)
    write_table(folder / "tables" / "trial", table(trial))
    with style.styled():
        write_document(folder, list(_blocks(trial, folder, command)))
    return folder / "report.html"


def verdict(trial: Scored) -> str:
    def about(name: str) -> str:
        row = trial.table.loc[name]
        return f"{name} counts {_count(trial, name)} and passes {row['mean']:.0%} of the trials"

    best, runners = trial.table.index[0], trial.table.index[1:3]
    others = [trial.method] if trial.method != best else list(runners[:1])
    weak = " No criterion can be trusted here." * bool(trial.table["mean"].iloc[0] < 0.7)
    rest = "".join(f"; {about(name)}" for name in others)
    return f"On this panel {about(best)}, the most of any{rest}.{weak}"


def key(trial: Scored) -> str:
    error = 50 / trial.draws**0.5
    return "\n".join(
        [
            *MEANINGS,
            f"Each share is of {trial.draws} panels: its standard error is up to {error:.0f} "
            "points.",
        ]
    )


def table(trial: Scored) -> Table:
    rows = []
    for name, row in trial.table.iterrows():
        held = (
            ""
            if pd.isna(row["range"])
            else "{:.0f} ({} to {})".format(100 * row["range"], *trial.plausible or ())
        )
        shares = (number(100 * row[column], 0) for column in [*SHARES, "mean"])
        rows.append([str(name), _count(trial, str(name)), *shares, held])
    shape = f"{trial.T:,} periods x {trial.N:,} series"
    caption = f"{shape}: the count of {trial.question}, and per cent right"
    return Table(
        ["Criterion", "Count", *SHARES.values(), "Mean", "Range"], rows, caption, shown=_SHOWN
    )


def _count(trial: Scored, name: str) -> str:
    count = trial.table.loc[name, "count"]
    return (
        "n/a"
        if pd.isna(count)
        else f"{count}" + " (max)" * bool(name != "auto" and count == trial.max_factors)
    )


def share_bars(shares: pd.DataFrame) -> style.Canvas:
    """A row for each criterion and a panel for each trial."""
    canvas = style.canvas(7.2, 0.9 + 0.19 * len(shares))
    colours = [style.line(0 if name.startswith("auto") else 7)["color"] for name in shares.index]
    for axes, (column, title) in zip(
        canvas.subplots(1, len(SHARES), sharey=True), SHARES.items(), strict=True
    ):
        axes.bar_label(
            axes.barh(shares.index, 100 * shares[column], color=colours),
            fmt="%.0f",
            size=6.5,
            padding=2,
        )
        axes.set(
            title=title,
            xlim=(0, 112),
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
        "A rule that always says 1 passes the nudged trial, and one that overcounts the real "
        "panel can pass the planted one, so read them together. Planted factors are sizeable and "
        "move every series; the trials say nothing about faint or local ones."
    )
    for title, items in {
        "Warnings": trial.warnings,
        "What was done to the data": trial.steps,
    }.items():
        if items:
            yield Heading(title)
            yield Bullets(items)
    yield Heading("How this was made")
    yield Paragraph(
        f"Seed {trial.seed}; criteria other than auto may count up to {trial.max_factors}."
    )
    yield from [Listing(command)] * bool(command)
    yield from references.blocks(
        e for n, e in QUESTIONS[trial.question].criteria.items() if n in trial.table.index
    )
