"""Figures in rows, columns and panels."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from factorcount.errors import InputError
from factorcount.presentation.document import Math, Stacked, Strong, Table, Text
from factorcount_experiments.scoring.metrics import measure_of, printed, title
from factorcount_experiments.store import sweeps

# These keep the order of the figures. Other keys follow `Layout.order`, or else are sorted.
_AS_GIVEN = ("estimator", "metric", "element")
_SELF_EXPLAINING = ("model", "innovation", "estimator", "metric", "run", "element")

Place = tuple[Any, ...]


@dataclass(frozen=True, kw_only=True)
class Layout:
    """Each figure has one place, given by its values of `panels`, `rows` and `columns`."""

    rows: Sequence[str]
    columns: Sequence[str]
    metrics: Sequence[str]  # they share a cell, unless "metric" is among the keys
    panels: Sequence[str] = ()
    digits: int | None = None
    percent: bool = False  # for the metrics that are shares
    errors: bool = False
    labels: Mapping[str, str] = field(default_factory=dict)
    caption: str = ""
    label: str = ""
    as_given: bool = False  # whether every key's values keep the figures' order
    order: Mapping[Any, Sequence[Any]] = field(default_factory=dict)  # by key, or by ("N", "T")
    notes: Sequence[str] = ()
    math: bool = False  # whether what stands between dollar signs is mathematics

    @property
    def cell_metrics(self) -> Sequence[str | None]:
        return [None] if "metric" in (*self.rows, *self.columns) else self.metrics

    def scale(self, metric: str) -> int:
        return 100 if self.percent and measure_of(metric).is_share else 1

    def digits_of(self, metric: str) -> int:
        if self.digits is not None:
            return self.digits
        return 1 if self.scale(metric) == 100 else measure_of(metric).digits

    def text(self, figure: Mapping[str, Any], field: str, digits: int | None = None) -> str:
        """One of a figure's numbers. A small one gets more digits, unless the user chose them."""
        metric = figure["metric"]
        digits = self.digits_of(metric) if digits is None else digits
        value = self.scale(metric) * figure[field]
        if self.digits is not None:
            return f"{value:z.{digits}f}"
        beside = abs(figure["value"]) if field == "mcse" else figure["mcse"]
        return printed(metric, value, beside, digits)[0]

    def name(self, key: str) -> str:
        return self.labels.get(key, key)

    def value(self, key: str, value: Any) -> str:
        """A key's value under the user's label, which is that of KEY=VALUE or of VALUE alone."""
        return self.labels.get(f"{key}={value}", self.labels.get(str(value), str(value)))

    def title(self, panel: Place) -> str:
        return ", ".join(filter(None, map(self.phrase, self.panels, panel)))

    def phrase(self, key: str, value: Any) -> str:
        """A key's value where no header names the key."""
        if key in _SELF_EXPLAINING or value == "" or f"{key}={value}" in self.labels:
            return self.value(key, value)
        return f"{self.name(key)} = {self.value(key, value)}"


def number(value: float, digits: int, error: float | None = None) -> str:
    """A value, with its standard error in brackets if one is given."""
    if np.isnan(value):
        return "n/a"
    if error is None or not np.isfinite(error):
        return f"{value:z.{digits}f}"
    return f"{value:z.{digits}f} ({error:.{digits}f})"


def metric_number(metric: str, value: float, error: float = np.nan) -> str:
    """`number` for a sentence or an overview."""
    if np.isnan(value):
        return "n/a"
    text, error_text = printed(metric, value, error, digits=3)
    return f"{text} ({error_text})" if np.isfinite(error) else text


def as_table(figures: pd.DataFrame, layout: Layout) -> Table:
    """`figures` has a column for each key, and the others of `Study.rows`."""
    by_place = _by_place(figures, layout)
    columns = places(figures, layout.columns, layout)
    typed = Math if layout.math else str
    header: list[Text] = [typed(layout.name(key)) for key in layout.rows]
    for column in columns:
        levels = tuple(map(layout.phrase, layout.columns, column))
        # The metrics of one estimate, such as its mean and its deviation, are never parted.
        unit = tuple(
            level for key, level in zip(layout.columns, column, strict=True) if key != "metric"
        )
        stacked = Stacked(tuple(map(typed, levels)), unit or None)
        header.append(stacked if len(levels) > 1 else typed("".join(levels) or "value"))

    lines: list[list[Text] | str] = []
    current: Place = ()
    for place in places(figures, [*layout.panels, *layout.rows], layout):
        panel = place[: len(layout.panels)]
        row = place[len(layout.panels) :]
        if panel != current:
            lines.append(typed(layout.title(panel)))
            current = panel
        cells = [
            _cell([by_place.get((place, column, metric)) for metric in layout.cell_metrics], layout)
            for column in columns
        ]
        lines.append([*map(typed, map(layout.value, layout.rows, row)), *cells])
    notes = list(map(typed, layout.notes))
    return Table(
        header, lines, typed(layout.caption), len(layout.rows), label=layout.label, notes=notes
    )


def as_frame(figures: pd.DataFrame, layout: Layout, digits: int | None = None) -> pd.DataFrame:
    """The same as numbers, or as text with so many `digits`.

    Metrics that share a cell, and errors, make a last level of columns.
    """
    by_place = _by_place(figures, layout)
    row_keys = [*layout.panels, *layout.rows]
    row_places = places(figures, row_keys, layout)
    fields = ["value", "mcse"] if layout.errors else ["value"]
    fields += ["published", "agrees"] if "published" in figures else []
    has_level = len(layout.cell_metrics) * len(fields) > 1 or not layout.columns

    data = {}
    for column in places(figures, layout.columns, layout):
        for metric in layout.cell_metrics:
            of_column = [by_place.get((place, column, metric)) for place in row_places]
            for name in fields:
                last = layout.name(metric or "value") + ("" if name == "value" else f" {name}")
                heading = _labelled(layout.columns, column, layout)
                values = [_field(figure, name, layout, digits) for figure in of_column]
                data[(*heading, last) if has_level else heading] = values
            *above, last = (*heading, layout.name(metric or "value")) if has_level else heading
            for word, counts in _basis(of_column).items():
                data[*above, f"{last} {word}"] = _rounded(counts, None if digits is None else 0)
    column_keys = [*layout.columns, "statistic"] if has_level else layout.columns
    return pd.DataFrame(
        np.array(list(data.values()), dtype=float if digits is None else str).T,
        index=_index(
            [_labelled(row_keys, place, layout) for place in row_places], row_keys, layout
        ),
        columns=_index(list(data), column_keys, layout),
    )


def require_distinct_labels(figures: pd.DataFrame, layout: Layout) -> None:
    for key in (*layout.panels, *layout.rows, *layout.columns, "metric"):
        seen: dict[str, Any] = {}
        for value in figures[key].unique():
            if seen.setdefault(text := layout.value(key, value), value) != value:
                raise InputError(f"{seen[text]} and {value} both have the label {text!r}.")


def _field(figure: dict[str, Any] | None, name: str, layout: Layout, digits: int | None) -> Any:
    """A number; or with `digits`, its text."""
    needed = ["value", "published"] if name == "agrees" else [name]
    if figure is None or any(np.isnan(figure[field_name]) for field_name in needed):
        return np.nan if digits is None else ""
    if name == "agrees":
        return float(figure[name]) if digits is None else str(int(figure[name]))
    if digits is None:
        return figure[name] * layout.scale(figure["metric"])
    return layout.text(figure, name, digits)


def _rounded(values: list[float], digits: int | None) -> list[Any]:
    if digits is None:
        return values
    return ["" if np.isnan(value) else f"{value:z.{digits}f}" for value in values]


def _basis(figures: list[dict[str, Any] | None]) -> dict[str, list[float]]:
    """How many replications and points a column's values rest on, if any on fewer than all."""
    present = [figure for figure in figures if figure]
    fields = {}
    if any(
        figure["failures"] or (figure["undefined"] and figure["answered"]) for figure in present
    ):
        fields["replications"] = "answered"
    if any(figure.get("averaged") != figure.get("points") for figure in present):
        fields["points"] = "averaged"
    return {word: [f[name] if f else np.nan for f in figures] for word, name in fields.items()}


def _lacks(figures: list[dict[str, Any]]) -> str:
    """What the values of a cell do not rest on."""
    words = []
    if failures := max(figure["failures"] for figure in figures):
        words.append(f"{failures} failed")
    if undefined := max(figure["undefined"] if figure["answered"] else 0 for figure in figures):
        words.append(f"{undefined} undefined")
    if short := [figure for figure in figures if figure.get("averaged") != figure.get("points")]:
        words.append(f"{short[0]['averaged']} of {short[0]['points']} points")
    return f" [{', '.join(words)}]" if words else ""


def describe(layout: Layout, failed: bool) -> str:
    """What a cell holds, for a caption."""

    def named(metric: str) -> str:
        return layout.labels.get(metric, title(metric))

    if layout.cell_metrics == [None]:
        words = ", ".join(map(named, layout.metrics))
    else:
        first, *others = map(named, layout.metrics)
        words = f"{first} ({' | '.join(others).lower()})" if others else first
    if any(layout.scale(metric) == 100 for metric in layout.metrics):
        words += ", in per cent"
    if layout.errors and len(layout.cell_metrics) > 1:
        words += ", with Monte Carlo standard errors in square brackets"
    elif layout.errors:
        words += " (Monte Carlo standard error)"
    return words + ("; failed replications are left out, and counted in the cell" if failed else "")


def _cell(figures: list[dict[str, Any] | None], layout: Layout) -> Text:
    """Ours; or ours / published, in bold and with a star if they differ."""
    published = [figure for figure in figures if figure and figure.get("printed")]
    ours = _ours(figures, layout)
    if not published:
        return Strong(ours) if any(figure and figure.get("is_best") for figure in figures) else ours
    first, *others = (_printed(figure, layout) for figure in figures)
    theirs = f"{first} ({'|'.join(others)})" if others else first
    if all(np.isnan(figure["value"]) for figure in published):
        return f"not run / {theirs}"
    differs = any(not figure["agrees"] and not np.isnan(figure["value"]) for figure in published)
    return Strong(f"{ours} / {theirs} *") if differs else f"{ours} / {theirs}"


def _printed(figure: dict[str, Any] | None, layout: Layout) -> str:
    if not figure or not figure["printed"]:
        return "n/a"
    is_in_per_cent = layout.scale(figure["metric"]) == 100
    return f"{Decimal(figure['printed']).scaleb(2):f}" if is_in_per_cent else figure["printed"]


def _ours(figures: list[dict[str, Any] | None], layout: Layout) -> str:
    """96.2, or 96.2 (0.6) with its error, or 96.2 (3.1|0.7) with further metrics."""
    present = [figure for figure in figures if figure]
    if not present:
        return ""
    failed = _lacks(present)
    if all(np.isnan(figure["value"]) for figure in present):
        return "n/a" + failed
    first, *others = (_text(figure, layout) if figure else "n/a" for figure in figures)
    if not others:
        return first + failed
    first, *others = (text.replace("(", "[").replace(")", "]") for text in (first, *others))
    return f"{first} ({'|'.join(others)}){failed}"


def _text(figure: dict[str, Any], layout: Layout) -> str:
    if np.isnan(figure["value"]):
        return "n/a"
    has_error = layout.errors and np.isfinite(figure["mcse"])
    return layout.text(figure, "value") + (f" ({layout.text(figure, 'mcse')})" if has_error else "")


def _by_place(figures: pd.DataFrame, layout: Layout) -> dict[tuple, dict[str, Any]]:
    by_place = {}
    for figure in figures.to_dict("records"):
        place = tuple(figure[key] for key in (*layout.panels, *layout.rows))
        column = tuple(figure[key] for key in layout.columns)
        metric = None if layout.cell_metrics == [None] else figure["metric"]
        by_place[place, column, metric] = figure
    return by_place


def places(figures: pd.DataFrame, keys: Sequence[str], layout: Layout) -> list[Place]:
    """The combinations of these keys' values that occur, in order."""
    if not keys:
        return [()]
    if layout.as_given:
        present = list(dict.fromkeys(zip(*(figures[key].tolist() for key in keys), strict=True)))
        n = len(layout.panels) if keys[0] in layout.panels else 0
        panels = list(dict.fromkeys(place[:n] for place in present))
        return sorted(present, key=lambda place: panels.index(place[:n]))
    given = {key: list(dict.fromkeys(figures[key])) for key in keys if key in _AS_GIVEN}

    def rank(key: Any, value: Any) -> Any:
        known = list(given.get(key) or layout.order.get(key, ()))
        return known.index(value) if value in known else len(known), sweeps.order(value)

    def ranks(place: Place) -> list[Any]:
        """Side by side, N and T follow the order of the cells."""
        values = dict(zip(keys, place, strict=True))
        pairs = [pair for pair in pairwise(keys) if pair in layout.order]
        cells = {pair[0]: rank(pair, (values[pair[0]], values[pair[1]]))[0] for pair in pairs}
        return [(cells.get(key, 0), rank(key, value)) for key, value in values.items()]

    return sorted(set(zip(*(figures[key].tolist() for key in keys), strict=True)), key=ranks)


def _labelled(keys: Sequence[str], place: Place, layout: Layout) -> Place:
    """A value without a label stays as it is, and so a number stays a number."""
    return tuple(
        value if layout.value(key, value) == str(value) else layout.value(key, value)
        for key, value in zip(keys, place, strict=True)
    )


def _index(places: list[Place], keys: Sequence[str], layout: Layout) -> pd.Index:
    if not keys:
        return pd.RangeIndex(len(places))
    if len(keys) == 1:
        return pd.Index([place[0] for place in places], name=layout.name(keys[0]))
    return pd.MultiIndex.from_tuples(places, names=list(map(layout.name, keys)))
