"""Tables of a sweep's results, and the figures that suit its grid."""

from collections.abc import Iterator
from pathlib import Path

from factorcount.presentation.document import Block, Heading, Paragraph
from factorcount_experiments.reports import grids, style
from factorcount_experiments.reports.sweep import figures
from factorcount_experiments.reports.writing import write_table
from factorcount_experiments.store.results import Results

_MOST_DESIGNS = 12
_TABLES = {"hit_rate": 3, "mean": 2, "log10_mae": 3, "bias": 4}  # metric: digits


def blocks(results: Results, folder: Path) -> Iterator[Block]:
    digits = _TABLES | dict.fromkeys(results.own_metrics["metric"], 3)
    measured = {metric: grids.in_order(results, metric) for metric in digits}
    measured = {metric: rows for metric, rows in measured.items() if len(rows)}
    headlines = [
        metric for metric in measured if metric in grids.HEADLINES or metric not in _TABLES
    ]
    designs = list(dict.fromkeys(key[:2] for key in results.cells))
    drawn = {
        design: list(_figures(results, *design, headlines, folder))
        for design in designs[:_MOST_DESIGNS]
    }
    yield from (Paragraph(grids.leader(measured[m], m), lead=True) for m in headlines[:1])
    if first := next(filter(None, drawn.values()), None):
        yield first.pop(0)
    yield Heading("Overview")
    yield from (grids.by_estimator(measured[metric], metric) for metric in headlines)

    if len(designs) > _MOST_DESIGNS:
        yield Paragraph(
            f"Figures are drawn for the first {_MOST_DESIGNS} of the {len(designs)} pairs of model "
            "and innovation. The setting report=leaderboard sums up a run this wide."
        )
    for (model, innovation), own in drawn.items():
        yield from [Heading(f"{model}, {innovation}"), *own] * bool(own)

    yield Heading("Every cell")
    for metric, rows in measured.items():
        table = grids.by_cell(rows, metric, digits[metric], errors=True)
        write_table(folder / "tables" / metric, table)
        yield table


def _figures(
    results: Results, model: str, innovation: str, metrics: list[str], folder: Path
) -> Iterator[Block]:
    def saved(canvas: style.Canvas, name: str, caption: str) -> Block:
        canvas.suptitle(f"{model}, {innovation}" + " (partial run)" * results.partial)
        return style.save(canvas, folder, f"{model}-{innovation}-{name}", caption, pdf=False)

    design = "model == @model and innovation == @innovation"
    for metric in metrics:
        rows = grids.in_order(results, metric).query(design)
        if rows["value"].notna().any():
            caption = f"{grids.title(metric)}, with two Monte Carlo standard errors either side."
            yield saved(figures.curves(rows, metric), metric, caption)
            if metric == "hit_rate" and min(rows["N"].nunique(), rows["T"].nunique()) > 1:
                caption = "Hit rate in per cent. White: not run, or undefined."
                yield saved(figures.heat_maps(rows), "heat", caption)
    truth = results.fixed_truth(next(key for key in results.cells if key[0] == model))
    if truth is not None and len(counts := results.tables.counts.query(design)):
        shares = figures.count_shares(counts, results.estimators, truth)
        yield saved(shares, "counts", "The share of replications that gave each count.")
