"""Monte Carlo errors, against R's rsimsum 0.13.1 and against repeated studies."""

import numpy as np
import pytest

from factorcount_experiments.scoring import statistics
from factorcount_experiments.scoring.outputs import Interval, Output, PValue


def test_against_rsimsum():
    """The figures are those of simsum(data, "b", true = 0.5, se = "se")."""
    from scipy.stats import norm

    i = np.arange(1, 201)
    b = 0.53 + np.sin(i**2) / 4 + np.cos(3 * i) / 10
    se = 0.12 + np.cos(i) / 20
    truths = np.full(200, 0.5)
    ends = b[:, None] + norm.ppf([0.025, 0.975]) * se[:, None]
    found = (
        Output("b").metrics(b, truths)
        | Interval("b").metrics(ends, truths)
        | PValue("p_value").metrics(2 * norm.sf(abs(b) / se), truths)
    )
    assert found["b.bias"] == pytest.approx((0.0317111134841, 0.01274275633831))
    assert found["b.coverage"] == pytest.approx((0.75, 0.03061862178479))
    assert found["p_value.reject_05"] == pytest.approx((0.95, 0.01541103500742))
    assert found["b.sd"].value == pytest.approx(0.1802097883565)
    rmse, error = found["b.rmse"]
    assert (rmse**2, 2 * rmse * error) == pytest.approx((0.0333187846988, 0.00233771555812))


@pytest.mark.parametrize("law", ["standard_normal", "standard_exponential"])
def test_the_error_of_a_standard_deviation_needs_no_normality(law):
    """rsimsum's formula holds for the first law, and is half of the truth for the second."""
    studies = getattr(np.random.default_rng(0), law)((400, 2000))
    values, errors = np.array([statistics.standard_deviation(x) for x in studies]).T
    assert errors.mean() == pytest.approx(values.std(), rel=0.1)


def test_a_quantile_has_an_error_only_where_that_can_be_known():
    from factorcount_experiments.scoring.statistics import quantile

    samples = np.random.default_rng(0).normal(size=(1000, 100))
    values, errors = np.transpose([quantile(x, 0.95) for x in samples])
    assert errors.mean() == pytest.approx(values.std(), rel=0.1)
    assert np.isnan([quantile(samples[0], 0.99).mcse, quantile(samples[0, :99], 0.05).mcse]).all()
