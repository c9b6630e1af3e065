"""What is true of one draw."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from factorcount.errors import InputError
from factorcount.questions import QUESTIONS
from factorcount_experiments.designs.base import Draw
from factorcount_experiments.designs.cell import Cell


class Truths(Mapping[str, Any]):
    """The cell's truths and the draw's own. Each of the draw's is worked out on first use."""

    def __init__(self, of_cell: Mapping[str, Any], draw: Draw) -> None:
        self._known = dict(of_cell)
        self._waiting: Mapping[str, Callable[[], Any]] = draw.truths

    def __getitem__(self, name: str) -> Any:
        if name not in self._known:
            self._known[name] = self._waiting[name]()
        return self._known[name]

    def __contains__(self, name: object) -> bool:
        return name in self._known or name in self._waiting

    def __iter__(self) -> Iterator[str]:
        return iter(sorted({*self._known, *self._waiting}))

    def __len__(self) -> int:
        return len({*self._known, *self._waiting})


def of_cell(cell: Cell) -> dict[str, Any]:
    """The truths that hold for every draw. A user's generator gives all of its own afresh."""
    if not cell.model.has_fixed_truths:
        return {}
    truths = {"count": cell.true_count} | cell.model.truth(cell.N)
    for name, question in QUESTIONS.items():
        with suppress(InputError):
            truths[f"n_{name}"] = question.truth(cell.model)
    return truths


def mean_bulk(truths: Mapping[str, Any]) -> float:
    """The mean noise variance over `noise_variance`."""
    if "mean_bulk" in truths:
        return truths["mean_bulk"]
    return float(np.average(truths.get("bulk", 1.0), weights=truths.get("weights")))
