"""Tables of a sweep's results, and the figures that suit its grid."""

from collections.abc import Iterator
from pathlib import Path

from factorcount.presentation.document import Block, Heading, Paragraph
from factorcount_experiments.analysis.run import Run
from factorcount_experiments.analysis.study import Study
from factorcount_experiments.reports import grids, style
from factorcount_experiments.reports.sweep import figures, parameters
from factorcount_experiments.reports.writing import write_table
from factorcount_experiments.scoring.metrics import title

_MOST_DESIGNS = 12
_ALSO_TABULATED = ("mean", "bias", "width", "reject_01", "reject_10")


def blocks(results: Run, folder: Path) -> Iterator[Block]:
    study = Study.of(results)
    headlines = grids.headlines(study)
    designs = list(dict.fromkeys(key[:2] for key in results.cells))
    drawn = {
        design: list(_figures(results, *design, headlines, folder))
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
    for (model, innovation), own in drawn.items():
        if own:
            yield from (Heading(f"{model}, {innovation}"), *own)

    yield from parameters.option_blocks(study, folder)

    yield Heading("Every cell")
    further = [m for m in study.rows["metric"] if m.rpartition(".")[2] in _ALSO_TABULATED]
    for metric in dict.fromkeys([*headlines, *further]):
        table = grids.by_cell(study, metric)
        write_table(folder, f"tables/{metric}", table)
        yield table


def _figures(
    results: Run, model: str, innovation: str, metrics: list[str], folder: Path
) -> Iterator[Block]:
    def saved(canvas: style.Canvas, name: str, caption: str) -> Block:
        canvas.suptitle(f"{model}, {innovation}" + (" (partial run)" if results.partial else ""))
        return style.save(canvas, folder, f"{model}-{innovation}-{name}", caption)

    design = "model == @model and innovation == @innovation"
    for metric in metrics:
        rows = grids.in_order(results, metric).query(design)
        if rows["value"].notna().any():
            caption = f"{title(metric)}, with two Monte Carlo standard errors either side."
            yield saved(figures.curves(rows, metric), metric, caption)
            if metric == "hit_rate" and min(rows["N"].nunique(), rows["T"].nunique()) > 1:
                caption = "Hit rate in per cent. White: not run, or undefined."
                yield saved(figures.heat_maps(rows), "heat", caption)
    truth = results.fixed_truth(next(key for key in results.cells if key[0] == model))
    if truth is not None and len(counts := results.tables.counts.query(design)):
        shares = figures.count_shares(counts, results.estimators, truth)
        yield saved(shares, "counts", "The share of replications that gave each count.")
