"""The count for a matrix whose columns are all series, as a scikit-learn pipeline has."""

from copy import deepcopy
from dataclasses import replace

import pandas as pd

from factorcount.api.counting import request
from factorcount.criteria import CRITERIA
from factorcount.errors import NotApplicableError
from factorcount.preparation.pipeline import decompose
from factorcount.questions.factors.answer import count_factors
from factorcount.questions.factors.result import FactorEstimate
from factorcount.record import Record
from factorcount.spectrum import Floats


def count_columns(
    X: Floats, method: str, max_factors: int | None, standardize: bool, seed: int
) -> FactorEstimate:
    """Without `max_factors`, the usual cap is lowered until the method applies."""
    asked = request(CRITERIA, method, [], None, max_factors, seed)
    if len(X) < 3 or X.shape[1] < 2:
        raise NotApplicableError("Counting needs 3 samples, and 2 features that vary.")
    record = Record()
    data = decompose(pd.DataFrame(X), True, bool(standardize), seed, record)
    if method == "auto":
        cap = None if max_factors is None else min(max_factors, data.spectrum.size - 1)
        return count_factors(data, record, replace(asked, max_factors=cap))
    if max_factors is not None and max_factors >= data.spectrum.size:
        raise NotApplicableError(f"max_factors={max_factors} is too large for these data.")
    while True:
        cap = asked.cap(data)
        try:
            return count_factors(data, deepcopy(record), asked)
        except NotApplicableError:
            if max_factors is not None or cap <= 1:
                raise
            asked = replace(asked, max_factors=cap - 1)
