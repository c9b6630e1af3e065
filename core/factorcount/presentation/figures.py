"""What the plots of all results share. This loads matplotlib."""

import io
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib import rc_context
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

from factorcount.errors import InputError
from factorcount.presentation import dynamics

NO_TYPE_3: dict[Any, int] = {"pdf.fonttype": 42, "ps.fonttype": 42}  # journals refuse such fonts

_SIZE = (8, 4.8)


def check_path(path: str | os.PathLike[str]) -> None:
    formats = sorted(set(FigureCanvasBase.get_supported_filetypes()) - {"pgf", "raw", "rgba"})
    if Path(path).suffix[1:].lower() not in formats:
        raise InputError(f"The plot's file name must end in one of: {', '.join(formats)}.")


def blank() -> Figure:
    return Figure(figsize=_SIZE, layout="constrained")


def as_png(paint: Callable[[Figure], None]) -> bytes:
    figure = blank()
    paint(figure)
    picture = io.BytesIO()
    figure.savefig(picture, dpi=130, metadata={"Software": None})
    return picture.getvalue()


def shown(paint: Callable[[Figure], None], path: str | os.PathLike[str] | None) -> Figure:
    """A figure that `paint` has drawn on: saved at `path`, or else one of pyplot's."""
    if path is not None:
        check_path(path)
        figure = blank()
        paint(figure)
        with rc_context(NO_TYPE_3):
            figure.savefig(path, dpi=150)
        return figure
    from matplotlib import pyplot

    figure = pyplot.figure(figsize=_SIZE, layout="constrained")
    if "inline" in pyplot.get_backend():
        pyplot.close(figure)  # or a notebook would show it twice: as drawn and as returned
    paint(figure)
    return figure


def rolling(figure: Figure, counts: pd.DataFrame) -> None:
    about = counts.attrs
    title = f"Factors ({about['method']}) in windows of {about['window']} periods"
    figure.suptitle(title, fontweight="bold")
    axes = figure.subplots()
    dynamics.by_window(axes, counts)
    axes.spines[["top", "right"]].set_visible(False)
