"""The rule by which a feature enters the noise model, and small array helpers."""

import numpy as np

from factorcount.spectrum import Floats, Panel

EVIDENCE = 2.5  # standard errors that a feature of the noise must show before it is modelled
FLOOR = 1e-12  # the least share of a series' variance that is taken to be noise


def signal_share(observed: float, sampling: float, count: int) -> float:
    """The share of the variance among `count` estimates that is not sampling error.

    This is the James-Stein weight, or zero if sampling error could explain all of it.
    """
    if observed <= sampling * (1 + EVIDENCE * (2 / count) ** 0.5):
        return 0.0
    return 1 - sampling / observed


def inner(a: Panel, b: Panel) -> Panel:
    """The inner product of each column of `a` with the same column of `b`."""
    return np.einsum("ij,ij->j", a.conj(), b)


def squares(a: Panel) -> Floats:
    """Each column's sum of squares."""
    return inner(a, a).real


def orthonormal(a: Panel) -> Panel:
    """An orthonormal basis whose first j columns span the first j of `a`."""
    return np.linalg.qr(a)[0] if a.shape[1] else a
