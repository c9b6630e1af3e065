"""The panels that the probes use. Seed 0 is the check's own; others change the sizes too."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from factorcount.spectrum import Floats, Panel
from factorcount_experiments.designs.general import GeneralModel
from factorcount_experiments.designs.innovations import Gaussian

Path = Callable[[float], Panel]  # a panel for each strength of its last factor


class Setting(NamedTuple):
    T: int
    N: int
    strong: int
    demean: bool = True
    is_complex: bool = False
    standardize: bool = False


SETTINGS = {
    "demeaned": Setting(44, 30, 2),
    "known mean": Setting(24, 36, 0, demean=False),
    "complex": Setting(28, 22, 1, is_complex=True),
    "standardised": Setting(30, 26, 3, standardize=True),
    "wide": Setting(26, 300, 1),
    "long": Setting(560, 20, 2, demean=False),
}
NOISES: dict[str, dict] = {
    "white": {},
    "serial": {"ar": -0.4, "ar_max": 0.95},
    "neighbours": {"neighbour_correlation": 0.6},
    "blocks": {"block_size": 3, "block_correlation": 0.8, "ar": 0.5},
    "heavy": {"df": 2.5},
    "volatile": {"period_spread": 20, "df": 6, "common_tails": True},
    "groups": {"group_sizes": (7, 6, 5, 4, 3, 2), "factor_ar": 0.5},
    "walks": {"walk_share": 1},
}


def path(setting: Setting, seed: int, noise: str = "white") -> Path:
    rng = np.random.default_rng([seed, *setting, list(NOISES).index(noise)])
    T, N = setting.T + 3 * seed, setting.N + 2 * seed

    def normal(*shape: int) -> Panel:
        real = rng.standard_normal(shape)
        return real + 1j * rng.standard_normal(shape) if setting.is_complex else real

    E, more = (GeneralModel(**NOISES[noise]).draw(rng, N, T, Gaussian()).panel() for _ in range(2))
    base = normal(T, setting.strong) @ normal(setting.strong, N) + (
        E + 1j * more if setting.is_complex else E
    )
    last = normal(T, 1) * normal(1, N)

    def at(strength: float) -> Panel:
        X = base + strength * last
        if setting.demean:
            X = X - X.mean(axis=0)
        return X / X.std(axis=0, ddof=1) if setting.standardize else X

    return at


def awkward(seed: int) -> Iterator[Floats]:
    """Without noise, with redundant series or periods, with ties, crowded, and tiny."""
    rng = np.random.default_rng(seed)
    for T, N in ((30, 22), (22, 40)):
        low = rng.standard_normal((T, 3)) @ rng.standard_normal((3, N))
        X = low + rng.standard_normal((T, N))
        yield from (low, np.ones((T, N)), np.outer(low[:, 0], low[0]), np.repeat(X, 2, axis=0))
        yield np.column_stack([X, -2 * X[:, :2], np.ones(T), X.sum(axis=1)])
        yield np.vstack([X, X[:2] + X[2:4]])
        yield X + 12 * (np.arange(T) == 5)[:, None] * rng.standard_normal(N)
        yield X + 4 * rng.standard_normal((T, 9)) @ rng.standard_normal((9, N))
    yield np.linalg.qr((X := rng.standard_normal((40, 20))) - X.mean(axis=0))[0]
    for T, N in ((2, 1), (3, 2), (4, 3), (5, 9), (9, 5), (8, 8)):
        yield rng.standard_normal((T, N)) + rng.standard_normal((T, 1))


def fred_file(seed: int) -> str:
    """The text of a small file with transform codes, a ragged edge, a gap and an outlier."""
    levels = np.exp(0.01 * path(Setting(60, 21, 2), seed)(0.5).cumsum(axis=0))
    levels[30, 0] = 9
    levels[:4, 1] = np.nan
    levels[20, 2] = np.nan
    N = levels.shape[1]
    rows = [
        ["sasdate", *(f"s{j}" for j in range(N))],
        ["Transform:", *(str(j % 7 + 1) for j in range(N))],
    ]
    rows += [
        [f"{t % 12 + 1}/1/{1990 + t // 12}", *(f"{x:.6f}" for x in row)]
        for t, row in enumerate(levels)
    ]
    return "\n".join(map(",".join, rows)).replace("nan", "")


def switches(answer: Callable[[float], Any], high: float, steps: int) -> list[Any]:
    """The answer at 0, then each strength up to `high` at which it changes, and the new answer."""

    def between(low: float, before: Any, high: float, after: Any, left: int) -> list[Any]:
        if np.array_equal(before, after, equal_nan=True):
            return []
        if not left:
            return [high, after]
        centre = (low + high) / 2
        middle = answer(centre)
        lower_half = between(low, before, centre, middle, left - 1)
        return lower_half + between(centre, middle, high, after, left - 1)

    first = answer(0)
    return [first, between(0, first, high, answer(high), steps)]
