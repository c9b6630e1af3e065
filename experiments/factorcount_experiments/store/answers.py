"""A board's answers in one small file, which the package carries so that others can join it."""

import io
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from factorcount.errors import InputError, unknown
from factorcount.spectrum import Counts, Floats
from factorcount.writing import write_atomic
from factorcount_experiments.config.record import CELL, RunRecord
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.scoring.outputs import COUNT
from factorcount_experiments.simulation.tally import OK, UNDEFINED, Outcome, Row

FOLDER = Path(__file__).parents[1] / "boards"
NO_ANSWER = -1


@dataclass(frozen=True)
class BoardAnswers:
    designs: list[str]  # each cell's digest
    estimators: list[str]
    counts: Counts  # cells x replications x estimators
    traces: Floats  # cells x replications, by which the draws are known

    @property
    def replications(self) -> int:
        return self.counts.shape[1]

    def place(self, design: str) -> int:
        if design not in self.designs:
            raise InputError("The board has a design that its stored answers lack. Run it again.")
        return self.designs.index(design)

    def outcome(self, cell: Cell, name: str, replications: range) -> Outcome:
        """As if the estimator had just been run."""
        counts = self.counts[self.place(cell.design), :, self.estimators.index(name)].tolist()
        truth = float(cell.true_count)
        return Outcome(
            [
                Row(number, "", np.nan, truth, UNDEFINED, "It does not apply to this panel.")
                if counts[number] == NO_ANSWER
                else Row(number, COUNT.name, float(counts[number]), truth)
                for number in replications
            ]
        )

    def successes(self, design: str, truth: int | None) -> pd.DataFrame:
        """1 where a count is right, by replication and estimator."""
        return pd.DataFrame(self.counts[self.place(design)] == truth, None, self.estimators, float)


def boards() -> list[str]:
    return sorted(file.stem for file in FOLDER.glob("*.npz"))


@cache
def read_answers(board: str) -> BoardAnswers:
    if board not in boards():
        raise unknown("board", board, boards())
    with np.load(FOLDER / f"{board}.npz") as file:
        names = file["designs"].tolist(), file["estimators"].tolist()
        return BoardAnswers(*names, file["counts"], file["traces"])


def write_answers(board: str, record: RunRecord, rows: pd.DataFrame) -> None:
    """`rows` are the replications of the board's run."""
    if not rows["status"].isin([OK, UNDEFINED]).all():
        raise InputError(f"An estimator failed on {board}, so its answers are not stored.")
    names = list(record.estimators)
    draws = [
        (*key, number) for key in record.cells for number in range(record.settings.replications)
    ]
    by_draw = [*CELL, "replication"]
    counts = rows.pivot(index=by_draw, columns="estimator", values="estimate").loc[draws, names]
    shape = len(record.cells), record.settings.replications
    file = io.BytesIO()
    np.savez_compressed(
        file,
        designs=[cell.design for cell in record.cells.values()],
        estimators=names,
        counts=counts.fillna(NO_ANSWER).to_numpy(np.int16).reshape(*shape, -1),
        traces=rows.groupby(by_draw)["trace"].first().loc[draws].to_numpy().reshape(shape),
    )
    write_atomic(FOLDER / f"{board}.npz", file.getvalue())
