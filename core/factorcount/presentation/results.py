"""What the entry points find, as plain data."""

from collections.abc import Hashable
from dataclasses import asdict, dataclass, field
from typing import Any

import pandas as pd

from factorcount.cells.dates import show
from factorcount.criteria.auto import Diagnosis
from factorcount.errors import InputError
from factorcount.spectrum import Floats

FIXED = "fixed"  # the method, if the user gave the count


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Counted:
    """What every result has.

    Attributes
    ----------
    n_factors : int
        The number of static factors.
    method : str
        The criterion whose count is the answer, or "fixed".
    counts : dict
        The count by each criterion that was run.
    not_applicable : dict
        Why each of the others that were asked for could not be.
    max_factors : int
        The cap on the counts. It applies to ``auto`` only if the caller gave it.
    factors : DataFrame
        Labelled by period.
    loadings : DataFrame
        Labelled by series.
    transformed : str
        What ``transform="auto"`` did, and so what was counted. Empty if it did nothing.
    steps : tuple of str
        What else was done to the data, in order.
    dropped : dict
        The reason for each series that was left out.
    outliers : tuple of (series, period, value)
        The values that ``outliers="fred"`` replaced.
    warnings : tuple of str
    ordered : bool
        False if the rows were taken as people or samples, which have no order in time.
    at_the_cap : bool
        Whether the method's count stopped at `max_factors`.
    """

    n_factors: int
    method: str
    counts: dict[str, int]
    not_applicable: dict[str, str]
    max_factors: int
    factors: pd.DataFrame
    loadings: pd.DataFrame
    steps: tuple[str, ...]
    dropped: dict[Hashable, str]
    warnings: tuple[str, ...]
    outliers: tuple[tuple[Hashable, Hashable, float], ...] = ()
    ordered: bool = True
    at_the_cap: bool = False
    transformed: str = ""

    @property
    def N(self) -> int:
        """The number of series used."""
        return len(self.loadings)

    @property
    def T(self) -> int:
        """The number of periods used."""
        return len(self.factors)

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
            "ordered": self.ordered,
            "transformed": self.transformed,
            "steps": list(self.steps),
            "outliers": [
                {"series": str(series), "period": show(period), "value": value}
                for series, period, value in self.outliers
            ],
        }


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Factors(Counted):
    """`factors` are principal components with unit mean square, and ``factors @ loadings.T`` is
    the prepared panel's common component.

    Attributes
    ----------
    diagnosis : Diagnosis or None
        What ``auto`` found, if it was run.
    noise_variance : float
        The mean noise variance of the prepared series, by the ``adaptive`` estimator. After
        standardising it is a share of 1.
    eigenvalues : (min(N, T - 1),) array
        Of the prepared panel's sample covariance, in descending order.
    curves : DataFrame
        The value at 0..max_factors factors of each criterion that has one.
    explained : DataFrame
        The share of each series' variance that each factor and doubtful component explains. The
        last columns may be NaN: they are the first components of noise.
    panel : DataFrame or None
        The prepared panel, which was counted. None if a covariance matrix was given.
    scaling : DataFrame or None
        Each series' ``mean`` and ``scale``: `panel` is (X - mean) / scale, after any transform.
    few_periods : dict
        For each factor that is mostly made by three periods or fewer, those periods.
    regimes : DataFrame
        Each one's ``start``, ``end`` and ``count``. There is one, unless a break in the loadings
        makes the count of ``auto`` exceed a regime's.
    """

    diagnosis: Diagnosis | None
    noise_variance: float
    eigenvalues: Floats
    curves: pd.DataFrame
    regimes: pd.DataFrame
    explained: pd.DataFrame = field(default_factory=pd.DataFrame)
    panel: pd.DataFrame | None = None
    scaling: pd.DataFrame | None = None
    few_periods: dict[str, tuple[Hashable, ...]] = field(default_factory=dict)

    @property
    def plausible(self) -> tuple[int, int] | None:
        """The range of ``auto``, widened to hold the method's count. None if it was not run."""
        if self.diagnosis is None:
            return None
        low, high = self.diagnosis.plausible
        count = self.counts.get(self.method, low)
        return min(low, count), max(high, count)

    @property
    def probabilities(self) -> pd.Series | None:
        """The probability that ``auto`` gives each count. None if it was not run.

        It is calibrated on the panels to which ``auto`` was fitted. A panel with no gap has a
        cut-off, and no true count.
        """
        if self.diagnosis is None:
            return None
        return pd.Series(self.diagnosis.probabilities, name="probability").rename_axis("factors")

    @property
    def residuals(self) -> pd.DataFrame:
        """The prepared panel less its common component."""
        if self.panel is None:
            raise InputError("Residuals need the panel itself, and not its covariance matrix.")
        return self.panel - self.factors.to_numpy() @ self.loadings.to_numpy().T

    @property
    def variance_shares(self) -> Floats:
        """Each principal component's share of the total variance."""
        return self.eigenvalues / self.eigenvalues.sum()

    @property
    def variance_explained(self) -> float:
        """The share of the total variance that the `n_factors` factors explain."""
        return min(float(self.variance_shares[: self.n_factors].sum()), 1.0)

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {
            "plausible": self.plausible,
            "probabilities": self.diagnosis and dict(enumerate(self.diagnosis.probabilities)),
            "noise_variance": self.noise_variance,
            "variance_explained": self.variance_explained,
            "few_periods": {
                name: list(map(show, periods)) for name, periods in self.few_periods.items()
            },
            "regimes": regimes_as_plain(self.regimes),
            "diagnosis": self.diagnosis and asdict(self.diagnosis),
        }


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Shocks(Counted):
    """`factors` and `loadings` are those of the static factors, in which each lag counts.

    Attributes
    ----------
    n_shocks : int
    plausible : (int, int)
        The least and greatest count that ``auto`` does not reject, widened to hold `n_shocks`.
    dynamic_eigenvalues : DataFrame
        The leading eigenvalues of the spectral density, by frequency in radians. In white noise
        of variance 1 the eigenvalues sum to N.
    band : (float, float) or None
        The frequencies to which ``der``, ``dgr`` and ``ddr`` were held.
    """

    n_shocks: int
    plausible: tuple[int, int]
    dynamic_eigenvalues: pd.DataFrame
    band: tuple[float, float] | None

    def to_dict(self) -> dict[str, Any]:
        of_shocks = {"n_shocks": self.n_shocks, "plausible": self.plausible, "band": self.band}
        return of_shocks | super().to_dict()


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Trends(Counted):
    """`factors` are those of the differences, cumulated, with the most persistent first.

    Attributes
    ----------
    n_trends : int
    plausible : (int, int)
        The least and greatest count that ``auto`` does not reject, widened to hold `n_trends`.
    """

    n_trends: int
    plausible: tuple[int, int]

    @property
    def trends(self) -> pd.DataFrame:
        """The first `n_trends` of `factors`."""
        return self.factors.iloc[:, : self.n_trends]

    def to_dict(self) -> dict[str, Any]:
        return {"n_trends": self.n_trends, "plausible": self.plausible} | super().to_dict()


def regimes_as_plain(regimes: pd.DataFrame) -> list[dict[str, Any]]:
    columns = (regimes[name] for name in ("start", "end", "count"))
    return [
        {"start": show(start), "end": show(end), "count": int(count)}
        for start, end, count in zip(*columns, strict=True)
    ]
