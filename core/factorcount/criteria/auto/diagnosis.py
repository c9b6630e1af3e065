"""What `auto` found, in numbers and in words."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Diagnosis:
    """The count, how sure it is, and why."""

    n_factors: int
    plausible: tuple[int, int]
    n_strong: int
    ceiling: int
    findings: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
