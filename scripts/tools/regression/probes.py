"""The quantities behind the counts, on every path through the estimators.

A count hides a small change. So for each criterion a factor's strength is raised, and the points
at which the count changes are found by bisection: they move with any threshold, penalty or
eigenvalue.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

import factorcount
from factorcount import marchenko_pastur, tracy_widom
from factorcount.criteria import CRITERIA
from factorcount.criteria.auto import diagnose
from factorcount.dynamic import SHOCK_CRITERIA, TREND_CRITERIA, Density
from factorcount.dynamic.shocks.automatic import auto_shocks, fit_shocks
from factorcount.dynamic.shocks.coherence import coherence
from factorcount.dynamic.shocks.onatski import PUBLISHED, critical_values, onatski_test
from factorcount.dynamic.trends.automatic import auto_trends, fit_trends
from factorcount.dynamic.trends.barigozzi_trapani import POINTS, WEIGHTS
from factorcount.dynamic.trends.panic import CRITICAL
from factorcount.errors import NotApplicableError
from factorcount.noise import NOISE_ESTIMATORS
from factorcount.registry import Estimator
from factorcount.spectrum import Panel, Spectrum, gram, leading_vectors
from factorcount_experiments.designs.cell import Cell
from factorcount_experiments.designs.dynamic import DynamicModel, TrendModel
from factorcount_experiments.designs.innovations import Gamma, Gaussian
from factorcount_experiments.designs.paper import SpikedModel
from factorcount_experiments.simulation.views import View
from tools.regression import breaks, panels
from tools.regression.panels import NOISES, SETTINGS, Setting, switches

Probe = Callable[[], Any]  # gives numbers, in any nesting

_PAPERS_LARGEST = ((400, 800), (510, 340), (2000, 60))
_OPTIONS: dict[str, list[dict[str, Any]]] = {
    "pc_star_p1": [{"spikes": "estimated"}, {"bulk": [1, 3], "weights": [0.7, 0.3]}],
    "pc_star_p2": [{"spikes": "estimated", "bulk": [1, 2]}],
    "pc_star_p3": [{"spikes": "estimated"}],
    "ed": [{"window": 4, "multiple": 1.5}],
    "abc": [{"subpanels": 4, "smallest": 0.6, "max_constant": 2, "min_width": 0.2}],
    "kn": [{"level": 0.1}],
    "py": [{"level": 0.1, "draws": 100}],
    "parallel": [{"level": 0.2, "permutations": 14, "rng": 3}],
    "ddpa": [{"epsilon": 0.1}],
    "bema": [{"trim": 0.1, "level": 0.02}],
    "bema_gamma": [{"trim": 0.1, "level": 0.3}],
    "wei_chen": [{"folds": 3}],
    "corrected": [
        {"spikes": "estimated"},
        {"spikes": [40, 20], "bulk": [1, 3], "weights": [0.7, 0.3]},
        {"spikes": "estimated", "bulk": [1, 3]},
    ],
    "mle": [{"bulk": [1, 3]}],
    "passemier": [{"spikes": "estimated"}, {"spikes": [40, 20]}],
    "ddr": [{"band": (0.2, 1.2)}],
    "amengual_watson": [{"lags": 1}],
    "mq_c": [{"trend": False}],
    "mq_f": [{"trend": False}],
}


def run(probe: Probe) -> list[float]:
    """The probe's numbers in one list. NaN stands for "not applicable"."""

    def flat(value: Any) -> Iterator[float]:
        if isinstance(value, list | tuple):
            for item in value:
                yield from flat(item)
        else:
            yield from np.ravel(np.asarray(value, dtype=float)).tolist()

    return list(flat(probe()))


def probes(seed: int = 0) -> dict[str, Probe]:
    found: dict[str, Probe] = {"laws": _laws, "file": partial(_from_file, seed)}
    # No small panel reaches every entry of these.
    found["published tables"] = lambda: [PUBLISHED, *CRITICAL.values(), POINTS, WEIGHTS]
    for where, setting in SETTINGS.items():
        found[f"spectrum and interval: {where}"] = partial(_spectrum, setting, seed)
    for name, estimator in (NOISE_ESTIMATORS | CRITERIA).items():
        probe = _noise if name in NOISE_ESTIMATORS else _criterion
        for where, setting in SETTINGS.items():
            found[f"{name}: {where}"] = partial(probe, estimator, setting, seed, {})
        for options in _OPTIONS.get(name, ()):
            found[f"{name}: {options}"] = partial(
                probe, estimator, SETTINGS["demeaned"], seed, options
            )
        found[f"{name}: awkward panels"] = partial(_awkward, estimator, seed)
    for noise in NOISES:
        found[f"auto: {noise} noise"] = partial(_auto, Setting(70, 40, 1), seed, noise)
    found["auto: complex links"] = partial(
        _auto, Setting(50, 30, 1, is_complex=True), seed, "blocks"
    )
    found["auto: large"] = lambda: _diagnosis(
        panels.path(Setting(210, 300, 3), seed, "blocks")(0.2)
    )
    found["auto: groups, and rows in no order"] = partial(_groups, seed)
    for N, T in _PAPERS_LARGEST:
        found[f"the paper's size {N} x {T}"] = partial(_large, N, T, seed)
    found["auto: awkward diagnoses"] = partial(_awkward_diagnoses, seed)
    found["shocks: Onatski's law"] = partial(_onatski, seed)
    found["spectrum: stacks and vectors"] = partial(_stacks_and_vectors, seed)
    for question, registry in (("shocks", SHOCK_CRITERIA), ("trends", TREND_CRITERIA)):
        for name, estimator in registry.items():
            found[f"{question}, {name}"] = partial(_dynamic, estimator, question, seed)
            found[f"{question}, {name}: awkward panels"] = partial(_awkward, estimator, seed)
        found[f"{question}: fits"] = partial(_fits, question, seed)
    return found | breaks.probes(seed)


def _call(estimator: Estimator, X: Panel, demean: bool = True, **inputs: Any) -> Any:
    given = {"panel": X, "density": Density(X), "demeaned": demean, "rng": np.random.default_rng(0)}
    return _or_nan(
        lambda: estimator(spectrum=Spectrum.from_panel(X, demean=demean), **given | inputs)
    )


def _or_nan(call: Probe) -> Any:
    try:
        return call()
    except NotApplicableError:
        return np.nan


def _laws() -> Any:
    edges = [tracy_widom.bound(40, 30, 0.05, is_complex=kind) for kind in (False, True)]
    bulk = [
        (marchenko_pastur.quantile([0.1, 0.9], c), marchenko_pastur.edges(c)) for c in (0.3, 1, 1.6)
    ]
    return [tracy_widom.cdf(s) for s in (-9, -7, -1, 3, 15, 17)], edges, bulk


def _spectrum(setting: Setting, seed: int) -> Any:
    X = panels.path(setting, seed)(0.3)
    demean = setting.demean
    interval = factorcount.noise_interval(X, 2, level=0.9, demean=demean)
    variance = factorcount.noise_variance(X + 5, 1, demean=demean, bulk=[1, 2])
    return Spectrum.from_panel(X, demean=demean).eigenvalues, interval.low, interval.high, variance


def _noise(estimator: Estimator, setting: Setting, seed: int, options: dict[str, Any]) -> Any:
    path = panels.path(setting, seed)
    counts = [2] if options else [0, 1, 4]
    return [
        _call(estimator, path(strength) + shift, setting.demean, n_factors=k, **options)
        for strength, shift in ((0, 0), (1, 3))
        for k in counts
    ]


def _criterion(estimator: Estimator, setting: Setting, seed: int, options: dict[str, Any]) -> Any:
    path = panels.path(setting, seed)

    def count(strength: float, **cap: int) -> Any:
        return _call(estimator, path(strength), setting.demean, **cap, **options)

    spectrum = Spectrum.from_panel(path(0.3), demean=setting.demean)
    curve = estimator.curve(spectrum, 8, **options) if estimator.curve else []
    capped = [count(1, max_factors=cap) for cap in (0, 1, 3)]
    return curve, capped, switches(count, 1.5, 13 if estimator.slow else 20)


def _awkward(estimator: Estimator, seed: int) -> Any:
    return [
        _call(estimator, X - X.mean(axis=0), max_factors=k, n_factors=k)
        for X in panels.awkward(seed)
        for k in (1, 5)
    ]


def _diagnosis(X: Panel, cap: int | None = None) -> Any:
    d = diagnose(X, cap)
    words = len(d.findings), len(d.warnings), sum(map(len, d.findings))
    counts = (
        d.n_factors,
        d.plausible,
        d.n_strong,
        d.n_significant,
        d.has_gap,
        d.ceiling,
        d.n_groups,
        d.group_size,
    )
    return counts, words, d.z_scores, d.edge_ratios, d.sizes


def _awkward_diagnoses(seed: int) -> Any:
    rng = np.random.default_rng(seed)
    noise = rng.standard_normal((120, 30))
    # Faint pairs among many series stand out in the first chunk of them, and not in all.
    pair = rng.standard_normal((100, 700))
    pair[:, 1:80:2] += 0.31 * pair[:, 0:80:2]
    crowded = rng.standard_normal((60, 2)) @ rng.standard_normal((2, 5)) + 0.1 * noise[:60, :5]
    found = []
    for X in (*panels.awkward(seed), noise, noise.cumsum(axis=0), pair, crowded):
        with suppress(NotApplicableError):
            found += [_diagnosis(X - X.mean(axis=0), cap) for cap in (None, 1)]
    return found


def _groups(seed: int) -> Any:
    rng = np.random.default_rng(seed)
    groups = rng.standard_normal((120, 6))[:, np.arange(36) // 6]
    noise = rng.standard_normal((120, 36))

    def answer(ordered: bool, strength: float) -> Any:
        found = diagnose((noise + strength * groups)[: 39 if ordered else None], ordered=ordered)
        return found.n_factors, *found.plausible

    return [switches(partial(answer, ordered), 2, 8) for ordered in (True, False)]


def _large(N: int, T: int, seed: int) -> Any:
    """Large panels take other routes through the generators and the linear algebra."""
    model = SpikedModel(noise_variance=4, spikes=(60, 40, 40, 30), bulk=(2, 1), rotate=True)
    found = []
    for innovation, shared in product((Gaussian(), Gamma(2)), (False, True)):
        cell = Cell("model", "law", N, T, model, innovation, seed, shares_draws=shared)
        view = View(next(cell.draws([0])), cell, demean=False)
        found += [view.spectrum.eigenvalues[[0, 4, -1]], view.variances[:3]]
    quick = [own for own in (NOISE_ESTIMATORS | CRITERIA).values() if not own.slow]
    curves = [own.curve(view.spectrum, 8) for own in quick if own.curve]
    inputs = {"spectrum": view.spectrum, "panel": view.panel, "max_factors": 8, "n_factors": 4}
    values = [_or_nan(partial(own, **inputs)) for own in quick]
    return found, values, curves, _diagnosis(view.panel)


def _onatski(seed: int) -> Any:
    X = next(_dynamic_paths("shocks", seed))(1)
    return critical_values(3, 0.1), onatski_test(Density(X), 3, level=0.1)


def _stacks_and_vectors(seed: int) -> Any:
    path = panels.path(Setting(260, 300, 3), seed)
    stack = Spectrum.stack([Spectrum.from_panel(path(s)) for s in (0, 1)])
    l = np.linalg.eigvalsh(matrix := gram(path(1)))[::-1]
    vectors = [abs(leading_vectors(matrix, l, k)[:5]) for k in (2, 9)]
    return CRITERIA["ed"](spectrum=stack), vectors


def _auto(setting: Setting, seed: int, noise: str) -> Any:
    path = panels.path(setting, seed, noise)

    def answer(strength: float) -> Any:
        d = diagnose(path(strength)[:39])  # too short for the other windows, which cost time
        return d.n_factors, *d.plausible, d.has_gap

    return _diagnosis(path(0.3)), _diagnosis(path(1), 1), switches(answer, 1, 11)


def _dynamic_paths(question: str, seed: int) -> Iterator[panels.Path]:
    """Towards one more shock or trend; for trends, also from a stationary factor to a trend."""
    for T, N in ((64 + seed, 30), (40, 50 + seed)):
        rng = np.random.default_rng([seed, T])
        noise: Any = {"strong": (1,), "ar": 0.3, "neighbour_correlation": 0.2}
        trends = question == "trends"
        model = TrendModel(trends=(1,), step_ar=0.7, **noise) if trends else DynamicModel(**noise)
        X = model.draw(rng, N, T, Gaussian()).panel()
        common = rng.standard_normal((T, 1)) * rng.standard_normal(N)
        yield partial(_along, X, common)
        if trends:
            yield partial(_along, X, common.cumsum(axis=0))
            yield partial(_along, X + 2 * common, common.cumsum(axis=0))


def _along(start: Panel, direction: Panel, strength: float) -> Panel:
    X = start + strength * direction
    return X - X.mean(axis=0)


def _dynamic(estimator: Estimator, question: str, seed: int) -> Any:
    def count(path: panels.Path, options: dict[str, Any], strength: float) -> Any:
        return _call(estimator, path(strength), max_factors=6, **options)

    return [
        switches(partial(count, path, options), 2, 12)
        for path in _dynamic_paths(question, seed)
        for options in [{}, *_OPTIONS.get(estimator.name, [])]
    ]


def _fits(question: str, seed: int) -> Any:
    fit: Any = fit_shocks if question == "shocks" else fit_trends

    def plausible(path: panels.Path, strength: float) -> Any:
        return fit(path(strength)).plausible

    found = [switches(partial(plausible, path), 2, 10) for path in _dynamic_paths(question, seed)]
    X = next(_dynamic_paths(question, seed))(1)
    found.append([(auto_shocks if question == "shocks" else auto_trends)(X)])
    if question == "shocks":
        responses: Any = ("ma", "ma_roots", "ar", "arma", "var", "delay")
        models = [
            DynamicModel(strong=(1, 2), response=response, factors=3) for response in responses
        ]
        draws = [
            model.draw(np.random.default_rng(seed), 9, 9, Gaussian()).trace for model in models
        ]
        return (
            found,
            draws,
            coherence(X).mu,
            factorcount.estimate_shocks(X, criteria=[]).dynamic_eigenvalues[::8],
        )
    return found, fit(X).factors[:3] ** 2, factorcount.estimate_trends(X, criteria=[]).loadings[:3]


def _from_file(seed: int) -> Any:
    with TemporaryDirectory() as folder:
        (file := Path(folder, "panel.csv")).write_text(panels.fred_file(seed))
        panel = factorcount.read_panel(file)
    ways: list[dict[str, Any]] = [
        {},
        {"missing": "em", "outliers": "fred"},
        {"start": 1991, "standardize": False},
    ]
    results = [
        factorcount.estimate(panel, **way)
        for way in [*ways, {"transform": "diff", "demean": False}]
    ]
    return [
        (r.eigenvalues, list(r.counts.values()), r.noise_variance, r.loadings[:2], r.T)
        for r in results
    ]
