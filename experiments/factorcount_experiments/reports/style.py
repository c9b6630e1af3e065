"""The look of every figure, and how one is saved."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO
from math import ceil
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure as Canvas
from matplotlib.image import AxesImage
from matplotlib.style import context
from numpy.typing import ArrayLike

from factorcount.presentation.document import Figure
from factorcount.presentation.figures import NO_TYPE_3
from factorcount_experiments.store.files import write_for_report

# Okabe and Ito's colours. Dashes and markers differ too, for readers in greyscale.
_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9", "#000000", "#888888")
_DASHES = ("-", (0, (5, 1.5)), "-", (0, (2, 2)), (0, (5, 1, 1, 1)), (0, (3, 1)), (0, (1, 1.2)), "-")
_MARKERS = "osD^vP*X"
MOST_LINES = len(_COLOURS)
FEWER = "A ring or a star marks a value that rests on fewer replications than were drawn."

# With no date in them, so that a rerun changes nothing.
FORMATS: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
    "svg": {"Date": None},
}

_PAGE = 10.0, 12.0  # inches: no figure is larger
_MOST_TICKS = 14
_MARKED = "fewer replications"  # the id of such a mark

_SETTINGS: dict[str, Any] = {
    "font.size": 8,
    "axes.titlesize": 8.5,
    "axes.titley": 1.0,  # else each title is placed by measuring all the ticks
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "lines.linewidth": 1.2,
    "lines.markersize": 3.2,
    "legend.frameon": False,
    "legend.handlelength": 3.2,
    "svg.hashsalt": "factorcount",
    **NO_TYPE_3,
}


def line(k: int) -> dict[str, Any]:
    """The style of the k-th curve."""
    turn, k = divmod(k, MOST_LINES)
    marker = _MARKERS[(k + turn) % MOST_LINES]
    return {"color": _COLOURS[k], "linestyle": _DASHES[k], "marker": marker}


@contextmanager
def styled() -> Iterator[None]:
    with context(["default", _SETTINGS]):
        yield


def canvas(width: float, height: float) -> Canvas:
    return Canvas(figsize=(min(width, _PAGE[0]), min(height, _PAGE[1])), layout="constrained")


def share_bar(label: str) -> dict[str, Any]:
    return {"label": label, "format": "{x:.0%}"}


def ticks(labels: Sequence[Any], most: int = _MOST_TICKS) -> tuple[range, list[str]]:
    """The places and labels of things that stand in turn, thinned to as many as can be read."""
    places = range(0, len(labels), ceil(len(labels) / most) or 1)
    return places, [str(labels[place]) for place in places]


def ring(axes: Axes, x: ArrayLike, rows: pd.DataFrame, colour: Any) -> None:
    """Mark the values that have a column `lacking` above zero."""
    if "lacking" in rows and (is_short := rows["lacking"].to_numpy() > 0).any():
        y = rows["value"].to_numpy()[is_short]
        look: dict[str, Any] = {"markersize": 8, "mfc": "none", "mew": 0.7, "color": colour}
        axes.plot(np.asarray(x)[is_short], y, "o", gid=_MARKED, **look)


def panels(
    n: int, columns: int, size: tuple[float, float], **shared: Any
) -> tuple[Canvas, list[Axes]]:
    """A figure of `n` axes, each of about `size` inches."""
    columns = min(columns, n)
    width, height = max(size[0] * columns + 1, 5), size[1] * ceil(n / columns) + 0.9
    return grid(n, columns, width, height, **shared)


def grid(
    n: int, columns: int, width: float, height: float, **shared: Any
) -> tuple[Canvas, list[Axes]]:
    """A figure of so many inches, with `n` axes."""
    rows = ceil(n / columns)
    figure = canvas(width, height)
    axes = list(figure.subplots(rows, columns, squeeze=False, **shared).flat)
    for k in range(n, len(axes)):
        axes[k].remove()
        axes[k - columns].tick_params(labelbottom=True)
    return figure, axes[:n]


def band(axes: Axes, x: ArrayLike, rows: pd.DataFrame, **look: Any) -> Any:
    """A curve of `value`, between two Monte Carlo standard errors either side."""
    y = rows["value"].to_numpy()
    half = 2 * rows["mcse"].to_numpy()
    axes.fill_between(x, y - half, y + half, color=look["color"], alpha=0.18, linewidth=0)
    ring(axes, x, rows, look["color"])
    return axes.plot(x, y, **look)[0]


def heat_map(
    axes: Axes,
    rates: pd.DataFrame,
    *,
    numbers: bool = True,
    lacking: pd.DataFrame | None = None,
    most_ticks: int = _MOST_TICKS,
) -> AxesImage:
    """Shares between 0 and 1, as colours and in per cent. Gaps stay white."""
    values = rates.to_numpy(dtype=float)
    image = axes.imshow(values, vmin=0, vmax=1, cmap="cividis", aspect="auto")
    axes.set_xticks(*ticks(rates.columns, most_ticks))
    axes.set_yticks(*ticks(rates.index, most_ticks))
    if lacking is not None and (lacking > 0).any(axis=None):
        rows, columns = np.nonzero(lacking.to_numpy() > 0)
        axes.plot(columns + 0.3, rows - 0.25, "*", color="#D55E00", ms=4, gid=_MARKED)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    if not numbers or max(rates.shape) > most_ticks:
        return image
    for row, column in np.argwhere(np.isfinite(values)):
        value = values[row, column]
        ink = "black" if value > 0.55 else "white"
        axes.text(column, row, f"{100 * value:.0f}", ha="center", va="center", c=ink, size=6.5)
    return image


def settle(figure: Canvas) -> str:
    """Lay a figure out once, as savefig would for every format. Returns a note on its marks."""
    is_marked = any(drawn.get_gid() == _MARKED for axes in figure.axes for drawn in axes.lines)
    if is_marked:
        figure.suptitle(f"{figure.get_suptitle()}\n{FEWER}".strip(), size="small", wrap=True)
    figure.set_dpi(200)
    FigureCanvasAgg(figure)
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)
    return f" {FEWER}" if is_marked else ""


def picture(figure: Canvas, ending: str, dpi: int = 200) -> bytes:
    buffer = BytesIO()
    figure.savefig(buffer, format=ending, dpi=dpi, metadata=FORMATS[ending])
    return buffer.getvalue()


def save(figure: Canvas, folder: Path, name: str, caption: str) -> Figure:
    """Write figures/NAME.png and .pdf."""
    caption += settle(figure)
    pictures = {ending: picture(figure, ending) for ending in ("png", "pdf")}
    stem = write_for_report(folder, f"figures/{name}", pictures)
    return Figure(f"{stem}.png", caption)
