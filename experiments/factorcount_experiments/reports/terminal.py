"""What `factorcount run` prints."""

from pathlib import Path

from tqdm import tqdm

from factorcount.presentation.document import Table
from factorcount.presentation.render import plain
from factorcount_experiments.config.plan import Plan
from factorcount_experiments.execution import resources
from factorcount_experiments.reports import grids
from factorcount_experiments.reports.sweep import points
from factorcount_experiments.simulation.chunk import UNDEFINED
from factorcount_experiments.store import sweeps
from factorcount_experiments.store.results import Results, find_runs
from factorcount_experiments.store.schedule import missing_work

_MOST_ROWS, _MOST_COLUMNS = 24, 9


def overview(folder: Path) -> str:
    """A compact table: by swept value, by cell if that fits a screen, or else by estimator."""
    if swept := sweeps.read_points(folder):
        tables = points.measured(find_runs(folder), swept)
        return "\n\n".join(plain(points.table(rows, metric)) for metric, rows in tables)
    results, parts = Results(folder), []
    for metric, digits in grids.HEADLINES.items():
        rows = grids.in_order(results, metric)
        if rows.empty:
            continue
        names = rows["estimator"].nunique()
        fits = len(rows) <= _MOST_ROWS * names and names <= _MOST_COLUMNS
        table = grids.by_cell(rows, metric, digits) if fits else grids.by_estimator(rows, metric)
        parts.append(plain(table))
    notes = results.tables.notes
    for name, rows in notes[notes["status"] == UNDEFINED].groupby("estimator"):
        parts.append(f"{name} is undefined in {len(rows)} of the cells. {rows['message'].iloc[0]}")
    return "\n\n".join(parts)


def dry_run(plan: Plan, folder: Path) -> str:
    """The cells, and the time that what is not yet stored should take."""
    seconds = resources.estimate_seconds(plan, missing_work(plan, folder))
    rows = [[*map(str, cell.key), f"{time:.1f}"] for cell, time in seconds.items()]
    jobs = resources.workers(plan)
    total = tqdm.format_interval(max(1, sum(seconds.values()) / jobs))
    return (
        plain(Table(["model", "innovation", "N", "T", "seconds"], rows, text_columns=2))
        + f"\n\n{len(plan.cells)} cells x {plan.replications} replications of "
        + f"{', '.join(plan.code)}\nEstimated time: {total} with jobs={jobs}. "
        + f"Results would go to {folder}."
    )
