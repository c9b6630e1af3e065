"""Alternate between the noise model and the count until they agree."""

import numpy as np
from factorcount.criteria.auto.edge import scores
from factorcount.criteria.auto.whitening import whiten

Q = dict(clear=4.0, z0=2.3, lo=1.0, hi=3.0, slope=0.6, passes=6, deep=3.5)


def ceiling_for(N, dof):
    return max(1, min(min(N, dof) // 2, int((2 * N + 1 - (8 * N + 1) ** 0.5) / 2)))


def count(z, ratio, sd):
    above = np.maximum((ratio - 1) / sd, 1)
    bar = np.r_[Q["z0"], np.clip(Q["lo"] + Q["slope"] * np.log(above[:-1]), 0, Q["hi"])]
    bar = np.where(np.r_[True, z[:-1] > 0], bar, Q["deep"])
    ok = np.flatnonzero(z > bar)
    return int(ok[-1]) + 1 if len(ok) else 0


def search(X, demeaned=True, trace=None):
    T, N = X.shape
    dof = T - demeaned
    X = X / np.linalg.norm(X, axis=0)
    top = ceiling_for(N, dof)
    k, factors, seen = 0, X[:, :0], []
    for _ in range(Q["passes"]):
        w = whiten(X, factors, dof, demeaned)
        z, ratio, sd = scores(
            w.eigenvalues, N, dof, top, w.links.degree if w.links else 0, np.iscomplexobj(X)
        )
        if trace is not None:
            trace.append((k, w, z))
        seen.append(k)
        clear = z > Q["clear"]
        beyond = np.flatnonzero(clear[k:])
        if len(beyond):
            new = k + beyond[0]
            while new < top and clear[new]:
                new += 1
        else:
            new = int(np.flatnonzero(clear)[-1]) + 1 if clear.any() else 0
        if new in seen:
            break
        k = new
        factors = X @ w.weights(k)
    return count(z, ratio, sd), w, k
