"""`table`: a table of stored results, for a paper."""

import logging
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from factorcount.errors import InputError
from factorcount.presentation.document import Table
from factorcount.presentation.latex import POINTS_IN_AN_EM, Page, latex
from factorcount.presentation.render import markdown
from factorcount.presentation.spreadsheet import no_formula
from factorcount.writing import refuse_to_replace, write_atomic
from factorcount_experiments.analysis import agreement, selection
from factorcount_experiments.analysis.published import PublishedNumbers
from factorcount_experiments.analysis.study import ELEMENT, FAMILY, Study, without_totals
from factorcount_experiments.config.checks import listed, one_of, whole
from factorcount_experiments.config.record import CELL
from factorcount_experiments.reports.tables.layout import (
    Layout,
    as_frame,
    as_table,
    describe,
    require_distinct_labels,
)
from factorcount_experiments.scoring.metrics import main_metrics, measure_of
from factorcount_experiments.store import history
from factorcount_experiments.store import layout as store

Names = str | Sequence[str]

_POINTS = {"pt": 1, "in": 72.27, "cm": 28.453, "mm": 2.8453}

_log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class LaidOut:
    figures: pd.DataFrame
    layout: Layout

    @property
    def frame(self) -> pd.DataFrame:
        return as_frame(self.figures, self.layout)

    @property
    def table(self) -> Table:
        return as_table(self.figures, self.layout)

    def save(self, path: Path, page: Page) -> None:
        writers = {
            ".tex": lambda: latex(self.table, page),
            ".md": lambda: markdown([self.table]),
            ".csv": self._csv,
        }
        if path.suffix.lower() not in writers:
            raise InputError(f"{path} must end in .tex, .md or .csv, which chooses the format.")
        marks = store.RECORD, store.SWEEP, store.PAPER
        is_stored = any((path.parent / name).exists() for name in marks)
        if is_stored and path.name in (*store.TABLES, *store.REPORT, store.AGREEMENT):
            raise InputError(
                f"{path} is one of the stored results' own files. Choose another name."
            )
        write_atomic(path, writers[path.suffix.lower()]())

    def _csv(self) -> str:
        """One row of headings, and a number in each cell."""
        digits = max(map(self.layout.digits_of, self.layout.metrics))
        frame = as_frame(self.figures, self.layout, digits)
        if frame.columns.nlevels > 1:
            frame.columns = [", ".join(map(str, levels)) for levels in frame.columns]
        frame = frame.rename(index=_as_text, columns=_as_text)
        has_rows = bool(self.layout.rows or self.layout.panels)
        frame.index.names = list(map(_as_text, frame.index.names))
        text = frame.to_csv(index=has_rows, lineterminator="\n")
        return text if text.isascii() else f"\ufeff{text}"  # or Excel would not take it for UTF-8


def table(
    folder: str | Path,
    rows: Names | None = None,
    columns: Names = "estimator",
    metric: Names | None = None,
    *,
    where: Mapping[str, Any] | None = None,
    mean_over: Names = (),
    null: Mapping[str, Any] | None = None,
    digits: int | None = None,
    percent: bool = False,
    errors: bool = False,
    labels: Mapping[str, str] | None = None,
    caption: str | None = None,
    label: str = "",
    out: str | Path | None = None,
    published: PublishedNumbers | None = None,
    math: bool = False,
    width: str | float | None = None,
    style: Literal["plain", "booktabs"] = "plain",
    bold: Literal["best"] | None = None,
    note: str | Sequence[str] = (),
    bare: bool = False,
) -> pd.DataFrame:
    """Lay out the results of a run or a sweep as a table. Nothing is averaged unless you ask.

    Parameters
    ----------
    folder : path
    rows, columns : str or list of str
        Keys: a swept one such as ``"model.rho"``, or ``model``, ``innovation``, ``N``, ``T``,
        ``estimator``, ``estimator.OPTION`` for an option under ``over:``, or ``metric``. A key that
        varies and is in neither splits the table into panels. By default all such are rows.
    metric : str or list of str
        By default the first main metric. Several share a cell, as in ``96.2 (3.1|0.7)``.
    where : dict
        The value, or the list of values, to keep of each key.
    mean_over : str or list of str
        Keys to average over.
    null : dict
        The values of the keys under the null, for size-adjusted power (``p_value.power_05``).
    digits : int
        After the decimal point.
    percent : bool
        Give shares in per cent.
    errors : bool
        Add Monte Carlo standard errors.
    labels : dict
        What to print for a key, a value, or ``"KEY=VALUE"``. Labels are text, unless `math` is set.
    caption, label : str
        The caption, and the name for LaTeX's ``\\ref``.
    out : path
        A file to write: LaTeX (.tex), Markdown (.md) or CSV (.csv).
    published : path or DataFrame
        Numbers to set beside ours, as `agreement` takes them. By default the table has their
        metrics. A difference is marked, and one that no result matches is shown as not run.
    math : bool
        What stands between dollar signs in labels, the caption and notes is mathematics.
    width : str or float
        Of the text that the table must fit, such as "240pt" or "8.5cm". A number is in points.
    style : {"plain", "booktabs"}
        The rules. The second needs LaTeX's package of that name.
    bold : {"best"}
        Set the best estimator in bold, and those within two standard errors of it.
    note : str or list of str
        To stand beneath the table.
    bare : bool
        Write one ``tabular``, without a float, a caption or notes.

    Returns
    -------
    DataFrame
        The numbers, not rounded. Its index holds the panels' keys, then the rows'. If a value
        rests on fewer replications, or a mean on fewer points, a further column has their number.

    Examples
    --------
    >>> from factorcount_experiments import run, table
    >>> _ = run(N=[50, 100], T=60, estimators=["er"], replications=20, out="few", progress=False)
    >>> table("few", rows="N", metric="hit_rate", percent=True)  # doctest: +NORMALIZE_WHITESPACE
    estimator     er
    N
    50         100.0
    100        100.0
    """
    arguments = dict(locals())
    return tabled(**arguments).frame


def tabled(folder: str | Path, **arguments: Any) -> LaidOut:
    """`table`, with all that it lays out."""
    choices = dict(arguments)
    out, width, style, bare = (choices.pop(name) for name in ("out", "width", "style", "bare"))
    one_of("style", style, "plain", "booktabs")
    page = Page(booktabs=style == "booktabs", bare=bare)
    if width is not None:
        page = replace(page, width=points(width) / POINTS_IN_AN_EM)
    study = Study.open(folder)
    laid_out = lay_out(study, **choices)
    if out is not None:
        refuse_to_replace(Path(out), inputs_of(study, choices["published"]))
        laid_out.save(Path(out), page)
        history.note_output(Path(folder), table, arguments)
    return laid_out


def inputs_of(study: Study, published: PublishedNumbers | None) -> list[str | Path]:
    """The files that a table or a figure is made from."""
    stored: list[str | Path] = [run.folder / name for run in study.runs for name in store.TABLES]
    return [*stored, published] if isinstance(published, str | Path) else stored


def points(width: str | float) -> float:
    """A length in TeX's points."""
    match = re.fullmatch(r"(\d+\.?\d*) *(pt|in|cm|mm)?", str(width).strip().lower())
    length = float(match[1]) * _POINTS[match[2] or "pt"] if match else 0
    if not 72 <= length <= 1440:
        raise InputError(f"width must be a length of 1 to 20 inches, such as 240pt; got {width!r}.")
    return length


def lay_out(
    study: Study,
    rows: Names | None = None,
    columns: Names = "estimator",
    metric: Names | None = None,
    *,
    where: Mapping[str, Any] | None = None,
    mean_over: Names = (),
    null: Mapping[str, Any] | None = None,
    digits: int | None = None,
    percent: bool = False,
    errors: bool = False,
    labels: Mapping[str, str] | None = None,
    caption: str | None = None,
    label: str = "",
    published: PublishedNumbers | None = None,
    math: bool = False,
    bold: Literal["best"] | None = None,
    note: str | Sequence[str] = (),
) -> LaidOut:
    """The arguments are those of `table`."""
    if not re.fullmatch(r"[\w:.+/ -]*", label, re.ASCII):
        raise InputError(f"A LaTeX label has letters, digits and : . - _ alone; got {label!r}.")
    metrics = [name.removeprefix("count.") for name in names_in(metric or ())]
    metrics = metrics or main_metrics(study.rows["metric"])[:1]
    if published is None:
        figures = selection.figures_of(study, metrics, null or {})
    elif mean_over or null:
        raise InputError(
            "Published numbers stand beside stored figures: leave out mean_over and null."
        )
    else:
        figures = agreement.beside_ours(study, published, metrics if metric else None)
        metrics = list(figures["metric"].unique())
    figures = selection.chosen(figures, study, where or {})
    row_keys, column_keys, averaged = (
        selection.full_keys(study, names_in(names)) for names in (rows or (), columns, mean_over)
    )
    if ELEMENT in averaged:
        figures = without_totals(figures)
    named = [*row_keys, *column_keys, *averaged]
    if len(set(named)) < len(named) or "metric" in averaged:
        raise InputError(
            "A key goes in one of rows, columns and mean_over; metric not in the last."
        )

    # An option that has a place of its own is taken out of the estimators' names.
    options = study.options if set(named) & set(study.options) else []
    names = figures["stem" if options else "estimator"]
    free = selection.varying(figures, [*study.keys, *options])
    if names.nunique() > 1:
        free.append("estimator")
    free = [key for key in free if key not in named]
    if FAMILY in named and rows is not None and not averaged and published is None:
        averaged = [key for key in free if key in CELL]  # a family's figure is its cells' mean
        free = [key for key in free if key not in CELL]
    if rows is None:
        row_keys = free
        free = []
    layout = Layout(
        rows=row_keys,
        columns=column_keys,
        panels=free,
        metrics=metrics,
        digits=None if digits is None else whole("digits", digits, 0),
        labels=full_labels([*study.keys, *study.options], labels or {}),
        label=label,
        percent=percent,
        errors=errors,
        order=selection.order_of(study, where or {}),
        notes=listed(note),
        math=math,
    )
    if caption is None:
        caption = _caption(study, figures.assign(estimator=names), layout, averaged)
    kept = list(dict.fromkeys([*free, *row_keys, *column_keys, "metric"]))
    if averaged:
        # Of all that the study has, since a metric of the user's may be lacking at some points.
        filters = {key: values for key, values in (where or {}).items() if key != "metric"}
        every = selection.chosen(study.rows, study, filters)
        if {"estimator", ELEMENT, *study.options} & set(averaged):
            every = figures.assign(estimator=names)
        # Models have sizes of their own, which are unlike only if the models stand side by side.
        apart = [key for key in ("model", FAMILY) if key in kept and key not in column_keys]
        points = every.drop_duplicates([*averaged, *apart])
        figures = selection.means(figures, study, kept, names, points, apart)
    else:
        if bold:
            figures = figures.assign(behind=selection.each_by_itself(figures))
        figures = figures.assign(estimator=names, stored_as=figures["estimator"])
    if bold is not None:
        one_of("bold", bold, "best")
        if not any(measure_of(name).better for name in metrics):
            raise InputError(f"No value of {metrics[0]} is the best. Choose another metric.")
        same = [key for key in kept if key not in ("estimator", *study.options)]
        decides = next(name for name in metrics if measure_of(name).better)
        is_judged = (figures["metric"] == decides) | (layout.cell_metrics == [None])
        figures["is_best"] = selection.best(figures, study, same) & is_judged
    if figures.duplicated(kept).any():
        raise InputError("Two runs of this sweep have the same names. Give each model its own.")
    require_distinct_labels(figures, layout)
    return LaidOut(figures, replace(layout, caption=caption))


def _caption(study: Study, figures: pd.DataFrame, layout: Layout, averaged: list[str]) -> str:
    """What the cells hold, and the keys that are the same in all of them."""
    parts = [describe(layout, failed=figures["failures"].any())]
    if "published" in figures:
        parts.append("ours / published, with a star where they differ")
    if averaged:
        parts.append(f"Mean over {' and '.join(map(layout.name, averaged))}")
    fixed = [
        layout.phrase(key, figures[key].iloc[0])
        for key in (*study.keys, "estimator")
        if key not in (*layout.rows, *layout.columns, "innovation") and figures[key].nunique() == 1
    ]
    fixed = list(filter(None, fixed))
    tried = (figures["answered"] + figures["failures"] + figures["undefined"])[lambda n: n > 0]
    if len(tried):
        sizes = " to ".join(f"{n:,}" for n in sorted({tried.min(), tried.max()}))
        fixed.append(f"{sizes} replications")
    if any(run.partial for run in study.runs):
        _log.warning("The run has not finished: the table rests on the replications so far.")
        fixed.append("an unfinished run")
    return "; ".join([*parts, ", ".join(fixed)] if fixed else parts)


def full_labels(keys: Sequence[str], labels: Mapping[str, str]) -> dict[str, str]:
    """A label may also be given for a key's last word."""
    labels = {str(name): str(text) for name, text in labels.items()}
    full = {key.rpartition(".")[2]: key for key in keys}
    spelt_out = {}
    for name, text in labels.items():
        word, equals, value = name.partition("=")
        spelt_out[full.get(word, word) + equals + value] = text
    return spelt_out | labels


def parse_labels(study: Study, words: Iterable[str]) -> dict[str, str]:
    """NAME=TEXT, where either may hold "=": the name is the longest that the study has."""
    known = {"metric", *study.rows["stem"]}
    for key in (*study.keys, *study.options, "estimator"):
        for value in study.rows[key].unique():
            known |= {str(value), f"{key}={value}", f"{key.rpartition('.')[2]}={value}"}
    labels = {}
    for word in words:
        names = [word[:place] for place, letter in enumerate(word) if letter == "="]
        if not names:
            raise InputError(f"Give a label as NAME=TEXT, as in 'ic_p2=IC2'; got {word!r}.")
        name = next((name for name in reversed(names) if name in known), names[0])
        labels[name] = word[len(name) + 1 :]
    return labels


def names_in(names: Names) -> list[str]:
    if isinstance(names, str):
        return [name.strip() for name in names.split(",") if name.strip()]
    return list(names)


def _as_text(value: Any) -> Any:
    return no_formula(value) if isinstance(value, str) else value
