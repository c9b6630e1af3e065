"""The one way in: a user's data and arguments are checked here, and nowhere after."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, get_args

import numpy as np
import pandas as pd

from factorcount.cells.dates import is_dated
from factorcount.criteria.options import check_ordered, check_whole
from factorcount.errors import InputError, unknown
from factorcount.preparation import matrices, memory, outliers
from factorcount.preparation.complex_valued import decompose_complex
from factorcount.preparation.gaps import Missing
from factorcount.preparation.outliers import Outliers
from factorcount.preparation.pipeline import (
    Prepared,
    Transform,
    decompose,
    transformed_window,
    without_gaps,
)
from factorcount.reading.objects import as_complex, as_panel
from factorcount.record import Record
from factorcount.spectrum import Floats


@dataclass(frozen=True, kw_only=True)
class Preparation:
    """The arguments that say which matrix to count on. `estimate` documents them."""

    demean: bool = True
    standardize: bool = True
    start: Any = None
    end: Any = None
    transform: Transform = "none"
    missing: Missing | None = None
    outliers: Outliers = "keep"
    sample_size: int | None = None
    seed: int = 0
    ordered: bool | None = None

    def __post_init__(self) -> None:
        check_whole("seed", self.seed, least=0)
        if self.sample_size is not None:
            check_whole("sample_size", self.sample_size, least=3)
        for name in ("demean", "standardize"):
            if not isinstance(value := getattr(self, name), bool | np.bool_):
                raise InputError(f"{name} must be True or False; got {value!r}.")
        check_ordered(self.ordered)
        if self.ordered is False and self.asks_for_differences:
            raise InputError("Rows that have no order cannot be differenced. Leave out transform.")
        if self.transform not in get_args(Transform):
            raise unknown("transform", self.transform, get_args(Transform))
        if self.missing is not None and self.missing not in get_args(Missing):
            raise unknown("rule for missing values", self.missing, get_args(Missing))
        if self.outliers not in get_args(Outliers):
            raise unknown("rule for outliers", self.outliers, get_args(Outliers))

    @property
    def asks_for_differences(self) -> bool:
        return self.transform in ("diff", "logdiff")

    def require_plain(self, what: str) -> None:
        given = self.start, self.end, self.asks_for_differences, self.missing, self.outliers
        if given != (None, None, False, None, "keep"):
            raise InputError(f"start, end, transform, missing and outliers do not apply to {what}.")


def prepare(X: Any, how: Preparation, *, with_auto: bool = True) -> tuple[Prepared, Record]:
    """The matrix that is counted, and the account of how it was made."""
    if (table := as_complex(X)) is not None:
        how.require_plain("a complex panel")
        record = Record()
        data = decompose_complex(table, bool(how.demean), bool(how.standardize), record)
        return replace(data, ordered=how.ordered), record
    panel, record = as_panel(X)
    if (matrix := matrices.symmetric(panel)) is not None:
        return _prepare_matrix(matrix, panel.columns, how, record), record
    if how.sample_size is not None:
        raise InputError("sample_size is for a covariance or correlation matrix; this is a panel.")
    return prepare_panel(panel, how, record, with_auto=with_auto), record


def prepare_panel(
    panel: pd.DataFrame, how: Preparation, record: Record, *, with_auto: bool
) -> Prepared:
    ordered = how.ordered
    if ordered is None and (is_dated(panel.index) or how.asks_for_differences):
        ordered = True
    panel = transformed_window(panel, how.start, how.end, how.transform, record, ordered)
    if record.transformed:
        ordered = True
    fixed = how.start is not None, how.end is not None
    panel = without_gaps(panel, how.missing, fixed, record, ordered)
    memory.require(len(panel), panel.shape[1], with_auto)
    panel = outliers.treat(panel, how.outliers, record)
    data = decompose(panel, bool(how.demean), bool(how.standardize), how.seed, record, ordered)
    return replace(data, ordered=ordered)


def _prepare_matrix(matrix: Floats, series: pd.Index, how: Preparation, record: Record) -> Prepared:
    if how.sample_size is None:
        raise InputError(
            f"This is a {matrices.kind_of(matrix)} matrix of {len(matrix)} series, not a panel. "
            "Give the panel itself, or give `estimate` the number of periods behind the matrix "
            "with --sample-size (sample_size=) to run the criteria that need only eigenvalues."
        )
    how.require_plain("a covariance matrix")
    demean = bool(how.demean)
    standardize = bool(how.standardize)
    return matrices.from_matrix(matrix, series, how.sample_size, demean, standardize, record)


@contextmanager
def within_memory(X: Any) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        shape: Any = getattr(X, "shape", ())
        if len(shape) != 2:
            raise InputError("The data do not fit in memory. Take a subset.") from None
        raise memory.shortage(shape[0], shape[1], with_auto=True) from None
