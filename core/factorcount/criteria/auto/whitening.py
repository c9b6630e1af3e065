"""One pass: fit a noise model to what some factors leave, and whiten the panel with it."""

from dataclasses import dataclass

import numpy as np

from factorcount.criteria.auto.links import Links, find_links
from factorcount.criteria.auto.scales import series_scales
from factorcount.criteria.auto.serial import remove_persistence
from factorcount.criteria.auto.shrinkage import orthonormal, squares
from factorcount.criteria.auto.tails import clip_outliers, period_scales
from factorcount.spectrum import Floats, Panel, gram

# A period this many times as noisy as usual had leaked into the others' residuals: fit again.
EXTREME_PERIOD = 2.0
MAX_REWEIGHTINGS = 3


@dataclass(frozen=True)
class NoiseModel:
    """What was undone to make the noise white. A trait that the data do not show is neutral."""

    autocorrelations: Floats
    period_scales: Floats
    clipped_share: float
    links: Links | None
    series_scales: Floats


@dataclass(frozen=True)
class Whitened:
    """A panel whose noise is nearly white, with the eigenvalues and vectors of its `gram`."""

    panel: Panel
    dof: int
    noise: NoiseModel
    eigenvalues: Floats
    vectors: Panel

    def paths(self, count: int) -> Panel:
        """The leading components over time, as orthonormal columns."""
        T, N = self.panel.shape
        vectors = self.vectors[:, :count]
        return vectors if N > T else self.panel @ vectors / np.sqrt(self.eigenvalues[:count])

    def weights(self, count: int) -> Panel:
        """(N, count) combinations of the original series that estimate the leading factors."""
        weights = (self.paths(count).conj().T @ self.panel / self.noise.series_scales).conj().T
        links = self.noise.links
        return weights if links is None else weights - links.slopes.T @ weights

    def rescaled_eigenvalues(self, count: int) -> Floats:
        """The eigenvalues once the series' scales are fitted again, net of `count` factors."""
        Z = self.panel / series_scales(self.panel, self.paths(count), self.dof)
        return _descending(np.linalg.eigvalsh(gram(Z)), len(self.eigenvalues))


def whiten(X: Panel, factors: Panel, dof: int, demeaned: bool) -> Whitened:
    """Whiten X (T x N), whose noise is taken to be what `factors` (T x k) do not explain.

    Throughout, the panel is paths @ loadings + noise. Whatever differs by series and by period at
    once is done to the noise alone, so the common part keeps its rank.
    """
    T, N = X.shape
    means = int(demeaned)  # the mean is one more path, dropped at the end
    paths = orthonormal(np.column_stack([np.ones((T, means)), factors]))
    loadings = paths.conj().T @ X
    noise, paths, extra, autocorrelations = remove_persistence(X - paths @ loadings, paths)
    if autocorrelations.any():
        paths, loadings, noise = _regress_again(paths, loadings + extra, noise)

    periods = np.ones(T)
    for _ in range(MAX_REWEIGHTINGS):
        step = period_scales(noise, squares(paths.T))[:, None]
        if np.any(step != 1):
            periods *= step[:, 0]
            paths, loadings, noise = _regress_again(paths / step, loadings, noise / step)
        if step.max() < EXTREME_PERIOD:
            break

    noise, clipped = clip_outliers(noise)
    if clipped:
        paths, loadings, noise = _regress_again(paths, loadings, noise)
    paths, loadings = paths[:, means:], loadings[means:]

    links = find_links(noise, loadings, dof - len(loadings))
    Z = noise + paths @ loadings if len(loadings) else noise
    if links is not None:
        Z = links.remove(Z)
    scales = series_scales(Z, paths, dof)
    Z /= scales

    values, vectors = np.linalg.eigh(gram(Z))
    model = NoiseModel(autocorrelations, periods, clipped, links, scales)
    return Whitened(Z, dof, model, _descending(values, min(N, dof)), vectors[:, ::-1])


def _regress_again(paths: Panel, loadings: Panel, noise: Panel) -> tuple[Panel, Panel, Panel]:
    """The same panel, with the paths orthonormal again and the noise orthogonal to them."""
    basis = orthonormal(paths)
    extra = basis.conj().T @ noise
    noise -= basis @ extra
    return basis, basis.conj().T @ paths @ loadings + extra, noise


def _descending(values: Floats, size: int) -> Floats:
    """The largest `size` eigenvalues, kept above rounding error."""
    return np.maximum(values[::-1][:size], values[-1] * np.finfo(float).eps)
