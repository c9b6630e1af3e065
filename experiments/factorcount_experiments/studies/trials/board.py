"""The leaderboard on real panels, which conf/real.yaml lists."""

import hashlib
import json
import logging
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from factorcount import read_panel
from factorcount.errors import InputError
from factorcount.presentation import references
from factorcount.presentation.document import (
    Block,
    Bullets,
    Heading,
    Listing,
    Paragraph,
    Strong,
    Table,
)
from factorcount.presentation.render import TITLE
from factorcount_experiments.config.catalogue import packaged_folder
from factorcount_experiments.questions import QUESTIONS
from factorcount_experiments.reports import style
from factorcount_experiments.reports.tables.layout import number
from factorcount_experiments.reports.writing import write_document, write_table
from factorcount_experiments.store.files import write_atomic, write_csv
from factorcount_experiments.studies.trials import page
from factorcount_experiments.studies.trials.running import trial
from factorcount_experiments.studies.trials.scores import SHARES

Panels = dict[str, dict[str, Any]]

_log = logging.getLogger(__name__)


def listed() -> Panels:
    return yaml.safe_load((packaged_folder() / "real.yaml").read_text(encoding="utf-8"))


def sources(panels: Panels) -> str:
    return "\n".join(f"{p['file']}: {p['publisher']}; {p['copy']}" for p in panels.values())


def run(panels: Panels, data: Path, out: Path, replications: int, jobs: int = -1) -> None:
    """Write trials.csv: every criterion's shares on every panel, for each question it suits."""
    if absent := {name: p for name, p in panels.items() if not (data / p["file"]).is_file()}:
        raise InputError(f"Put these files in {data} (file: publisher; copy):\n{sources(absent)}")
    tables, files = [], {}
    for name, panel in panels.items():
        files[panel["file"]] = hashlib.sha256((data / panel["file"]).read_bytes()).hexdigest()
        X = read_panel(data / panel["file"], **panel.get("read", {}))
        X = X.iloc[slice(*panel.get("rows", [None])), slice(*panel.get("columns", [None]))]
        how = dict(panel.get("prepare", {}))
        for question in ("factors", *panel.get("also", ())):
            _log.info("%s: %s", name, question)
            if QUESTIONS[question].in_levels:
                X = (
                    X.map(lambda x: x if x > 0 else None).apply("log")
                    if how["transform"] == "logdiff"
                    else X
                )
                how["transform"] = "none"
            n = replications if question == "factors" else replications // 2
            result = trial(X, question=question, replications=n, jobs=jobs, progress=False, **how)
            low, high = result.plausible or (None, None)
            about = {
                "question": question,
                "panel": name,
                "N": result.N,
                "T": result.T,
                "replications": n,
            }
            table = result.table.reset_index().assign(**about)[[*about, "criterion", *result.table]]
            tables.append(table.assign(low=low, high=high))
    write_csv(out / "trials.csv", pd.concat(tables).round(4))
    write_atomic(out / "files.json", json.dumps(files, indent=1) + "\n")


def report(panels: Panels, out: Path) -> Path:
    rows = pd.read_csv(out / "trials.csv")
    rows["set_aside"] = [panels[name].get("set_aside", False) for name in rows["panel"]]
    with style.styled():
        write_document(out, list(_blocks(panels, rows, out)))
    return out / "report.html"


def _blocks(panels: Panels, rows: pd.DataFrame, out: Path) -> Iterator[Block]:
    static = rows[rows["question"] == "factors"]
    means = _means(static)
    ours, rival = means.loc["auto"], means.drop(["auto", "baseline"], errors="ignore").iloc[0]
    yield Heading(f"{TITLE}real panels", 1)
    yield Paragraph(
        (
            Strong(
                f"Over {static['panel'].nunique()} real panels auto passes {ours['mean']:.0%} of "
                "the trials"
            ),
            f", and the best published criterion, {rival.name}, {rival['mean']:.0%}. Those that "
            "were set aside are shown apart: auto was developed on the others.",
        ),
        lead=True,
    )
    yield style.save(
        page.share_bars(means.head(12)), out, "shares", "Mean over the panels, for the leaders."
    )
    for question, own in rows.groupby("question"):
        board = _board(own)
        write_table(out / "tables" / str(question), board)
        yield from (Heading(str(question).capitalize()), board, _by_panel(own))
    yield from (Heading("The trials"), Bullets(page.MEANINGS))
    yield Paragraph(
        "For trends the same is done to the changes, which are then cumulated. A criterion that "
        "gives no answer is wrong. The criteria for factors other than auto may count up to 15, "
        "or less in a small panel. Panels differ by more than Monte Carlo error, so another set "
        "would give other means."
    )
    yield Heading("The panels")
    lines = [[name, p["what"], p["publisher"], p["copy"]] for name, p in panels.items()]
    yield Table(["Panel", "What", "Publisher", "Copy, on GitHub"], lines, text_columns=4)
    yield from (Heading("How this was made"), Listing("make real DATA=FOLDER"))
    yield Paragraph("trials.csv has every figure, and files.json the files' checksums.")
    yield from references.blocks(
        e for q in rows["question"].unique() for e in QUESTIONS[q].criteria.values()
    )


def _means(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.groupby("criterion")[[*SHARES, "mean"]].mean().sort_values("mean", ascending=False)


def _board(rows: pd.DataFrame) -> Table:
    means, aside = _means(rows), _means(rows[rows["set_aside"]])
    worst = rows.groupby("criterion")["planted"].min()
    lines = [
        [
            str(name),
            *(number(100 * v, 1) for v in (*row, worst[name], *aside.reindex([name]).iloc[0])),
        ]
        for name, row in means.iterrows()
    ]
    names = [*SHARES.values(), "Mean"]
    header = ["Criterion", *names, "Planted, worst panel", *(f"{n}, set aside" for n in names)]
    counts = rows["panel"].nunique(), rows.loc[rows["set_aside"], "panel"].nunique()
    return Table(
        header,
        lines,
        "Per cent right over {} panels, and over the {} set aside".format(*counts),
        shown=10,
    )


def _by_panel(rows: pd.DataFrame) -> Table:
    ours, lines = rows[rows["criterion"] == "auto"], []
    for aside, part in ours.groupby("set_aside"):
        lines += [
            "Set aside" if aside else "Used in development",
            *map(_line, part.to_dict("records")),
        ]
    shares = (number(100 * ours[column].mean(), 1) for column in (*SHARES, "range"))
    lines.append(["Mean", "", "", f"{(ours['high'] - ours['low']).mean():.1f} apart", *shares])
    caption = f"auto, panel by panel: per cent right of {ours['replications'].iloc[0]} draws"
    return Table(
        ["Panel", "T x N", "Count", "Plausible", *SHARES.values(), "Range"], lines, caption
    )


def _line(row: dict[str, Any]) -> Any:
    about = (
        f"{row['T']} x {row['N']}",
        f"{row['count']:.0f}",
        f"{row['low']:.0f} to {row['high']:.0f}",
    )
    return [row["panel"], *about, *(number(100 * row[column], 0) for column in (*SHARES, "range"))]
