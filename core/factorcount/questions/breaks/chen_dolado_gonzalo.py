"""The tests of Chen, Dolado and Gonzalo (2014), Journal of Econometrics 180, 30-48.

One of the whole sample's components, y, is regressed on the others, w. A large break in the
loadings breaks that regression, if more components are fitted than a regime has factors.
"""

from functools import partial
from typing import Literal, NamedTuple

import numpy as np
from scipy.special import chdtrc

from factorcount.criteria.options import check_whole
from factorcount.errors import NotApplicableError, unknown
from factorcount.questions.breaks import laws
from factorcount.questions.breaks.dating import components
from factorcount.questions.breaks.registries import BREAK_CRITERIA, BREAK_TESTS
from factorcount.spectrum import Eigenvectors, Floats, Spectrum

Test = Literal["lm", "wald"]

TRIM = 0.15

_SOURCE = "Chen, Dolado & Gonzalo 2014"
_register = partial(BREAK_TESTS.register, source=_SOURCE)


class Largest(NamedTuple):
    statistic: float
    p_value: float
    date: int


def statistics(
    F: Floats, dates: np.ndarray, test: Test, regressand: int = 1, lags: int | None = None
) -> Floats:
    """LM(k) = s' S^-1 s / (T p (1 - p)), or Wald(k) = T p (1 - p) d' S^-1 d, at each date k = p T.

    s sums w_t y_t up to k, S is the long-run variance of w_t y_t, and d is the difference between
    the regimes' slopes. By default S has floor(4 (T / 100)^(2/9)) lags.
    """
    T, r = F.shape
    check_whole("regressand", regressand, least=1)
    if r < max(regressand, 2):
        raise NotApplicableError(f"This test needs {max(regressand, 2)} components or more.")
    lags = int(4 * (T / 100) ** (2 / 9)) if lags is None else lags
    check_whole("lags", lags, least=0)
    y = F[:, regressand - 1]
    w = np.delete(F, regressand - 1, axis=1)
    z = w * y[:, None]
    precision = np.linalg.pinv(laws.long_run_variance(z, min(lags, T - 1)), hermitian=True)
    s = np.cumsum(z, axis=0)[dates - 1]
    weight = dates * (T - dates) / T
    if test == "lm":
        return ((s @ precision) * s).sum(axis=1) / weight
    if test != "wald":
        raise unknown("test", test, ("lm", "wald"))
    # Over the whole sample w'w = T I and w'y = 0, so the later regime's sums follow.
    earlier = np.cumsum(w[:, :, None] * w[:, None, :], axis=0)[dates - 1]
    later = T * np.eye(r - 1) - earlier
    ridge = 1e-10 * np.eye(r - 1)  # for a regime without noise
    d = sum(np.linalg.solve(moments + ridge, s[..., None])[..., 0] for moments in (earlier, later))
    return weight * ((d @ precision) * d).sum(axis=1)


def largest(F: Floats, test: Test, regressand: int = 1, lags: int | None = None) -> Largest:
    T, r = F.shape
    dates = laws.searched_dates(T, TRIM, least=r)
    values = statistics(F, dates, test, regressand, lags)
    p_value = float(laws.sup_p_value(values.max(), r - 1, TRIM))
    return Largest(float(values.max()), p_value, int(dates[values.argmax()]))


def _decision(p_value: float) -> dict[str, float]:
    return {"count": int(p_value < laws.LEVEL), "p_value": p_value}


def _at_a_known_date(
    test: Test,
    eigenvectors: Eigenvectors,
    fitted: int = 2,
    regressand: int = 1,
    lags: int | None = None,
    at: float = 0.5,
) -> dict[str, float]:
    F = eigenvectors.factors(fitted)
    date = np.array([laws.known_date(len(F), at, least=fitted)])
    return _decision(float(chdtrc(fitted - 1, statistics(F, date, test, regressand, lags)[0])))


def _at_any_date(
    test: Test,
    eigenvectors: Eigenvectors,
    fitted: int = 2,
    regressand: int = 1,
    lags: int | None = None,
) -> dict[str, float]:
    return _decision(largest(eigenvectors.factors(fitted), test, regressand, lags).p_value)


_KNOWN = "one large break, at a known date"
_register(name="cdg_lm", assumes=_KNOWN)(partial(_at_a_known_date, "lm"))
_register(name="cdg_wald", assumes=_KNOWN)(partial(_at_a_known_date, "wald"))
_register(name="cdg_sup_lm", assumes="one large break")(partial(_at_any_date, "lm"))
_register(name="cdg_sup_wald", assumes="one large break; T large")(partial(_at_any_date, "wald"))


def rejected_date(
    spectrum: Spectrum,
    eigenvectors: Eigenvectors,
    max_factors: int = 8,
    fitted: int | str = "ic_p1",
    test: Test = "lm",
) -> list[int]:
    """The date of the largest statistic, if it rejects. A single component shows no break."""
    F = components(spectrum, eigenvectors, max_factors, fitted)
    if F.shape[1] < 2:
        return []
    found = largest(F, test)
    return [found.date] if found.p_value < laws.LEVEL else []


@BREAK_CRITERIA.register(source=_SOURCE, assumes="at most one break, which is large")
def chen_dolado_gonzalo(
    spectrum: Spectrum,
    eigenvectors: Eigenvectors,
    max_factors: int = 8,
    fitted: int | str = "ic_p1",
    test: Test = "lm",
) -> int:
    """1 if the largest LM or Wald statistic rejects at 5%, and else 0."""
    return len(rejected_date(spectrum, eigenvectors, max_factors, fitted, test))
