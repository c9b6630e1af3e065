"""A covariance or correlation matrix, given in place of a panel."""

import numpy as np
import pandas as pd

from factorcount.errors import InputError
from factorcount.preparation.pipeline import Prepared
from factorcount.record import Kind, Note, Record
from factorcount.spectrum import Floats, Spectrum

_ROUNDING = 1e-3  # printed matrices have few digits


def symmetric(panel: pd.DataFrame) -> Floats | None:
    """The table as a full matrix, if it is square and symmetric, or one triangle of such."""
    X = panel.to_numpy()
    if not 3 <= len(X) == X.shape[1] or not (X.diagonal() > 0).all() or np.isinf(X).any():
        return None
    scale = np.sqrt(X.diagonal())
    for rows in (slice(1), slice(None)):  # the first row spares most panels the full check
        with np.errstate(over="ignore", invalid="ignore"):
            if (abs(X[rows] - X.T[rows]) > _ROUNDING * np.outer(scale[rows], scale)).any():
                return None
    full = np.where(np.isnan(X), X.T, X)
    with np.errstate(over="ignore"):
        valid = (abs(full / scale / scale[:, None]) <= 1 + _ROUNDING).all()
    return (full / 2 + full.T / 2) if valid and not (full == full[0, 0]).all() else None


def kind_of(matrix: Floats) -> str:
    return "correlation" if np.allclose(matrix.diagonal(), 1, atol=_ROUNDING) else "covariance"


def from_matrix(
    matrix: Floats, series: pd.Index, T: int, demean: bool, standardize: bool, record: Record
) -> Prepared:
    """What is known of the panel of T periods behind `matrix`.

    Its `X` is a root of the matrix, which serves for loadings and not for factors.
    """
    N = len(matrix)
    dof = T - demean
    sd = np.sqrt(matrix.diagonal())
    record.steps.append(Note(Kind.TOOK_MATRIX, matrix=kind_of(matrix), T=T))
    l, vectors = np.linalg.eigh(matrix / np.outer(sd, sd))
    if l[0] < -0.01 * N**0.5 or (dof < N and l[: N - dof].sum() > 0.01 * N):
        raise InputError(
            f"This is not the {kind_of(matrix)} matrix of a complete panel of {T:,} periods: it "
            f"has {'negative eigenvalues' if l[0] < -0.01 else 'too high a rank'}."
        )
    Z = np.sqrt(l.clip(0) * dof)[:, None] * vectors.T
    X = Z if standardize else Z * sd
    spectrum = Spectrum.from_gram(X.T @ X, N, T, demeaned=demean)
    return Prepared(X, Z, pd.RangeIndex(T), series, X.T @ X, spectrum, 1.0, None, is_matrix=True)
