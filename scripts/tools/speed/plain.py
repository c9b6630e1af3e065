"""The paper's models as one would first write them. Benchmarks and tests compare against these."""

import numpy as np
from numpy.random import Generator

from factorcount.spectrum import Floats
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.designs.innovations import Gamma, Innovation
from factorcount_experiments.designs.paper import FactorModel, SpikedModel


def floor(cell: Cell, rng: Generator) -> np.ndarray:
    """The least that a replication takes: N x T innovations, a Gram matrix, one `eigvalsh`."""
    shape = cell.N, cell.T
    law = cell.innovation
    xi = rng.standard_gamma(law.shape, shape) if isinstance(law, Gamma) else law(rng, shape)
    return np.linalg.eigvalsh(xi @ xi.T if cell.N <= cell.T else xi.T @ xi)


def plain_loop(cell: Cell, rng: Generator) -> np.ndarray:
    """A dense square root, the N x N covariance, and its eigenvalues."""
    X = plain_panel(cell, rng)
    return np.linalg.eigvalsh(X.T @ X / cell.T)


def plain_panel(cell: Cell, rng: Generator) -> Floats:
    """A T x N panel, with the rotation and the square root as N x N matrices."""
    model = cell.model
    N = cell.N
    T = cell.T
    if not isinstance(model, SpikedModel | FactorModel):
        raise TypeError(f"There is no plain form of {type(model).__name__}.")
    root = np.diag(np.sqrt(np.repeat(*model.layout(N))))
    if model.rotate:
        U = np.linalg.qr(rng.standard_normal((N, N))).Q  # its columns' signs cancel below
        root = U @ root @ U.T
    X = _innovations(cell.innovation, rng, (T, N)) @ root
    if isinstance(model, FactorModel):
        loadings = rng.normal(0, np.sqrt(model.loading_variances), (N, model.n_factors))
        X += rng.standard_normal((T, model.n_factors)) @ loadings.T
    return X


def _innovations(law: Innovation, rng: Generator, shape: tuple[int, int]) -> Floats:
    if isinstance(law, Gamma):
        return (rng.gamma(law.shape, size=shape) - law.shape) / law.shape**0.5
    return law(rng, shape)
