"""The panels to which the weights of `auto` are fitted, each with its accepted counts."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from factorcount import read_panel
from factorcount.api.intake import Preparation, prepare
from factorcount.spectrum import Floats
from factorcount_experiments.config.plan import make_plan
from factorcount_experiments.designs import surrogates, trial
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.designs.common import PANEL, generator
from factorcount_experiments.designs.innovations import Gaussian
from factorcount_experiments.studies.trials import board, known

SEED = 100  # no board has it, so the boards' own draws are new to the fit
REPLICATIONS = {
    "literature": 5,
    "links": 5,
    "benchmark": 4,
    "holdout": 3,
    "varied": 20,
    "outside": 20,
}
DRAWS = {trial.PLANTED: 15, trial.LOCAL: 18, trial.NUDGED: 8, trial.ADD_ONE: 8}
SUBSAMPLES = 6  # of the rows of each data set whose count is known
# Archives of further real panels, each stationary and complete. docs/auto.md names their sources.
FURTHER = {
    file: {"file": file, "what": "six prepared real panels", "copy": "see docs/auto.md"}
    for file in ("panels_a.npz", "panels_b.npz")
}

# How much each board counts in the fit. Within one, families count alike, but for plain ones.
BOARD_SHARES = {
    "literature": 1.5,
    "links": 0.7,
    "benchmark": 2.0,
    "holdout": 0.0,
    "varied": 3.0,
    "outside": 1.5,
    "real": 2.5,
    "further": 1.2,
    "windows": 0.7,
    "known": 1.4,
}
_KIND_SHARES = {"whole": 0.6, "nudged": 0.8, "add_one": 1.2, "rolling": 0.5, "first_window": 0.3}
_FAMILY_SHARES = {"faint": 4, "tiny": 3, "spikes": 2, "odd_rows": 3}
SET_ASIDE = ("factorstochvol", "fmradio", "hdrfa", "rospca")  # every fourth source, by name

_LARGEST = 300_000  # values in a simulated panel
_ANY = 10**6
_LOOSE_LABELS = {"fred_md": (4, 8), "yields": (3, 4)}  # any other real panel has at least 1
_SAME_FAMILY = dict.fromkeys(["model3", "model4", "model5", "paper"], "wang_jiang")


@dataclass(frozen=True)
class Label:
    """The counts from `least` to `most` are accepted, above that of the panel `base` if given."""

    board: str
    family: str
    part: str  # its cell, or its kind of trial
    number: int
    least: int
    most: int
    base: tuple[str, int] | None = None  # the part and the number, in the same family


Example = tuple[Label, Floats, bool | None]  # the last says whether the rows have an order
Batch = Callable[[], Iterator[Example]]


def batches(data: Path) -> Iterator[Batch]:
    for experiment in REPLICATIONS:
        for cell in make_plan([f"experiment={experiment}", f"seed={SEED}"]).cells:
            if cell.N * cell.T <= _LARGEST:
                yield partial(_simulated, experiment, cell)
    for name, entry in board.listed().items():
        how = Preparation(**board.preparation(entry), ordered=True)
        yield partial(_trials, "real", name, prepare(board.read(entry, data), how)[0].standardized)
    for file in FURTHER:
        for name, X in np.load(data / file).items():
            Z = prepare(X, Preparation(ordered=True))[0].standardized
            yield partial(_trials, "further", name, Z)
    yield partial(_fred_windows, data)
    yield partial(_yield_windows, data)
    for name, entry in known.listed().items():
        yield partial(_known, name, known.read(entry, data), entry["accepted"])


def kinds(panels: pd.DataFrame) -> pd.Series:
    """Each panel's kind of trial, from a table of labels. A simulated board has but one kind."""
    return (
        panels["part"].mask(panels["board"].isin([*REPLICATIONS, "windows"]), "all").rename("kind")
    )


def shares(panels: pd.DataFrame) -> Floats:
    """How much each label counts in the fit. They sum to 1."""
    boards, families, kind = panels["board"], panels["family"], kinds(panels)
    share = kind.map(_KIND_SHARES).fillna(1) / kind.groupby([boards, families, kind]).transform(
        "size"
    )
    share /= share.groupby([boards, families]).transform("sum")
    share *= families.map(_FAMILY_SHARES).fillna(1)
    share *= ~families.isin(SET_ASIDE)
    share *= boards.map(BOARD_SHARES) / share.groupby(boards).transform("sum")
    return (share / share.sum()).to_numpy()


def _simulated(experiment: str, cell: Cell) -> Iterator[Example]:
    family = _SAME_FAMILY.get(cell.family, cell.family)
    for number in range(REPLICATIONS[experiment]):
        resized = cell
        if experiment == "varied":  # fixed sizes would teach the rule those sizes
            stretch = 2 ** cell.estimator_rng(number).uniform([0, -0.5], [0.8, 0.5])
            N, T = stretch * [cell.N, cell.T]
            resized = replace(cell, N=int(N), T=int(T))
        count = cell.true_count
        X = next(resized.draws([number])).panel()
        yield Label(experiment, family, str(cell), number, count, count), X, None


def _trials(name: str, family: str, Z: Floats) -> Iterator[Example]:
    least, most = _LOOSE_LABELS.get(family, (1, _ANY))
    yield Label(name, family, trial.WHOLE, 0, least, most), Z, True
    windows = len(surrogates.rolling_windows(len(Z)))
    for kind, draws in (DRAWS | {trial.ROLLING: windows}).items():
        model = trial.TrialModel(kind, "factors", SEED, Z, None, np.zeros(Z.shape[1]))
        for number in range(draws):
            draw = model.draw(generator(SEED, "0", number, PANEL), Z.shape[1], len(Z), Gaussian())
            label = partial(Label, name, family, kind, number)
            if draw.truths:
                count = draw.truths["count"]()
                yield label(count, count), draw.panel(), True
            elif kind == trial.ADD_ONE:
                yield label(1, 1, (trial.WHOLE, 0)), draw.panel(), True
            elif kind == trial.NUDGED:
                yield label(-1, 1, (trial.WHOLE, 0)), draw.panel(), True
            elif number == 0:
                yield replace(label(1, _ANY), part="first_window"), draw.panel(), True
            else:
                before = (kind, number - 1) if number > 1 else ("first_window", 0)
                yield label(-1, 1, before), draw.panel(), True


def _fred_windows(data: Path) -> Iterator[Example]:
    """Windows of fifteen years, a year apart."""
    panel = read_panel(data / "fred_md.csv").loc["1962-01":]
    for number, start in enumerate(range(0, len(panel) - 179, 12)):
        X = panel.iloc[start : start + 180].dropna(axis=1).to_numpy()
        yield Label("windows", "fred_md", "window", number, *_LOOSE_LABELS["fred_md"]), X, True


def _yield_windows(data: Path) -> Iterator[Example]:
    """Windows of twenty years, of changes and of changes in logs."""
    levels = board.read(board.listed()["yields"], data).to_numpy()
    for part, X in {"changes": levels, "logs": np.log(levels)}.items():
        for number, start in enumerate(range(0, len(X) - 240, 24)):
            label = Label("windows", "yields", part, number, *_LOOSE_LABELS["yields"])
            yield label, np.diff(X[start : start + 241], axis=0), True


def _known(name: str, X: Floats, accepted: list[int]) -> Iterator[Example]:
    """The data set as `estimate` prepares it, and then with some rows left out."""
    data = prepare(X, Preparation(transform="auto"))[0]
    Z = data.standardized
    least, most = accepted
    yield Label("known", name, "whole", 0, least, most), Z, data.ordered
    rng = np.random.default_rng(SEED)
    for number in range(SUBSAMPLES):
        rows = np.sort(rng.permutation(len(Z))[: round(rng.uniform(0.5, 0.9) * len(Z))])
        yield Label("known", name, "subsample", number, least, most), Z[rows], data.ordered
