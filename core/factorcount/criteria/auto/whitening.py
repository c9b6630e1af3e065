"""One pass: fit a noise model to what some factors leave, and whiten the panel with it."""

from dataclasses import dataclass

import numpy as np

from factorcount.criteria.auto.links import Links, find_links
from factorcount.criteria.auto.serial import remove_persistence
from factorcount.criteria.auto.shrinkage import FLOOR, orthonormal, squares
from factorcount.criteria.auto.tails import clip_outliers, period_scales
from factorcount.spectrum import Floats, Panel, gram

MAX_STEPS = 12
TOL = 0.3
OFF = set()


@dataclass(frozen=True)
class Whitened:
    panel: Panel
    eigenvalues: Floats
    vectors: Panel
    dof: int
    scales: Floats
    autocorrelation: Floats
    period_scales: Floats
    clipped: float
    links: Links | None

    def weights(self, count: int) -> Panel:
        """(N, count) combinations of the original series that estimate the leading factors."""
        T, N = self.panel.shape
        vectors = self.vectors[:, :count]
        if N > T:
            vectors = self.panel.conj().T @ vectors
        weights = vectors / self.scales[:, None]
        if self.links is not None:
            weights = weights - self.links.matrix().T @ weights
        return weights


def whiten(X: Panel, factors: Panel, dof: int, demeaned: bool) -> Whitened:
    T, N = X.shape
    k, means = factors.shape[1], int(demeaned)
    paths = orthonormal(np.column_stack([np.ones((T, means)), factors]))
    loadings = paths.conj().T @ X
    noise = X - paths @ loadings
    leverage = squares(paths.T)
    noise, paths, autocorrelation = remove_persistence(noise, paths)
    basis = orthonormal(paths)
    extra = basis.conj().T @ noise
    noise = noise - basis @ extra
    loadings = basis.conj().T @ paths @ loadings + extra
    periods = period_scales(noise, squares(basis.T))
    noise, paths = noise / periods[:, None], basis / periods[:, None]
    noise, clipped = clip_outliers(noise)
    basis = orthonormal(paths)
    extra = basis.conj().T @ noise
    noise -= basis @ extra
    loadings = (basis.conj().T @ paths @ loadings + extra)[means:]
    basis = basis[:, means:]
    links = find_links(noise, loadings, dof - k)
    Z = noise + basis @ loadings
    if links is not None:
        Z = Z - (links.matrix() @ Z.T).T
    scales = _series_scales(Z, basis, dof)
    Z = Z / scales
    values, vectors = np.linalg.eigh(gram(Z))
    values = np.maximum(values[::-1][: min(N, dof)], values[-1] * 1e-15)
    return Whitened(
        Z, values, vectors[:, ::-1], dof, scales, autocorrelation, periods, clipped, links
    )


def _series_scales(Z: Panel, basis: Panel, dof: int) -> Floats:
    total = squares(Z) + FLOOR**2
    N, k = Z.shape[1], basis.shape[1]
    if not k:
        return np.sqrt(total)
    loadings = basis.conj().T @ Z
    variance = np.maximum(total - squares(loadings), FLOOR * total)
    for _ in range(MAX_STEPS):
        scales = np.sqrt(variance)
        directions = orthonormal((loadings / scales).conj().T)
        basis = orthonormal(Z @ (directions / scales[:, None]))
        loadings = basis.conj().T @ Z
        left = np.maximum(total - squares(loadings), FLOOR * total)
        previous, variance = variance, left / np.maximum(1 - squares(directions.T), 0.05)
        if np.abs(np.log(variance / previous)).max() < TOL * dof**-0.5:
            break
    return np.sqrt(variance)
