"""What every simulation model provides."""

from __future__ import annotations

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.random import Generator

from factorcount.spectrum import Floats
from factorcount_experiments.designs.common import PANEL, Common

if TYPE_CHECKING:
    from factorcount_experiments.designs.innovations import Innovation


class Shortcut(ABC):
    """What most estimators need of a panel X, where that is quicker to find than X itself."""

    @abstractmethod
    def trace(self) -> float:
        """Of X'X."""

    @abstractmethod
    def squares(self, demean: bool) -> Floats:
        """The eigenvalues of X'X or XX', whichever is smaller, in ascending order."""

    @abstractmethod
    def variances(self) -> Floats:
        """Each series' sample variance about its own mean."""

    @abstractmethod
    def panel(self) -> Floats:
        """X itself."""


@dataclass(frozen=True, eq=False)
class Draw:
    """One replication, as `core`: a matrix with the singular values of the T x N panel.

    The core is the panel itself, unless the model has a shortcut; `complete` then builds the panel
    for the estimators that ask for it. A shortcut rotates either the series, and may leave fewer
    than N columns, or the periods, and leaves fewer than T rows. The first of those rows is then
    sqrt(T) times the series' means. A draw with a `summary` has no core.
    """

    core: Floats | None
    complete: Callable[[], Floats] | None = None
    triangular: bool = False  # whether the core's last N rows form an upper triangle
    # The truths of this very draw. Each is a function, so that it costs nothing unless it is used.
    truths: Mapping[str, Callable[[], Any]] = field(default_factory=dict)
    data: Mapping[str, Any] = field(default_factory=dict)  # further data, for any estimator
    summary: Shortcut | None = None
    # Of a user's generator: what it warned of, and whether it used the global random state.
    warning: str = ""
    drew_globally: bool = False
    originals: Mapping[str, Any] = field(default_factory=dict)  # as in `Reply`
    is_complete: bool = True  # False if its panel has gaps, or more than two dimensions

    shape: tuple[int, ...] = ()  # T and N, if they are not the cell's

    def panel(self) -> Floats:
        """The T x N panel itself."""
        X = self.complete() if self.complete else self.core
        assert X is not None
        return X

    @property
    def trace(self) -> float:
        """Of XX'. Two runs share their draws if they share this."""
        if self.core is None:
            assert self.summary is not None
            return self.summary.trace()
        flat = (self.core if self.is_complete else np.nan_to_num(self.core)).ravel(order="K")
        return float(np.vdot(flat, flat).real)


class Model(ABC):
    """A frozen dataclass whose fields are the keys of its YAML file.

    Bad fields raise `InputError` on construction.
    """

    has_fixed_truths: ClassVar[bool] = True  # or else each draw gives its own
    slowness: ClassVar[float] = 1.0  # of a replication, beside one decomposition of its panel

    @property
    @abstractmethod
    def n_factors(self) -> int:
        """The true number of factors."""

    @abstractmethod
    def draw(self, rng: Generator, N: int, T: int, innovation: Innovation) -> Draw:
        """Draw one T x N panel, with no randomness other than `rng`."""

    def draw_shared(self, common: Common, N: int, T: int, innovation: Innovation) -> Draw:
        """A draw of the same law, from random numbers that other models start from too."""
        return self.draw(common.rng(PANEL), N, T, innovation)

    @property
    def n_shocks(self) -> int:
        """The true number of common shocks. In a static model each factor is one."""
        return self.n_factors

    @property
    def n_trends(self) -> int:
        """The true number of common trends."""
        return 0

    @property
    def n_breaks(self) -> int:
        """The true number of breaks in the loadings."""
        return 0

    def identity(self) -> list[Any]:
        """All that decides the draws, apart from the seed, the size and the innovation."""
        return stated(self)

    def recorded(self) -> dict[str, Any] | None:
        """What run.json says of it, if that is not the keys of a YAML file."""
        return None

    def sizes(self) -> list[tuple[int, int]]:
        """The (N, T) to run at when none is given."""
        return []

    def check(self, N: int, T: int) -> None:  # noqa: B027
        """Raise `InputError` if no such panel exists."""

    def truth(self, N: int) -> dict[str, Any]:
        """What noise estimators are given and scored against; empty if there is no such thing."""
        return {}


def factor_truths(F: Floats, loadings: Floats) -> dict[str, Callable[[], Floats]]:
    """The truths of a panel F L' + noise, from F (T x r) and L' (r x N)."""
    return {"factors": lambda: F, "common": lambda: F @ loadings}


def stated(part: Any) -> list[Any]:
    """The fields that differ from their defaults, so that a new option leaves old draws alone."""
    fields = {
        key.name: _plain(getattr(part, key.name))
        for key in dataclasses.fields(part)
        if getattr(part, key.name) != key.default
    }
    return [type(part).__name__, fields]


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return float(value) if isinstance(value, int) else value  # 3 and 3.0 are one design
