"""Table I of Bai (2009), Econometrica 77: from the design to its table and figure."""

from pathlib import Path

import numpy as np

import factorcount_experiments as fx

BETA = np.array([1, 3, 5, 2, 4.0])


def design(rng, N, T):
    L, F = rng.normal(size=(N, 2)), rng.normal(size=(T, 2))
    by_unit, by_period, common = L.sum(axis=1), F.sum(axis=1, keepdims=True), F @ L.T
    X1, X2 = 1 + common + by_unit + by_period + rng.normal(size=(2, T, N))
    x, w = by_unit + rng.normal(size=N), by_period + rng.normal(size=(T, 1))
    X = np.stack(np.broadcast_arrays(X1, X2, 1.0, x, w), axis=-1)
    return X @ BETA + common + rng.normal(0, 2, (T, N)), {"beta": BETA, "F": F}, {"X": X}


def oracle(panel, X, F):
    """Least squares, once the factors F are projected out."""
    Q = np.linalg.qr(F)[0]
    Z = (X - np.tensordot(Q, np.tensordot(Q.T, X, 1), 1)).reshape(-1, len(BETA))
    return {"beta": np.linalg.solve(Z.T @ Z, Z.T @ panel.ravel())}


def interactive(panel, X):
    """The slopes and two principal components in turn, from ordinary least squares."""
    beta = oracle(panel, X, np.empty((len(panel), 0)))["beta"]
    for _ in range(200):
        F = np.linalg.svd(panel - X @ beta, full_matrices=False)[0][:, :2]
        beta, before = oracle(panel, X, F)["beta"], beta
        if abs(beta - before).max() < 1e-5:
            break
    return {"beta": beta}


def main(replications=1000):
    cells = [(100, 10), (100, 20), (100, 50), (100, 100), (10, 100), (20, 100), (50, 100)]
    estimators = [oracle, interactive]
    fx.run(model=design, estimators=estimators, cells=cells, replications=replications, out="bai")

    symbols = [r"$\beta_1$", r"$\beta_2$", r"$\mu$", r"$\gamma$", r"$\delta$"]
    labels = {f"element={k}": symbol for k, symbol in enumerate(symbols, start=1)}
    labels |= {"oracle": "Infeasible", "interactive": "Interactive effects"}
    words = {"labels": labels | {"beta.mean": "Mean", "beta.sd": "SD"}, "math": True}
    layout = {"rows": "N,T", "columns": "element,metric", "metric": "beta.mean,beta.sd"}
    note = r"The true values are $\beta = (1, 3, 5, 2, 4)$."
    fx.table("bai", **layout, **words, digits=3, style="booktabs", note=note, out="table.tex")

    published = Path(__file__).with_name("published.csv")
    slopes = {"metric": "beta.sd", "where": {"N": 100, "element": [1, 2]}}
    fx.plot("bai", x="T", **slopes, **words, published=published, out="figure.pdf")
    print(fx.agreement("bai", published)["status"].value_counts())


if __name__ == "__main__":
    main()
