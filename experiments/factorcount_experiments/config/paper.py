"""A paper: a folder with paper.yaml, its published numbers, and notes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import MISSING, dataclass, field, fields
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from factorcount.errors import InputError, unknown
from factorcount_experiments.config.catalogue import Catalogue, Keys, text_of
from factorcount_experiments.config.checks import label, listed

BUILT_IN = Path(__file__).parents[1] / "papers"
FILE = "paper.yaml"

D = TypeVar("D")


@dataclass(frozen=True, kw_only=True)
class PaperReading:
    """How some published numbers are to be found among our results."""

    set: Keys  # values of keys, in which {KEY} is its value so far, and {printed[KEY]} at first
    where: Keys = field(default_factory=dict)  # the values that a printed row must have
    inferred: str = ""  # what it takes the authors to have done, if their text does not say so


@dataclass(frozen=True, kw_only=True)
class Claim:
    """That one estimator is better than each of some others."""

    says: str
    run: str | list[str]
    better: str
    than: str | list[str]
    metric: str | None = None  # by default that of `versus`
    where: Keys = field(default_factory=dict)  # any keys of a table


@dataclass(frozen=True, kw_only=True)
class Paper:
    folder: Path
    title: str
    citation: str
    runs: dict[str, Keys]  # the settings of each, by its subfolder; `over` makes one a sweep
    readings: list[PaperReading] = field(default_factory=list)
    claims: list[Claim] = field(default_factory=list)
    labels: dict[str, str] = field(default_factory=dict)  # as in `table`
    rows: list[str] = field(default_factory=lambda: ["N", "T"])  # of its tables
    columns: list[str] = field(default_factory=lambda: ["estimator"])
    metrics: list[str] = field(default_factory=list)  # shown if no number is published
    default: bool = False  # whether a bare `reproduce` is of this paper
    page: str = ""  # a module of a built-in paper, with its own figures and further sections

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def is_built_in(self) -> bool:
        return self.folder.parent == BUILT_IN

    @property
    def published(self) -> Path | None:
        return file if (file := self.folder / "published.csv").exists() else None

    @property
    def notes(self) -> str:
        return text_of(file) if (file := self.folder / "notes.md").exists() else ""


def open_paper(name: str | Path) -> Paper:
    """A built-in paper by its name, or a user's by its folder."""
    if str(name) in built_in():
        return built_in()[str(name)]
    if not Path(name, FILE).is_file():
        error = unknown("paper", str(name), built_in())
        raise InputError(f"{error} A paper of your own is a folder with a {FILE}.")
    return _read(Path(name).resolve())


@cache
def built_in() -> dict[str, Paper]:
    return {file.parent.name: _read(file.parent) for file in sorted(BUILT_IN.glob(f"*/{FILE}"))}


def _read(folder: Path) -> Paper:
    keys = Catalogue({"paper": text_of(folder / FILE)}).read("paper")
    readings = [
        _built(PaperReading, "a reading", reading) for reading in keys.get("readings") or ()
    ]
    claims = [_built(Claim, "a claim", claim) for claim in listed(keys.get("claims"))]
    parts = {"folder": folder, "readings": readings, "claims": claims}
    paper = _built(Paper, str(folder / FILE), keys | parts)
    runs = paper.runs
    if (
        not runs
        or not isinstance(runs, dict)
        or not all(isinstance(r, dict) for r in runs.values())
    ):
        raise InputError(f"`runs` in {folder / FILE} must map each run's name to its settings.")
    for name in runs:
        label("a run", name)
    for claim in claims:
        for name in listed(claim.run) or [""]:
            if str(name) not in runs:
                raise unknown("run of a claim:", name, runs)
        if not listed(claim.than) or not isinstance(claim.where, dict):
            raise InputError(
                "A claim needs a rival in `than`, and its `where` maps keys to values."
            )
    if not isinstance(paper.labels, dict):
        raise InputError(f"`labels` in {folder / FILE} must map names to their texts.")
    if paper.page and not paper.is_built_in:
        raise InputError(f"`page` in {folder / FILE} is for built-in papers. Use notes.md.")
    return paper


def _built(kind: type[D], what: str, keys: Mapping[str, Any]) -> D:
    known = {entry.name: entry for entry in fields(kind)}  # type: ignore[arg-type]
    if not isinstance(keys, Mapping):
        raise InputError(f"{what} must map keys to values; got {keys!r}.")
    for key in keys.keys() - known:
        raise unknown(f"key of {what}:", key, known.keys() - {"folder"})
    for name, entry in known.items():
        if entry.default is MISSING and entry.default_factory is MISSING and name not in keys:
            raise InputError(f"{what} needs the key {name}.")
    return kind(**keys)
