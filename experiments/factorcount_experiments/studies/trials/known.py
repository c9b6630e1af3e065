"""The leaderboard on real data whose count is known, which conf/known.yaml lists."""

import logging
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from factorcount import estimate, read_panel
from factorcount.criteria import CRITERIA
from factorcount.presentation import references
from factorcount.presentation.document import Block, Heading, Listing, Paragraph, Strong, Table
from factorcount.presentation.render import TITLE
from factorcount.questions import FACTORS
from factorcount.spectrum import Floats
from factorcount_experiments.config.catalogue import packaged_folder
from factorcount_experiments.reports import style
from factorcount_experiments.reports.writing import write_document
from factorcount_experiments.store.tables import write_csv
from factorcount_experiments.studies.trials.board import Panels, require_files, write_checksums
from factorcount_experiments.studies.trials.running import highest_cap

_CAP = FACTORS.trial_cap
_log = logging.getLogger(__name__)


def listed() -> Panels:
    return yaml.safe_load((packaged_folder() / "known.yaml").read_text(encoding="utf-8"))


def run(sets: Panels, data: Path, out: Path) -> None:
    """Write counts.csv: every criterion's count on every data set."""
    require_files(sets, data, out, "counts.csv")
    rows = []
    for name, entry in sets.items():
        _log.info("%s", name)
        rows += [{"data": name, **row} for row in _counts(entry, data)]
    write_csv(out / "counts.csv", pd.DataFrame(rows).astype({"low": "Int64", "high": "Int64"}))
    write_checksums(sets, data, out)


def read(entry: dict[str, Any], data: Path) -> Floats:
    panel = read_panel(data / entry["file"], **entry.get("read", {}))
    return panel.filter(regex=entry.get("columns", ".")).dropna().to_numpy()


def _counts(entry: dict[str, Any], data: Path) -> Iterator[dict[str, Any]]:
    X = read(entry, data)
    ours = estimate(X, criteria=[])
    about = {"N": ours.N, "T": ours.T}
    low, high = ours.plausible or (None, None)
    yield about | {"criterion": "auto", "count": ours.n_factors, "low": low, "high": high}
    # `ed` needs five eigenvalues beyond its cap.
    size = len(ours.eigenvalues)
    cap = max(min(_CAP, size - 5, highest_cap(size)), entry["accepted"][1] + 1)
    cap = min(cap, size - 2)
    rivals = estimate(X, method="ic_p2", criteria="all", max_factors=cap, transform="none")
    for name, count in rivals.counts.items():
        if name != "auto":
            yield about | {"criterion": name, "count": count}


def marked(sets: Panels, out: Path) -> pd.DataFrame:
    """The stored counts, each with whether it is `right`, and whether its range `meets` that."""
    rows = pd.read_csv(out / "counts.csv")
    entries = [sets[name] for name in rows["data"]]
    rows[["least", "most"]] = [entry["accepted"] for entry in entries]
    rows["right"] = rows["count"].between(rows["least"], rows["most"])
    rows["meets"] = (rows["low"] <= rows["most"]) & (rows["high"] >= rows["least"])
    return rows


def report(sets: Panels, out: Path) -> Path:
    with style.styled():
        return write_document(out, list(_blocks(sets, marked(sets, out))))


def _blocks(sets: Panels, rows: pd.DataFrame) -> Iterator[Block]:
    right = rows.groupby("criterion")["right"].sum().sort_values(ascending=False, kind="stable")
    rival = str(right.drop("auto").index[0])
    ours = rows[rows["criterion"] == "auto"]
    yield Heading(f"{TITLE}data with a known count", 1)
    lead = f"Of {len(ours)} data sets, auto has an accepted count in {ours['right'].sum()}"
    rest = (
        f", and the strongest rival, {rival}, in {right[rival]}. The plausible range "
        f"meets the accepted counts in {ours['meets'].sum()}, and its ends are "
        f"{(ours['high'] - ours['low']).mean():.1f} apart on average. The weights of auto were "
        "fitted to these data among others, which favours it. docs/auto.md has its score with each "
        "data set left out of the fit."
    )
    yield Paragraph((Strong(lead), rest), lead=True)
    header = ["Criterion", f"Of {len(ours)}"]
    lines = [[str(name), str(count)] for name, count in right.items()]
    yield Table(header, lines, "Data sets in which the count is accepted", shown=10)
    yield _by_data_set(sets, rows, rival)
    yield Paragraph(
        "The accepted counts are model-labelled, from the packages' help pages and the literature, "
        "before any criterion was run. Those of spectra and scenes are soft, since scatter can add "
        "a real component. Nothing tells auto whether the rows have an order. The other criteria "
        f"may count up to {_CAP}, or less in a small data set. They count the data as they are, "
        "which suits them better here than differencing."
    )
    yield from (Heading("How this was made"), Listing("make known DATA=FOLDER"))
    yield Paragraph("counts.csv has every count, and files.json the files' checksums.")
    yield from references.blocks(CRITERIA.values())


def _by_data_set(sets: Panels, rows: pd.DataFrame, rival: str) -> Table:
    counts = rows[rows["criterion"] == rival].set_index("data")["count"]
    lines: list[Any] = []
    for row in rows[rows["criterion"] == "auto"].to_dict("records"):
        entry = sets[row["data"]]
        about = [entry["what"], entry["copy"], f"{row['T']} x {row['N']}"]
        figures = [_span(row["least"], row["most"]), str(row["count"])]
        figures += [_span(row["low"], row["high"]), str(counts.get(row["data"], "n/a"))]
        lines.append(about + figures)
    header = ["Data", "Copy, on GitHub", "Rows x series", "Accepted", "auto", "Plausible", rival]
    return Table(header, lines, "Set by set", text_columns=2)


def _span(low: float, high: float) -> str:
    return f"{low:.0f}" if low == high else f"{low:.0f} to {high:.0f}"
