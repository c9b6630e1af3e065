"""Complex panels. They come from signal processing, without dates or gaps, so need few steps."""

import numpy as np
import pandas as pd

from factorcount.errors import InputError
from factorcount.preparation.constants import is_constant
from factorcount.preparation.pipeline import Prepared, in_own_units, require_enough
from factorcount.preparation.redundancy import numerical_rank
from factorcount.record import Record
from factorcount.spectrum import Spectrum, gram
from factorcount.standardizing import standardized


def decompose_complex(
    panel: pd.DataFrame, demean: bool, standardize: bool, record: Record
) -> Prepared:
    """Drop constant series, scale the others, and take the eigenvalues."""
    X = panel.to_numpy()
    if not np.isfinite(X).all():
        raise InputError("A complex panel can have no missing or infinite values.")
    constant = is_constant(X.real.max(axis=0), X.real.min(axis=0))
    constant &= is_constant(X.imag.max(axis=0), X.imag.min(axis=0))
    record.drop(panel.columns[constant], "constant")
    X = X[:, ~constant]
    names = panel.columns[~constant]
    require_enough(X.shape, record)
    T, N = X.shape

    Z, deviations = standardized(X, demean=demean)
    precision = float(np.finfo(float).eps * np.median(abs(X).max(axis=0) / deviations))
    record.note_scaling(demean, standardize)

    matrix = gram(Z)
    spectrum = Spectrum.from_gram(matrix, N, T, demeaned=demean)
    rank = numerical_rank(spectrum.eigenvalues, precision)
    if spectrum.size / 2 < rank < spectrum.size:
        raise InputError(
            f"The complex panel has rank {rank} only: some series or periods repeat or combine "
            "others exactly. Remove them."
        )
    X, unit = (Z, 1.0) if standardize else in_own_units(Z, deviations)
    if not standardize:
        matrix = gram(X)
        spectrum = Spectrum.from_gram(matrix, N, T, demeaned=demean)
    exact_rank = rank if rank < spectrum.size else None
    return Prepared(X, Z, panel.index, names, matrix, spectrum, unit, exact_rank)
