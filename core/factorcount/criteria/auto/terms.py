"""The terms of the score, by the names that weights.csv gives them. docs/auto.md has each.

Every term but `component` and `none` rises with the evidence for a count. Each is held within
bounds, so that no one of them can outvote the rest on a panel unlike those of the fit.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from factorcount.criteria.ahn_horenstein import gr_curve
from factorcount.criteria.auto.evidence import support
from factorcount.criteria.auto.measures import Measures, Tested
from factorcount.criteria.auto.size import horn_sizes
from factorcount.spectrum import Floats, Spectrum

CONSTANTS = ("component", "none")  # their weights may have either sign


def terms_of(m: Measures) -> dict[str, Floats]:
    """Each term's value at the counts 0, 1, ..., `most`."""
    sums = {name: np.append(0, np.cumsum(x[: m.most])) for name, x in _of_components(m).items()}
    return sums | _of_cuts(m)


def _of_components(m: Measures) -> dict[str, Floats]:
    shares = m.l / m.l.sum()
    return {
        "component": np.ones(m.most),
        "z": _score(m.unlinked, 30),
        "z_near": _score(m.unlinked, 5),
        "strength": _log(m.unlinked.evidence.strength, 0.3, 30),
        "share": _log(shares / 0.05, 0.1, 4),
        "perceptible": _log(shares / 0.01, 0.01, 1),
        "beside_first": _log(shares / shares[0], 0.01, 1),
        "horn": _log(horn_sizes(m.l, m.N, m.dof, m.most), 0.3, 5),
        "series_moved": _log(m.shapes.reach_from_here * m.N / 10, 0.2, 3),
        "reach_from_here": _log(m.shapes.reach_from_here * 8, 0.6, 1.6),
        "reach_so_far": _log(m.shapes.reach_so_far / 0.3, 1 / 6, 1),
        "rows": _log(m.shapes.rows / 8, 1 / 8, 1),
    }


def _of_cuts(m: Measures) -> dict[str, Floats]:
    return {
        "none": (np.arange(m.most + 1) == 0).astype(float),
        "support": _support(m.unlinked, m.most),
        "support_linked": _support(m.linked, m.most),
        "growth": _growth(m.unlinked.eigenvalues, m),
        "growth_linked": _growth(m.linked.eigenvalues, m),
        "growth_plain": np.minimum(_growth(m.l, m), 0.5),
        "gap": _gap(m.unlinked.eigenvalues, m.most),
        "gap_linked": _gap(m.linked.eigenvalues, m.most),
        "untied": -_log(m.shapes.ties, 0.5, np.inf),
    }


def traits_of(m: Measures) -> dict[str, float]:
    """What kind of panel it is, each from 0 to 1. A weight may hold only as far as a trait does."""
    noise = m.l[max(m.unlinked.significant, 1) :].sum() / m.l.sum()
    traits = {
        "items": m.has_items,
        "linked": m.linked_share,
        "dependent": m.dependence / 2,
        "rough": max(m.unlinked.non_whiteness / 0.4 + m.shared / 0.3, m.has_items),
        "unmodelled": m.linked.non_whiteness / 0.3,
        "narrow": np.log(120 / m.N) / np.log(8),
        "short": np.log(150 / m.dof) / np.log(7.5),
        "long": np.log(m.dof / m.N) / np.log(20),
        "smooth": np.log10(0.2 / noise),
    }
    return {name: float(np.clip(value, 0, 1)) for name, value in traits.items()}


def _log(values: Floats, least: float, most: float) -> Floats:
    return np.log(np.clip(values, least, most))


def _score(tested: Tested, most: float) -> Floats:
    return np.arcsinh(np.clip(tested.evidence.z, -2, most) / 2)


def _support(tested: Tested, most: int) -> Floats:
    total = support(tested.evidence)
    return np.maximum(total[: most + 1] - total.max(), -10) / 5


def _growth(l: Floats, m: Measures) -> Floats:
    """Ahn and Horenstein's growth ratio."""
    return _log(gr_curve(Spectrum(l, m.N, m.dof, False), m.most), 1 / 3, 30)


def _gap(l: Floats, most: int) -> Floats:
    """The gap after each eigenvalue, over Onatski's threshold from the five that follow it."""
    window = min(5, len(l) - most)
    x = sliding_window_view(np.arange(1, most + window) ** (2 / 3), window)
    x = x - x.mean(axis=1, keepdims=True)
    following = sliding_window_view(l[1 : most + window], window)
    thresholds = 2 * abs((x * following).sum(axis=1) / (x * x).sum(axis=1))
    gaps = -np.diff(l[: most + 1])
    return np.append(0, _log(gaps / (thresholds + np.finfo(float).eps * l[0]), 0.3, 10))
