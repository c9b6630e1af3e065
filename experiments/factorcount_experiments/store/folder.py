"""A folder's record, which says what kind of folder it is."""

import json
import os
from collections.abc import Iterator
from enum import Enum
from pathlib import Path
from typing import Any, NamedTuple

from factorcount.errors import InputError
from factorcount.writing import write_atomic
from factorcount_experiments.config.paper import Paper, open_paper
from factorcount_experiments.config.record import RunRecord, recordable
from factorcount_experiments.store import layout


class FolderKind(Enum):
    """By the name of the record."""

    SWEEP = layout.SWEEP
    PAPER = layout.PAPER
    RUN = layout.RECORD


def kind_of(folder: Path) -> FolderKind | None:
    """None for a folder that holds no simulation itself. A lone summary.csv is a run."""
    kind = next((kind for kind in FolderKind if (folder / kind.value).exists()), None)
    if kind is None:
        return FolderKind.RUN if (folder / layout.SUMMARY).exists() else None
    # The analysis of a paper's real data has a run.json too.
    return None if kind is FolderKind.RUN and "cells" not in read_json(folder) else kind


def holds_run(folder: Path) -> bool:
    return kind_of(folder) is FolderKind.RUN


def paper_of(folder: Path) -> Paper | None:
    """The paper that `reproduce` wrote here."""
    if kind_of(folder) is not FolderKind.PAPER:
        return None
    try:
        about = json.loads((folder / layout.PAPER).read_bytes())
        return open_paper(about["paper"] if "paper" in about else folder / about["folder"])
    except (json.JSONDecodeError, KeyError, TypeError):
        raise InputError(f"{folder / layout.PAPER} is damaged, or is not factorcount's.") from None


def papers_in(folder: Path) -> list[Path]:
    """Its subfolders that hold a paper."""
    return [record.parent for record in sorted(folder.glob(f"*/{layout.PAPER}"))]


class Added(NamedTuple):
    """The estimators that `reproduce --with` ran beside a paper's own."""

    entries: list[Any]  # as they were given
    names: list[str]


def added_in(folder: Path) -> Added:
    about = json.loads((folder / layout.PAPER).read_bytes()) if paper_of(folder) else {}
    return Added(about.get("with", []), about.get("added", []))


def write_paper(folder: Path, paper: Paper, added: Added) -> None:
    where = paper.name if paper.is_built_in else os.path.relpath(paper.folder, folder.resolve())
    about: dict[str, Any] = {
        "title": paper.title,
        "paper" if paper.is_built_in else "folder": where,
    }
    if added.entries:
        about |= {"with": added.entries, "added": added.names}
    write_atomic(folder / layout.PAPER, json.dumps(about, default=recordable) + "\n")


def read_record(folder: Path) -> RunRecord:
    try:
        return RunRecord.from_json(read_json(folder))
    except (KeyError, TypeError, AttributeError):
        raise InputError(
            f"{folder / layout.RECORD} is not the record of one of our simulations. Choose another "
            "folder, or move it."
        ) from None


def read_json(folder: Path) -> dict[str, Any]:
    path = folder / layout.RECORD
    try:
        stored = json.loads(path.read_bytes())
        version = int(stored["format"])
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path} is damaged, or is not factorcount's.") from None
    if version > layout.FORMAT:
        raise InputError(
            f"{folder} is in results format {version}, and this factorcount reads up to "
            f"{layout.FORMAT}. Upgrade factorcount."
        )
    return stored


def write_record(folder: Path, record: RunRecord) -> None:
    text = "".join(_lines({"format": layout.FORMAT} | record.to_json()))
    write_atomic(folder / layout.RECORD, text)


def _lines(stored: dict[str, Any]) -> Iterator[str]:
    """JSON with one line per setting, model or cell, so that changes read well in a diff."""
    for index, (key, value) in enumerate(stored.items()):
        yield (",\n" if index else "{\n") + f' "{key}": '
        if isinstance(value, dict):
            items = (f"{json.dumps(k)}: {json.dumps(v)}" for k, v in value.items())
            yield "{\n  " + ",\n  ".join(items) + "\n }"
        elif isinstance(value, list):
            yield "[\n  " + ",\n  ".join(map(json.dumps, value)) + "\n ]"
        else:
            yield json.dumps(value)
    yield "\n}\n"
