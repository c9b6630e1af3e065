"""Alternate between the noise model and the factors until they agree."""

from dataclasses import dataclass, replace

import numpy as np

from factorcount.criteria.auto.edge import Scores, running_total, score
from factorcount.criteria.auto.scales import is_narrow
from factorcount.criteria.auto.whitening import Whitened, whiten
from factorcount.spectrum import Floats, Panel

CLEAR = 4.0  # the z of a factor that is beyond doubt
GROUP_SPREAD = 3.0  # the widest ratio of z among factors taken out together
MAX_PASSES = 8
RETESTS = 3
LENIENT_PRICE = 0.3  # in z^2: decides which eigenvalues are worth a second test


@dataclass(frozen=True)
class Fit:
    """The last pass: its whitened panel and the scores of that panel's eigenvalues."""

    whitened: Whitened
    scores: Scores


def ceiling_for(N: int, dof: int) -> int:
    """Half of the eigenvalues, or fewer if N series cannot identify so many (Ledermann's bound)."""
    return min(min(N, dof) // 2, int((2 * N + 1 - (8 * N + 1) ** 0.5) / 2))


def search(X: Panel, dof: int, demeaned: bool) -> Fit:
    """Fit the noise to what the clear factors leave, starting from none.

    A doubtful factor is never taken out before its own test: a noise model fitted around it would
    make it look real.
    """
    factors, tried = X[:, :0], []
    for _ in range(MAX_PASSES):
        removed = factors.shape[1]
        tried.append(removed)
        whitened = whiten(X, factors, dof, demeaned)
        scores = _score(whitened, whitened.eigenvalues)
        clear = _next_group(scores.z, removed)
        if clear in tried:
            break
        factors = X @ whitened.weights(clear)
    return Fit(whitened, _retest(whitened, scores, removed))


def _next_group(z: Floats, removed: int) -> int:
    """How many factors to take out next: one more run of clear ones or, failing that, those left.

    Going one run at a time lets the noise model claim blocks of series before they pass as factors.
    Much weaker members of a run also wait, since the strong ones have distorted the noise model.
    """
    clear = np.flatnonzero(z > CLEAR)
    new = clear[clear >= removed]
    if not len(new):
        return int(max(clear, default=-1)) + 1
    run = new[new - new[0] == np.arange(len(new))]
    return int(run[z[run] >= z[run].max() / GROUP_SPREAD][-1]) + 1


def _retest(whitened: Whitened, scores: Scores, removed: int) -> Scores:
    """Test the last doubtful eigenvalues again, each with scales fitted net of those above it."""
    z = scores.z.copy()
    last = min(int(running_total(z, LENIENT_PRICE).argmax()), len(z) - 1)
    # Among few series, even a clear factor may owe its size to the scales fitted around it.
    narrow = is_narrow(whitened.panel.shape[1], whitened.dof)
    for above in range(max(0 if narrow else removed, last - RETESTS + 1), last + 1):
        if above != removed:
            z[above] = _score(whitened, whitened.rescaled_eigenvalues(above)).z[above]
    return replace(scores, z=z)


def _score(whitened: Whitened, eigenvalues: Floats) -> Scores:
    N, dof = whitened.panel.shape[1], whitened.dof
    links = whitened.noise.links.degree if whitened.noise.links else 0.0
    return score(eigenvalues, N, dof, ceiling_for(N, dof), links, np.iscomplexobj(whitened.panel))
