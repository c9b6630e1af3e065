"""What the plots of all results share. This loads matplotlib."""

import os
from pathlib import Path

from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

from factorcount.errors import InputError
from factorcount.presentation import dynamics, scree
from factorcount.presentation.results import Counted, Factors, Shocks, Trends
from factorcount.presentation.summary import extent, headline


def check_path(path: str | os.PathLike[str]) -> None:
    formats = sorted(set(FigureCanvasBase.get_supported_filetypes()) - {"pgf", "raw", "rgba"})
    if Path(path).suffix[1:].lower() not in formats:
        raise InputError(f"The plot's file name must end in one of: {', '.join(formats)}.")


def draw(result: Counted, *, on_screen: bool = False) -> Figure:
    if on_screen:
        from matplotlib import pyplot

        figure = pyplot.figure(figsize=(8, 4.8), layout="constrained")
        if "inline" in pyplot.get_backend():
            pyplot.close(figure)  # or a notebook would show it twice: as drawn and as returned
    else:
        figure = Figure(figsize=(8, 4.8), layout="constrained")
    figure.suptitle(f"{headline(result)}: {extent(result)}", fontweight="bold", parse_math=False)
    if isinstance(result, Factors):
        scree.draw(figure, result)
    elif isinstance(result, Shocks):
        dynamics.by_frequency(figure.subplots(), result)
    elif isinstance(result, Trends):
        dynamics.over_time(figure.subplots(), result)
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
    return figure
