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
from factorcount.questions import QUESTIONS
from factorcount.writing import write_atomic
from factorcount_experiments.config.catalogue import packaged_folder
from factorcount_experiments.reports import style
from factorcount_experiments.reports.tables.layout import number
from factorcount_experiments.reports.writing import write_document, write_table
from factorcount_experiments.store.files import require_ours
from factorcount_experiments.store.tables import write_csv
from factorcount_experiments.studies.trials import page
from factorcount_experiments.studies.trials.running import trial
from factorcount_experiments.studies.trials.scores import SHARES

Panels = dict[str, dict[str, Any]]

_OF_AUTO = SHARES | {"range": "Range", "rolling_range": "Range, next window"}
_log = logging.getLogger(__name__)


def listed() -> Panels:
    return yaml.safe_load((packaged_folder() / "real.yaml").read_text(encoding="utf-8"))


def sources(panels: Panels) -> str:
    return "\n".join(
        f"{p['file']}: {p.get('publisher', p['what'])}; {p['copy']}" for p in panels.values()
    )


def run(panels: Panels, data: Path, out: Path, replications: int, jobs: int = -1) -> None:
    """Write trials.csv: every criterion's shares on every panel, for each question it suits."""
    require_files(panels, data, out, "trials.csv")
    tables = []
    for name, panel in panels.items():
        X = read(panel, data)
        for question in ("factors", *panel.get("also", ())):
            _log.info("%s: %s", name, question)
            draws = replications if question == "factors" else replications // 2
            table = _trial_table(X, preparation(panel), question, draws, jobs)
            table.insert(1, "panel", name)
            tables.append(table)
    write_csv(out / "trials.csv", pd.concat(tables).round(4))
    write_checksums(panels, data, out)


def read(panel: dict[str, Any], data: Path) -> pd.DataFrame:
    X = read_panel(data / panel["file"], **panel.get("read", {}))
    return X.iloc[slice(*panel.get("rows", [None])), slice(*panel.get("columns", [None]))]


def preparation(panel: dict[str, Any]) -> dict[str, Any]:
    """The list states each transform, so that one panel can stay in levels."""
    return {"transform": "none"} | panel.get("prepare", {})


def require_files(panels: Panels, data: Path, out: Path, table: str) -> None:
    """The panels must be in `data`, and `out` must have no `table` but ours."""
    require_ours(out, "files.json", next(iter(panels.values()))["file"], [table])
    require_data(panels, data)


def require_data(panels: Panels, data: Path) -> None:
    if absent := {name: p for name, p in panels.items() if not (data / p["file"]).is_file()}:
        raise InputError(f"Put these files in {data} (file: publisher; copy):\n{sources(absent)}")


def write_checksums(panels: Panels, data: Path, out: Path) -> None:
    names = [panel["file"] for panel in panels.values()]
    files = {name: hashlib.sha256((data / name).read_bytes()).hexdigest() for name in names}
    write_atomic(out / "files.json", json.dumps(files, indent=1) + "\n")


def _trial_table(
    X: pd.DataFrame, how: dict[str, Any], question: str, draws: int, jobs: int
) -> pd.DataFrame:
    if QUESTIONS[question].in_levels:
        if how["transform"] == "logdiff":
            X = X.where(X > 0).apply("log")
        how = how | {"transform": "none"}
    result = trial(
        X, question=question, replications=draws, jobs=jobs, progress=False, ordered=True, **how
    )
    low, high = result.plausible or (None, None)
    about = {"question": question, "N": result.N, "T": result.T, "replications": draws}
    table = result.table.reset_index().assign(**about, low=low, high=high)
    return table[[*about, "criterion", *result.table, "low", "high"]].drop(columns="tied")


def report(panels: Panels, out: Path) -> Path:
    rows = pd.read_csv(out / "trials.csv")
    with style.styled():
        return write_document(out, list(_blocks(panels, rows, out)))


def _blocks(panels: Panels, rows: pd.DataFrame, out: Path) -> Iterator[Block]:
    static = rows[rows["question"] == "factors"]
    means = _means(static)
    ours = means.loc["auto"]
    rival = means.drop("auto").iloc[0]
    yield Heading(f"{TITLE}real panels", 1)
    yield Paragraph(
        (
            Strong(
                f"Over {static['panel'].nunique()} real panels auto passes {ours['mean']:.0%} of "
                "the trials"
            ),
            f", and the strongest rival, {rival.name}, {rival['mean']:.0%}. The weights of auto "
            "were fitted to other draws from these panels, which favours it. docs/auto.md has its "
            "scores with each panel left out of the fit.",
        ),
        lead=True,
    )
    yield style.save(
        page.share_bars(means.head(12)), out, "shares", "Mean over the panels, for the leaders."
    )
    for question, of_question in rows.groupby("question"):
        board = _board(of_question)
        write_table(out, f"tables/{question}", board)
        yield from (Heading(str(question).capitalize()), board, _by_panel(of_question))
    yield from (Heading("The trials"), Bullets(page.MEANINGS))
    yield Paragraph(
        "For trends the same is done to the changes, which are then cumulated. A criterion that "
        "gives no answer is wrong. The criteria for factors other than auto may count up to 15, "
        "or less in a small panel. screenot_8 is screenot with a cap of 8, and the _no_trend tests "
        "allow for no drift. baseline and baseline_ed are simple recipes of our own. Panels differ "
        "by more than Monte Carlo error, so another set would give other means."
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
    shares = _means(rows)
    shares["error"] = rows.groupby("criterion")["mean_mcse"].agg(lambda e: (e @ e) ** 0.5 / len(e))
    shares["worst"] = rows.groupby("criterion")["planted"].min()
    lines = [[str(name), *(number(100 * v, 1) for v in row)] for name, row in shares.iterrows()]
    further = ["Mean", "Its error", "Planted, worst panel"]
    header = ["Criterion", *SHARES.values(), *further]
    return Table(header, lines, f"Per cent right over {rows['panel'].nunique()} panels", shown=10)


def _by_panel(rows: pd.DataFrame) -> Table:
    ours = rows[rows["criterion"] == "auto"]
    lines = [*map(_line, ours.to_dict("records")), _mean_line(ours)]
    caption = f"auto, panel by panel: per cent right of {ours['replications'].iloc[0]} draws"
    return Table(["Panel", "T x N", "Count", "Plausible", *_OF_AUTO.values()], lines, caption)


def _mean_line(rows: pd.DataFrame) -> list[str]:
    width = (rows["high"] - rows["low"]).mean()
    shares = (number(100 * rows[column].mean(), 1) for column in _OF_AUTO)
    return ["Mean", "", "", f"{width:.1f} apart", *shares]


def _line(row: dict[str, Any]) -> Any:
    about = (
        f"{row['T']} x {row['N']}",
        f"{row['count']:.0f}",
        f"{row['low']:.0f} to {row['high']:.0f}",
    )
    return [row["panel"], *about, *(number(100 * row[column], 0) for column in _OF_AUTO)]
