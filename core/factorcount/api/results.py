"""What `estimate` returns."""

from __future__ import annotations

import os
from collections.abc import Hashable
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd

from factorcount.presentation import text as display
from factorcount.reading.tabular.dates import show
from factorcount.spectrum import Floats

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from factorcount.criteria.auto import Diagnosis


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FactorEstimate:
    """The number of factors in a panel, with the evidence and what was done to the data.

    Attributes
    ----------
    n_factors : int
        The count by `method`.
    counts : dict
        The count by each criterion that was run.
    not_applicable : dict
        Why each of the others that were asked for could not be.
    max_factors : int
        The cap on the counts. It applies to ``auto`` only if the caller gave it.
    diagnosis : Diagnosis or None
        What ``auto`` found, if it was run.
    noise_variance : float
        The mean noise variance of the prepared series, by the ``adaptive`` estimator. After
        standardising it is a share of 1.
    eigenvalues : (min(N, T - 1),) array
        Of the prepared panel's sample covariance, in descending order.
    factors : (T, n_factors) DataFrame
        Principal components with unit mean square, labelled by period.
    loadings : (N, n_factors) DataFrame
        Labelled by series. ``factors @ loadings.T`` is the prepared panel's common component.
    curves : DataFrame
        The value at 0..max_factors factors of each criterion that has one.
    steps : tuple of str
        What was done to the data, in order.
    dropped : dict
        The reason for each series that was left out.
    warnings : tuple of str
    """

    n_factors: int
    method: str
    counts: dict[str, int]
    not_applicable: dict[str, str]
    max_factors: int
    diagnosis: Diagnosis | None
    noise_variance: float
    eigenvalues: Floats
    factors: pd.DataFrame
    loadings: pd.DataFrame
    curves: pd.DataFrame
    steps: tuple[str, ...]
    dropped: dict[Hashable, str]
    warnings: tuple[str, ...]

    @property
    def N(self) -> int:
        """The number of series used."""
        return len(self.loadings)

    @property
    def T(self) -> int:
        """The number of periods used."""
        return len(self.factors)

    @property
    def variance_shares(self) -> Floats:
        """Each principal component's share of the total variance."""
        return self.eigenvalues / self.eigenvalues.sum()

    @property
    def variance_explained(self) -> float:
        """The share of the total variance that the `n_factors` factors explain."""
        return min(float(self.variance_shares[: self.n_factors].sum()), 1.0)

    def to_dict(self) -> dict[str, Any]:
        """The figures and notes as plain values, ready for JSON."""
        return {
            "n_factors": self.n_factors,
            "method": self.method,
            "counts": dict(self.counts),
            "N": self.N,
            "T": self.T,
            "max_factors": self.max_factors,
            "dropped": [str(name) for name in self.dropped],
            "warnings": list(self.warnings),
            "dropped_reasons": {str(name): why for name, why in self.dropped.items()},
            "not_applicable": dict(self.not_applicable),
            "start": show(self.factors.index[0]),
            "end": show(self.factors.index[-1]),
            "noise_variance": self.noise_variance,
            "variance_explained": self.variance_explained,
            "steps": list(self.steps),
            "diagnosis": self.diagnosis and asdict(self.diagnosis),
        }

    def plot(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """Draw the scree with the counts marked, and the criterion curves.

        With `path` the figure is saved there, in the format of its extension. Without, it is a
        pyplot figure: a notebook shows it, and ``plt.show()`` does elsewhere.
        """
        from factorcount.presentation.plots import plot

        return plot(self, path)

    def __repr__(self) -> str:
        return display.as_text(self)

    def _repr_html_(self) -> str:
        return display.as_html(self)
