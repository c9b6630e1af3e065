"""`plot`: a figure of stored results, for a paper."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

import pandas as pd
from matplotlib.figure import Figure

from factorcount.errors import InputError
from factorcount.spectrum import Floats
from factorcount.writing import refuse_to_replace, write_atomic
from factorcount_experiments.analysis import selection
from factorcount_experiments.analysis.published import PublishedNumbers
from factorcount_experiments.analysis.study import Study
from factorcount_experiments.config.checks import one_of
from factorcount_experiments.reports import style
from factorcount_experiments.reports.plots import drawing
from factorcount_experiments.reports.tables.layout import Layout, places
from factorcount_experiments.reports.tables.request import (
    Names,
    inputs_of,
    lay_out,
    names_in,
    points,
)
from factorcount_experiments.scoring.metrics import MEASURES
from factorcount_experiments.store import history

_MOST_PANELS = 30


def plot(
    folder: str | Path,
    x: str | None = None,
    lines: Names | None = None,
    panels: Names = (),
    metric: str | None = None,
    *,
    kind: Literal["line", "heat", "density"] = "line",
    y: str | None = None,
    where: Mapping[str, Any] | None = None,
    mean_over: Names = (),
    null: Mapping[str, Any] | None = None,
    percent: bool = False,
    labels: Mapping[str, str] | None = None,
    math: bool = False,
    published: PublishedNumbers | None = None,
    width: str | float | None = None,
    out: str | Path | None = None,
) -> Figure:
    """Draw the results of a run or a sweep. The keys and the further arguments are as in `table`.

    Parameters
    ----------
    x : str
        The key along the axis. By default the one with most values.
    lines, panels : str or list of str
        Keys with a curve, or a panel, for each value. By default each estimator has a curve. A key
        that varies and has no other place makes panels.
    kind : {"line", "heat", "density"}
        Curves within two Monte Carlo standard errors; a map over `x` and `y`; or the density of an
        estimate's error, over its standard deviation, against the normal. For that, `metric` is
        the name of the output.
    width : str or float
        By default a journal's column for one panel, and its text for several.
    out : path
        A file to write, ending in .pdf, .png or .svg.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> from factorcount_experiments import plot, run
    >>> _ = run(N=[20, 50], T=[30, 60], replications=5, out="few", progress=False)
    >>> len(plot("few", x="N", lines="estimator", panels="T", metric="hit_rate").axes)
    2
    """
    arguments = dict(locals())
    one_of("kind", kind, "line", "heat", "density")
    ending = Path(out).suffix.lower()[1:] if out else "png"
    if ending not in style.FORMATS:
        raise InputError(f"{out} must end in .pdf, .png or .svg, which chooses the format.")
    if (kind == "density" and mean_over) or (kind != "line" and published is not None):
        raise InputError("Published numbers go with curves, and a density is no mean.")
    if len(names_in(metric or ())) > 1:
        raise InputError(f"A figure has one metric; got {metric}.")
    study = Study.open(folder)
    metric = _mean_of(study, metric) if kind == "density" else metric
    shared: dict[str, Any] = {"where": where, "mean_over": mean_over, "null": null}
    shared |= {"percent": percent, "labels": labels, "math": math, "published": published}
    apart = selection.full_keys(study, names_in(panels))
    across = y or lines if kind == "heat" else lines
    if across is None:
        taken = [x, *apart, *names_in(mean_over)]
        across = [] if kind == "heat" or "estimator" in taken else ["estimator"]

    first = lay_out(study, None, across, metric, **shared)
    free = [key for key in first.layout.rows if key not in (*apart, "estimator")]
    free = sorted(free, key=lambda key: -first.figures[key].nunique())
    along = [] if kind == "density" else selection.full_keys(study, [x] if x else free[:1] or ["N"])
    if kind == "heat" and not across:
        across = [key for key in free if key not in along][:1]
        if not across:
            raise InputError("A heat map needs two keys that vary: name them with x and y.")
    # Panels are asked for as further rows, which checks them and keeps an option's values apart.
    laid_out = lay_out(study, [*apart, *along], across, metric or first.layout.metrics[0], **shared)
    figures = laid_out.figures
    layout = replace(laid_out.layout, rows=along, panels=[*apart, *laid_out.layout.panels])
    layout = _along_one_axis(figures, layout, apart)
    if (count := len(places(figures, layout.panels, layout))) > _MOST_PANELS:
        raise InputError(
            f"That would be {count} panels, over {' and '.join(layout.panels)}. Choose some with "
            "--where, or average with --mean-over."
        )

    inches = None if width is None else points(width) / 72.27
    with style.styled():
        if kind == "density":
            scores = _standardised(study, figures)
            figure = drawing.densities(figures.loc[list(scores)], layout, scores, inches)
        else:
            figure = (drawing.curves if kind == "line" else drawing.heat_maps)(
                figures, layout, inches
            )
        try:
            style.settle(figure)
        except ValueError as error:
            raise InputError(
                f"Matplotlib cannot set a label: {' '.join(str(error).split())}"
            ) from None
        if out is not None:
            refuse_to_replace(Path(out), inputs_of(study, published))
            write_atomic(Path(out), style.picture(figure, ending, dpi=300))
            history.note_output(Path(folder), plot, arguments | {"folder": ""})
    return figure


def _along_one_axis(figures: pd.DataFrame, layout: Layout, apart: list[str]) -> Layout:
    """A key that moves with the axis makes no panels, as T does along N = T. The axis names it."""
    for x in layout.rows:
        for key in reversed(layout.panels):
            others = [other for other in layout.panels if other != key]
            if key in (*apart, "model", "innovation", "estimator"):
                continue
            is_fixed = selection.moving_with(figures, key, others)
            if not is_fixed and selection.moving_with(figures, key, [x, *others]):
                joined = " = " if (figures[key] == figures[x]).all() else ", with "
                name = layout.name(x) + joined + layout.name(key)
                layout = replace(layout, panels=others, labels={**layout.labels, x: name})
    return layout


def _mean_of(study: Study, output: str | None) -> str:
    """The metric whose rows stand for an output's estimates."""
    means = [name for name in study.rows["metric"].unique() if name.endswith(".mean")]
    if output is None:
        return next(iter(means), "mae" if len(study.metric("mae")) else "mean")
    name, _, measure = output.rpartition(".")
    if measure in MEASURES and f"{output}.mean" not in means:
        return f"{name}.mean" if name else output
    return f"{output}.mean"


def _standardised(study: Study, figures: pd.DataFrame) -> dict[Any, Floats]:
    """Each figure's errors over their standard deviation. Without a truth, about their mean."""
    scores = {}
    for row in figures.assign(estimator=figures["stored_as"]).itertuples():
        if (sample := study.sample_of(row)) and len(sample.values) > 1:
            errors = (
                sample.values - pd.Series(sample.truths).fillna(sample.values.mean()).to_numpy()
            )
            if errors.std() > 0:
                scores[row.Index] = errors / errors.std(ddof=1)
    if not scores:
        raise InputError("No estimate varies, so none has a density.")
    return scores
