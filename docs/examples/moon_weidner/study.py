"""Moon and Weidner's (2015) regression with two factors, fitted with R of them."""

import numpy as np


def design(rng, N, T):
    f = rng.normal(size=(T + 1, 2))
    L, C = rng.normal(1, size=(2, 2, N))
    v = rng.standard_t(5, size=(T + 1, N))
    X = 1 + rng.normal(size=(T, N)) + (f[1:] + f[:-1]) @ (L + C)
    Y = X + f[1:] @ L + (v[1:] + v[:-1]) / 2**0.5
    return Y, {"beta": 1.0}, {"X": X}


def least_squares(panel, X, R):
    """The slope and R principal components in turn, from the slope that ignores the factors."""
    beta = (X * panel).sum() / (X * X).sum()
    for _ in range(500 if R else 0):
        rest = panel - beta * X
        F = np.linalg.eigh(rest @ rest.T)[1][:, -R:]
        Z = X - F @ (F.T @ X)
        beta, before = (Z * panel).sum() / (Z * X).sum(), beta
        if abs(beta - before) < 1e-7:
            break
    return {"beta": beta}
