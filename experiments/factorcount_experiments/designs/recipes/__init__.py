"""Designs that draw their own parameters, so that a rule fitted to them cannot learn the cells."""

from dataclasses import dataclass

from numpy.random import Generator

from factorcount.criteria.options import check_whole
from factorcount.errors import InputError, unknown
from factorcount_experiments.designs.base import Draw, Model
from factorcount_experiments.designs.innovations import Innovation
from factorcount_experiments.designs.recipes import outside, varied

RECIPES = {recipe.__name__: recipe for recipe in (*varied.RECIPES, *outside.RECIPES)}
_SERIES_PER_FACTOR = 3  # fewer cannot identify a factor that has series of its own


@dataclass(frozen=True, kw_only=True)
class RecipeModel(Model):
    """A panel from the function named `recipe`. The innovation is not used."""

    recipe: str
    factors: int

    def __post_init__(self) -> None:
        check_whole("factors", self.factors, least=0)
        if self.recipe not in RECIPES:
            raise unknown("recipe", self.recipe, RECIPES)
        if self.factors == 0 and RECIPES[self.recipe] not in varied.ALLOW_NO_FACTOR:
            raise InputError(f"the recipe {self.recipe} needs at least one factor.")

    @property
    def n_factors(self) -> int:
        return self.factors

    def check(self, N: int, T: int) -> None:
        least = _SERIES_PER_FACTOR * max(self.factors, 2)
        if min(N, T) < least:
            raise InputError(f"its {self.factors} factors need N and T of {least} or more.")

    def draw(self, rng: Generator, N: int, T: int, innovation: Innovation) -> Draw:
        return Draw(RECIPES[self.recipe](rng, N, T, self.factors))
