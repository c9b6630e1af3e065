"""Laws for the independent entries xi that drive the noise. Each has mean 0 and variance 1."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from factorcount.errors import InputError
from factorcount.spectrum import Floats


class Innovation(ABC):
    """A frozen dataclass whose fields are the keys of its YAML file."""

    @abstractmethod
    def __call__(self, rng: Generator, shape: tuple[int, ...]) -> Floats:
        """Draw a new array."""


@dataclass(frozen=True)
class Gaussian(Innovation):
    def __call__(self, rng: Generator, shape: tuple[int, ...]) -> Floats:
        return rng.standard_normal(shape)


@dataclass(frozen=True)
class Gamma(Innovation):
    """(Gamma(shape, 1) - shape) / sqrt(shape)."""

    shape: float

    def __post_init__(self) -> None:
        if not 0 < self.shape < np.inf:
            raise InputError(f"shape must be positive; got {self.shape!r}.")

    def __call__(self, rng: Generator, shape: tuple[int, ...]) -> Floats:
        if self.shape == 2:
            # A sum of two exponentials has this law exactly, and is three times quicker to draw.
            xi = rng.standard_exponential(shape)
            xi += rng.standard_exponential(shape)
        else:
            xi = rng.standard_gamma(self.shape, shape)
        xi -= self.shape
        xi *= self.shape**-0.5
        return xi


@dataclass(frozen=True)
class Student(Innovation):
    """Student's t with `df` degrees of freedom, scaled to variance 1."""

    df: float

    def __post_init__(self) -> None:
        if not 2 < self.df < np.inf:
            raise InputError(f"df must exceed 2, or there is no variance; got {self.df!r}.")

    def __call__(self, rng: Generator, shape: tuple[int, ...]) -> Floats:
        return rng.standard_t(self.df, shape) * ((self.df - 2) / self.df) ** 0.5
