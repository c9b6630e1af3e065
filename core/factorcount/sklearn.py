"""A scikit-learn transformer that picks its number of components (the extra `sklearn`)."""

from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils.validation import check_array, check_is_fitted, validate_data

from factorcount.criteria import CRITERIA
from factorcount.criteria.options import check_whole
from factorcount.errors import NotApplicableError, unknown
from factorcount.limits import default_max_factors
from factorcount.spectrum import Floats, Spectrum

__all__ = ["FactorPCA"]


class FactorPCA(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):
    """Principal components, as many as a criterion counts. For ``auto``, rows are in time order.

    Parameters
    ----------
    method, max_factors, standardize, seed
        As in `factorcount.estimate`.
    min_components : int
        At least this many are kept, since the next step of a pipeline needs a column. They are also
        what is kept of data too small for the criterion.

    Attributes
    ----------
    n_factors_ : int or None
        The criterion's count, or None if the data are too small for it.
    n_components_ : int
    components_ : (n_components_, n_features) array with orthonormal rows
    explained_variance_, explained_variance_ratio_ : (n_components_,) array
    mean_, scale_ : (n_features,) array
    """

    def __init__(
        self,
        method: str = "auto",
        *,
        max_factors: int | None = None,
        standardize: bool = True,
        min_components: int = 1,
        seed: int = 0,
    ) -> None:
        self.method = method
        self.max_factors = max_factors
        self.standardize = standardize
        self.min_components = min_components
        self.seed = seed

    def fit(self, X: Any, y: object = None) -> "FactorPCA":
        if self.method not in CRITERIA:
            raise unknown("method", self.method, CRITERIA)
        check_whole("min_components", self.min_components, least=0)
        X = validate_data(self, X, dtype=np.float64, ensure_min_samples=2)
        varying = np.ptp(X, axis=0) > 0
        self.mean_ = X.mean(axis=0)
        self.scale_ = np.where(varying & self.standardize, X.std(axis=0, ddof=1), 1.0)
        Z = (X - self.mean_) / self.scale_
        self.n_factors_ = self._count(Z[:, varying]) if varying.any() else 0

        _, s, rows = np.linalg.svd(Z, full_matrices=False)
        k = self.n_components_ = min(max(self.n_factors_ or 0, self.min_components), len(s))
        self.components_ = rows[:k] * np.where(rows[:k].sum(axis=1) < 0, -1, 1)[:, None]
        self.explained_variance_ = s[:k] ** 2 / (len(X) - 1)
        self.explained_variance_ratio_ = s[:k] ** 2 / (s @ s or 1)
        self._n_features_out = k
        return self

    def transform(self, X: Any) -> Floats:
        check_is_fitted(self)
        X = validate_data(self, X, dtype=np.float64, reset=False)
        return (X - self.mean_) / self.scale_ @ self.components_.T

    def inverse_transform(self, X: Any) -> Floats:
        check_is_fitted(self)
        return check_array(X, ensure_min_features=0) @ self.components_ * self.scale_ + self.mean_

    def _count(self, Z: Floats) -> int | None:
        spectrum, cap = Spectrum.from_panel(Z), self.max_factors
        if cap is None and self.method != "auto":
            cap = default_max_factors(spectrum.size)
        try:
            return int(
                CRITERIA[self.method](spectrum=spectrum, panel=Z, max_factors=cap, rng=self.seed)
            )
        except NotApplicableError:
            return None
