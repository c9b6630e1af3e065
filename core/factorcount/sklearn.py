"""A scikit-learn transformer that picks its number of components (the extra `sklearn`)."""

import warnings
from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils import check_random_state
from sklearn.utils.validation import check_array, check_is_fitted, validate_data

from factorcount.criteria.options import check_whole
from factorcount.errors import NotApplicableError, PanelWarning
from factorcount.preparation.constants import is_constant, varies_by_rounding
from factorcount.questions.factors.columns import count_columns
from factorcount.spectrum import Floats
from factorcount.standardizing import standardized

__all__ = ["FactorPCA"]


class FactorPCA(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):
    """Principal components, as many as a criterion counts.

    The count is that of `factorcount.estimate`, whose warnings are raised as `PanelWarning`.

    Parameters
    ----------
    method, max_factors, standardize
        As in `factorcount.estimate`. If `max_factors` is not given, it is lowered to what the
        method can look for in so few columns.
    min_components : int
        At least this many are kept, since the next step of a pipeline needs a column. They are also
        what is kept of data too small for the criterion.
    random_state : int or RandomState, optional
        For the criteria that draw random numbers.
    seed : int
        What is used if `random_state` is None.

    Attributes
    ----------
    n_factors_ : int or None
        The criterion's count, or None if the data are too small for it.
    n_components_ : int
    components_ : (n_components, n_features) array with orthonormal rows
    explained_variance_, explained_variance_ratio_ : (n_components,) array
    mean_, scale_ : (n_features,) array

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(100, 3)) @ rng.normal(size=(3, 40)) + rng.normal(size=(100, 40))
    >>> FactorPCA().fit_transform(X).shape
    (100, 3)
    """

    def __init__(
        self,
        method: str = "auto",
        *,
        max_factors: int | None = None,
        standardize: bool = True,
        min_components: int = 1,
        random_state: Any = None,
        seed: int = 0,
    ) -> None:
        self.method = method
        self.max_factors = max_factors
        self.standardize = standardize
        self.min_components = min_components
        self.random_state = random_state
        self.seed = seed

    def fit(self, X: Any, y: object = None) -> "FactorPCA":
        """Count the factors in X (samples by features), and find that many components."""
        check_whole("min_components", self.min_components, least=0)
        X = validate_data(self, X, dtype=np.float64, ensure_min_samples=2)
        high, low = X.max(axis=0), X.min(axis=0)
        varies = ~(is_constant(high, low) | varies_by_rounding(X, high, low))
        self.mean_ = X.mean(axis=0)
        self.scale_ = np.where(varies & self.standardize, standardized(X)[1], 1.0)
        self.n_factors_ = self._count(X[:, varies]) if varies.any() else 0

        Z = np.where(varies, (X - self.mean_) / self.scale_, 0.0)
        _, s, directions = np.linalg.svd(Z, full_matrices=False)
        k = min(max(self.n_factors_ or 0, self.min_components), len(s))
        if self.n_factors_ is not None and k > self.n_factors_:
            _warn(f"{self.method} counts {self.n_factors_}, so min_components={k} are kept.")
        signs = np.where(directions[:k].sum(axis=1) < 0, -1, 1)
        self.n_components_ = self._n_features_out = k
        self.components_ = directions[:k] * signs[:, None]
        self.explained_variance_ = s[:k] ** 2 / (len(X) - 1)
        self.explained_variance_ratio_ = s[:k] ** 2 / (s @ s or 1)
        return self

    def transform(self, X: Any) -> Floats:
        """The components' scores, samples by `n_components_`."""
        check_is_fitted(self)
        X = validate_data(self, X, dtype=np.float64, reset=False)
        return (X - self.mean_) / self.scale_ @ self.components_.T

    def inverse_transform(self, X: Any) -> Floats:
        """The part of the data that these scores explain, in its own units."""
        check_is_fitted(self)
        return check_array(X, ensure_min_features=0) @ self.components_ * self.scale_ + self.mean_

    def _count(self, X: Floats) -> int | None:
        seed = self._seed()
        try:
            result = count_columns(X, self.method, self.max_factors, self.standardize, seed)
        except NotApplicableError as error:
            _warn(f"{error} min_components={self.min_components} are kept.")
            return None
        for text in result.warnings:
            _warn(text)
        return result.n_factors

    def _seed(self) -> int:
        if self.random_state is None:
            return self.seed
        if isinstance(self.random_state, int | np.integer):
            return int(self.random_state)
        if isinstance(self.random_state, np.random.Generator):
            return int(self.random_state.integers(2**31))
        return int(check_random_state(self.random_state).randint(2**31))


def _warn(text: str) -> None:
    warnings.warn(text, PanelWarning, stacklevel=4)
