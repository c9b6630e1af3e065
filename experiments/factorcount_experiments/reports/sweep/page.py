"""Tables of a sweep's results, and the figures that suit its grid."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from factorcount.presentation.document import Block, Heading, Paragraph
from factorcount_experiments.analysis.run import Run
from factorcount_experiments.analysis.study import ELEMENT, Study
from factorcount_experiments.reports import grids, style
from factorcount_experiments.reports.sweep import figures, parameters
from factorcount_experiments.reports.writing import write_table
from factorcount_experiments.scoring.metrics import title

_MOST_DESIGNS = 12
_MOST_DRAWN = 12  # estimators in a figure
_ALSO_TABULATED = ("mean", "bias", "width", "reject_01", "reject_10")


def blocks(results: Run, folder: Path) -> Iterator[Block]:
    study = Study.of(results)
    headlines = grids.headlines(study)
    designs = list(dict.fromkeys(key[:2] for key in results.cells))
    drawn = {
        design: list(_figures(study, *design, headlines, folder))
        for design in designs[:_MOST_DESIGNS]
    }
    yield from (Paragraph(grids.leader(study, m), lead=True) for m in headlines[:1])
    if first := next(filter(None, drawn.values()), None):
        yield first.pop(0)
    yield Heading("Overview")
    yield from (grids.by_estimator(study, metric) for metric in headlines)

    if len(designs) > _MOST_DESIGNS:
        yield Paragraph(
            f"Figures are drawn for the first {_MOST_DESIGNS} of the {len(designs)} pairs of model "
            "and innovation. The setting report=leaderboard sums up a run this wide."
        )
    for (model, innovation), pictures in drawn.items():
        if pictures:
            yield from (Heading(_named(results, model, innovation)), *pictures)

    yield from parameters.option_blocks(study, folder)

    yield Heading("Every cell")
    further = [m for m in study.rows["metric"] if m.rpartition(".")[2] in _ALSO_TABULATED]
    for metric in dict.fromkeys([*headlines, *further]):
        table = grids.by_cell(study, metric)
        write_table(folder, f"tables/{metric}", table)
        yield table


def _named(run: Run, model: str, innovation: str) -> str:
    """A user's generator has no use for the innovation."""
    return model if run.record.models[model]["kind"] == "function" else f"{model}, {innovation}"


def _figures(
    study: Study, model: str, innovation: str, metrics: list[str], folder: Path
) -> Iterator[Block]:
    (results,) = study.runs

    def saved(canvas: style.Canvas, name: str, caption: str) -> Block:
        canvas.suptitle(
            _named(results, model, innovation) + (" (partial run)" if results.partial else "")
        )
        if len(results.estimators) > _MOST_DRAWN or ELEMENT in study.keys:
            caption += f" At most the leading {_MOST_DRAWN} are drawn."
        return style.save(canvas, folder, f"{model}-{innovation}-{name}", caption)

    def of_the_design(rows: pd.DataFrame) -> pd.DataFrame:
        return rows[(rows["model"] == model) & (rows["innovation"] == innovation)]

    def drawn(metric: str) -> pd.DataFrame:
        rows = of_the_design(study.metric(metric))
        if ELEMENT in rows:  # each element of a vector has a curve, as an estimator does
            names = rows["estimator"] + " " + rows[ELEMENT].astype(str)
            rows = rows.assign(estimator=names.str.strip())
        if rows["estimator"].nunique() > _MOST_DRAWN:
            rows = rows[rows["estimator"].isin(study.ranking(rows)[:_MOST_DRAWN])]
        return rows

    for metric in metrics:
        rows = drawn(metric)
        if rows["value"].notna().any():
            caption = f"{title(metric)}, with two Monte Carlo standard errors either side."
            yield saved(figures.curves(study, rows, metric), metric, caption)
            if metric == "hit_rate" and min(rows["N"].nunique(), rows["T"].nunique()) > 1:
                caption = "Hit rate in per cent. White: not run, or undefined."
                yield saved(figures.heat_maps(rows), "heat", caption)
    truth = results.fixed_truth(next(key for key in results.cells if key[0] == model))
    if truth is not None and len(counts := of_the_design(results.tables.counts)):
        caption = "The share of replications that gave each count. White: no answer."
        yield saved(figures.count_shares(counts, drawn("hit_rate"), truth), "counts", caption)
