"""Curves, heat maps and densities, of figures that are laid out as for a table.

The layout's rows go along the axis, its columns are the curves or the side of a map, and its panels
are the figure's.
"""

import re
from collections.abc import Iterator, Mapping
from math import ceil
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from factorcount.spectrum import Floats
from factorcount_experiments.reports import style
from factorcount_experiments.reports.tables.layout import Layout, Place, places
from factorcount_experiments.scoring.metrics import measure_of, title

COLUMN_WIDTH = 3.4  # inches, on a page of two columns
TEXT_WIDTH = 6.5
_LEAST_PANEL = 1.6
_LETTER = 0.065  # inches
_MOST_TICKS = 8
_PUBLISHED: dict[str, Any] = {"linestyle": "", "marker": "x", "markersize": 5, "mew": 0.9}


def curves(figures: pd.DataFrame, layout: Layout, width: float | None = None) -> Canvas:
    """Each value between two Monte Carlo standard errors."""
    (metric,) = layout.metrics
    xs = places(figures, layout.rows, layout)
    lines = places(figures, layout.columns, layout)
    canvas, panels = _panels(figures, layout, width, legend=len(lines), sharey=True)
    key: dict[str, Any] = {}
    for axes, of_panel in panels:
        position, is_numeric = _axis(
            axes, xs, layout, present=places(of_panel, layout.rows, layout)
        )
        for k, (line, rows) in enumerate(_split(of_panel, layout.columns, lines)):
            x = np.array([position[place] for place in _places_of(rows, layout.rows)], dtype=float)
            rows, x = _scaled(rows, layout).iloc[x.argsort()], np.sort(x)
            look = style.line(k)
            if is_numeric:
                key[_name(line, layout)] = style.band(axes, x, rows, **look)
            else:  # nothing lies between two such values, so no line joins them
                x += 0.7 * ((k + 0.5) / len(lines) - 0.5)
                look |= {"linestyle": "", "elinewidth": 0.8}
                key[_name(line, layout)] = axes.errorbar(
                    x, rows["value"], 2 * rows["mcse"], **look
                )[0]
                style.ring(axes, x, rows, look["color"])
            if "published" in rows:
                axes.plot(x, rows["published"], color=look["color"], **_PUBLISHED)
    if "published" in figures:
        key["published"] = Line2D([], [], color="0.3", **_PUBLISHED)
    if measure_of(metric).is_share:
        panels[0][0].set_ylim(-0.03 * layout.scale(metric), 1.03 * layout.scale(metric))
    _finish(canvas, panels, layout, _metric_name(layout), key)
    return canvas


def heat_maps(figures: pd.DataFrame, layout: Layout, width: float | None = None) -> Canvas:
    (metric,) = layout.metrics
    xs = places(figures, layout.rows, layout)
    ys = places(figures, layout.columns, layout)[::-1]
    canvas, panels = _panels(figures, layout, width, sharey=True)
    is_share = measure_of(metric).is_share
    finite = figures["value"].astype(float).replace([np.inf, -np.inf], np.nan)
    room = canvas.get_figwidth() / panels[0][0].get_gridspec().ncols - 0.7  # type: ignore[union-attr]
    for axes, of_panel in panels:
        cells = pd.MultiIndex.from_arrays(
            [
                [_name(p, layout, keys) for p in _places_of(of_panel, keys)]
                for keys in (layout.columns, layout.rows)
            ]
        )
        shape = {
            "index": [_name(y, layout, layout.columns) for y in ys],
            "columns": [_name(x, layout, layout.rows) for x in xs],
        }
        grid, lacking = (
            _with_lacking(of_panel)[part].astype(float).set_axis(cells).unstack().reindex(**shape)
            for part in ("value", "lacking")
        )
        image = style.heat_map(
            axes, grid, numbers=is_share and room / len(xs) > 0.2, lacking=lacking
        )
        if not is_share:
            image.set_clim(finite.min(), finite.max())
        is_tight = (
            sum(len(label.get_text()) + 1 for label in axes.get_xticklabels()) * _LETTER > room
        )
        axes.tick_params(axis="x", rotation=90 if is_tight else 0)
        axes.set_xlabel(_key_names(layout.rows, layout))
    name = _metric_name(layout)
    bar = style.share_bar(name) if is_share else {"label": name}
    canvas.colorbar(image, ax=[axes for axes, _ in panels], **bar, shrink=0.8)
    _finish(canvas, panels, layout, _key_names(layout.columns, layout), key={})
    return canvas


def densities(
    figures: pd.DataFrame, layout: Layout, scores: Mapping[Any, Floats], width: float | None = None
) -> Canvas:
    """Of each figure's standardised estimates, which `scores` has by its index."""
    from scipy.stats import gaussian_kde, norm  # slow to import

    lines = places(figures, layout.columns, layout)
    canvas, panels = _panels(figures, layout, width, legend=len(lines) + 1, sharey=True)
    key: dict[str, Any] = {}
    for axes, of_panel in panels:
        centres = [scores[index].mean() for index in of_panel.index]
        z = np.linspace(min(0, *centres) - 4, max(0, *centres) + 4, 241)
        normal = axes.fill_between(z, norm.pdf(z), color="0.85", linewidth=0)
        for k, (line, rows) in enumerate(_split(of_panel, layout.columns, lines)):
            for index in rows.index:
                density = gaussian_kde(scores[index])(z)
                (key[_name(line, layout)],) = axes.plot(z, density, **style.line(k), markevery=24)
                peak = pd.DataFrame(
                    {"value": [density.max()], "lacking": _with_lacking(rows)["lacking"][index]}
                )
                style.ring(axes, [z[density.argmax()]], peak, style.line(k)["color"])
        axes.set_xlabel("Error / standard deviation")
    key["N(0, 1)"] = normal
    _finish(canvas, panels, layout, "Density", key)
    return canvas


def _panels(
    figures: pd.DataFrame, layout: Layout, width: float | None, legend: int = 0, **shared: Any
) -> tuple[Canvas, list[tuple[Axes, pd.DataFrame]]]:
    parts = list(_split(figures, layout.panels, places(figures, layout.panels, layout)))
    width = width or (COLUMN_WIDTH if len(parts) == 1 else TEXT_WIDTH)
    most = max(1, min(3, int(width / _LEAST_PANEL)))
    down = ceil(len(parts) / most)
    across = ceil(len(parts) / down)
    height = down * min(2.3, 0.7 * width / across + 0.55) + 0.16 * ceil(legend / (width / 1.5))
    canvas, axes = style.grid(len(parts), across, width, height + 0.1, **shared)
    for frame, (panel, _) in zip(axes, parts, strict=True):
        frame.set_title(_text(layout.title(panel), layout), wrap=True)
    return canvas, [(frame, rows) for frame, (_, rows) in zip(axes, parts, strict=True)]


def _axis(
    axes: Axes, xs: list[Place], layout: Layout, present: list[Place]
) -> tuple[dict[Place, float], bool]:
    """Numbers stand at their own places, and anything else in turn."""
    axes.set_xlabel(_key_names(layout.rows, layout))
    if not all(len(x) == 1 and isinstance(x[0], Real) and not isinstance(x[0], bool) for x in xs):
        labels = [
            "\n".join(
                _text(layout.value(*pair), layout) for pair in zip(layout.rows, x, strict=True)
            )
            for x in xs
        ]
        room = axes.figure.get_figwidth() / axes.get_gridspec().ncols - 0.5  # type: ignore[union-attr]
        longest = max(len(line) for label in labels for line in label.split("\n") or [""])
        is_tight = len(layout.rows) == 1 and (longest + 1) * len(xs) * _LETTER > room
        most = int(room / (0.14 if is_tight else (longest + 1) * _LETTER))
        axes.set_xticks(*style.ticks(labels, max(most, 2)), rotation=90 if is_tight else 0)
        axes.set_xlim(-0.5, len(xs) - 0.5)
        return {x: place for place, x in enumerate(xs)}, False
    values = sorted(float(x) for (x,) in present)
    if 0 < 10 * values[0] < values[-1]:
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:g}")
    elif all(value.is_integer() for value in values):
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    spaces = np.diff(np.log(values) if axes.get_xscale() == "log" else values)
    if len(values) <= _MOST_TICKS and spaces.min(initial=np.inf) > 0.09 * spaces.sum():
        axes.set_xticks(values, [f"{value:g}" for value in values])
    axes.set_xticks([], minor=True)
    return {x: x[0] for x in xs}, True


def _finish(
    canvas: Canvas, panels: list[tuple[Axes, Any]], layout: Layout, side: str, key: dict[str, Any]
) -> None:
    """The legend goes beneath the panels, where it can cover nothing."""
    for axes, _ in panels:
        if axes.get_subplotspec().is_first_col():  # type: ignore[union-attr]
            axes.set_ylabel(side)
    if key and any(key):
        entry = 0.6 + _LETTER * max(map(len, key))
        across = max(1, min(len(key), int(canvas.get_figwidth() / entry)))
        canvas.legend(key.values(), key, loc="outside lower center", ncols=across, columnspacing=1)


def _split(
    figures: pd.DataFrame, keys: Any, wanted: list[Place]
) -> Iterator[tuple[Place, pd.DataFrame]]:
    present = _places_of(figures, keys)
    for place in wanted:
        yield place, figures[np.array([other == place for other in present], dtype=bool)]


def _places_of(figures: pd.DataFrame, keys: Any) -> list[Place]:
    return list(zip(*(figures[key].tolist() for key in keys), strict=True)) or [()] * len(figures)


def _with_lacking(rows: pd.DataFrame) -> pd.DataFrame:
    if "lacking" in rows:
        return rows
    fewer_points = rows["points"] - rows["averaged"] if "points" in rows else 0
    lacking = rows["failures"] + rows["undefined"] + fewer_points
    return rows.assign(lacking=lacking.where(rows["value"].notna(), 0))


def _scaled(rows: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    numbers = [name for name in ("value", "mcse", "published") if name in rows]
    scale = layout.scale(layout.metrics[0])
    return _with_lacking(rows).assign(
        **{name: scale * rows[name].astype(float) for name in numbers}
    )


def _name(place: Place, layout: Layout, keys: Any = None) -> str:
    """Of a curve; or of a place on an axis, whose own label names the `keys`."""
    words = (
        map(layout.phrase, layout.columns, place)
        if keys is None
        else map(layout.value, keys, place)
    )
    return _text(", ".join(filter(None, words)), layout)


def _key_names(keys: Any, layout: Layout) -> str:
    return _text(" above ".join(map(layout.name, keys)), layout)


def _metric_name(layout: Layout) -> str:
    (metric,) = layout.metrics
    name = layout.labels.get(metric, title(metric))
    return _text(name + (", per cent" if layout.scale(metric) == 100 else ""), layout)


def _text(text: str, layout: Layout) -> str:
    """Matplotlib takes dollar signs for mathematics, and hides a label that starts with _."""
    return re.sub("^_", "\u200a_", text if layout.math else text.replace("$", r"\$"))
