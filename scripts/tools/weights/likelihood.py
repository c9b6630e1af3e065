"""The weights that make the accepted counts most likely."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.optimize import minimize

from factorcount.spectrum import Floats
from tools.weights.corpus import Label

WRONG_LABELS = 0.01  # the share of them; a wrong label is taken to be any of ten counts
RIDGE = 4e-5


class Likelihood:
    """`terms` has, for each panel, a row for each count and a column for each term."""

    def __init__(self, labels: Sequence[Label], terms: Sequence[Floats]) -> None:
        self.terms = np.vstack([own - own.mean(axis=0) for own in terms])
        sizes = [len(own) for own in terms]
        self.starts = np.cumsum([0, *sizes[:-1]])
        self.panel_of_row = np.repeat(np.arange(len(sizes)), sizes)
        self.ways = np.array(list(_accepted_rows(labels, self.starts, sizes))).T

    def by_panel(self, scores: Floats) -> list[Floats]:
        """Each panel's probabilities, from the scores of all the rows."""
        return np.split(self._from_scores(scores), self.starts[1:])

    def probabilities(self, weights: Floats) -> Floats:
        """Of each row."""
        return self._from_scores(self.terms @ weights)

    def _from_scores(self, scores: Floats) -> Floats:
        odds = np.exp(scores - np.maximum.reduceat(scores, self.starts)[self.panel_of_row])
        return odds / np.add.reduceat(odds, self.starts)[self.panel_of_row]

    def loss(self, weights: Floats, shares: Floats) -> tuple[float, Floats]:
        """Minus the log likelihood, with each label counted by its share, and its gradient."""
        label, row, base_row = self.ways
        p = np.append(self.probabilities(weights), 1.0)  # the last is for labels without a base
        of_way = (1 - WRONG_LABELS) * p[row] * p[base_row]
        of_label = np.bincount(label, of_way, len(shares)) + WRONG_LABELS / 10
        pull = of_way * (shares / of_label)[label]
        on_rows = (np.bincount(row, pull, len(p)) + np.bincount(base_row, pull, len(p)))[:-1]
        on_rows -= np.add.reduceat(on_rows, self.starts)[self.panel_of_row] * p[:-1]
        loss = RIDGE * weights @ weights - shares @ np.log(of_label)
        return float(loss), 2 * RIDGE * weights - on_rows @ self.terms

    def fit(self, shares: Floats, is_signed: Sequence[bool], start: Floats) -> Floats:
        """A signed term is evidence for a count, so its weight may not be negative."""
        p = self.probabilities(start)
        means = np.add.reduceat(p[:, None] * self.terms, self.starts)[self.panel_of_row]
        # The search is far quicker in units in which the loss bends alike along every term.
        unit = (2 * RIDGE + (p * shares[self.panel_of_row]) @ (self.terms - means) ** 2) ** -0.5

        def in_units(x: Floats) -> tuple[float, Floats]:
            loss, gradient = self.loss(x * unit, shares)
            return loss, gradient * unit

        bounds = [(0 if signed else None, None) for signed in is_signed]
        options = {"maxiter": 2000, "maxcor": 50, "ftol": 1e-9}
        return unit * minimize(in_units, start / unit, jac=True, bounds=bounds, options=options).x


def _accepted_rows(
    labels: Sequence[Label], starts: np.ndarray, sizes: list[int]
) -> Iterator[tuple[int, int, int]]:
    """Each way in which a label can hold: the label, its panel's row, and its base's row."""
    place = {(own.board, own.family, own.part, own.number): i for i, own in enumerate(labels)}
    for i, own in enumerate(labels):
        bases = {0: starts[-1] + sizes[-1]}  # without a base, the row after the last
        if own.base:
            j = place[own.board, own.family, *own.base]
            # A base is a real panel, and a count that is steady at 0 is of no use there.
            bases = {count: starts[j] + count for count in range(1, sizes[j])}
        for base, base_row in bases.items():
            for count in range(max(base + own.least, 0), min(base + own.most + 1, sizes[i])):
                yield i, starts[i] + count, base_row
