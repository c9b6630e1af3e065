"""What `factorcount run` prints."""

from pathlib import Path

from tqdm import tqdm

from factorcount.errors import InputError
from factorcount.presentation.document import Table
from factorcount.presentation.render import plain
from factorcount.words import plural
from factorcount_experiments.analysis.study import Study
from factorcount_experiments.config.checks import whole
from factorcount_experiments.config.plan import Plan
from factorcount_experiments.execution import resources
from factorcount_experiments.reports import grids
from factorcount_experiments.scoring.metrics import SUCCESS_RATE
from factorcount_experiments.simulation.tally import UNDEFINED
from factorcount_experiments.store.chunks import missing_work

_MOST_ROWS = 40
_MOST_COLUMNS = 9
_TRIAL_SECONDS = 1.5  # for all the runs of a dry run


def overview(folder: Path) -> str:
    """A compact table: cell by cell if that fits a screen, or else by estimator."""
    study = Study.open(folder)
    parts = []
    is_a_board = study.runs[0].settings.report == "leaderboard"
    for metric in grids.headlines(study):
        if is_a_board and metric == "hit_rate":
            parts.append(plain(grids.by_estimator(study, SUCCESS_RATE)))
            continue
        rows = study.metric(metric)
        names = rows["estimator"].nunique()
        if len(rows) <= _MOST_ROWS * names and names <= _MOST_COLUMNS:
            parts.append(plain(grids.by_cell(study, metric, errors=bool(study.swept))))
        else:
            parts.append(plain(grids.by_estimator(study, metric)))
    notes = study.joined(lambda run: run.tables.notes)
    for name, rows in notes[notes["status"] == UNDEFINED].groupby("estimator"):
        parts.append(f"{name} is undefined in {len(rows)} of the cells. {rows['message'].iloc[0]}")
    return "\n\n".join(parts)


def dry_run(plan: Plan, folder: Path, is_reused: bool, n_runs: int) -> str:
    """The cells, and the time that what is not yet stored should take."""
    script = _job_script(plan)
    tasks = missing_work(plan, folder if is_reused else None)
    seconds = resources.estimate_seconds(plan, tasks, _TRIAL_SECONDS / n_runs)
    rows = [[*map(str, cell.key), f"{time:.1f}"] for cell, time in seconds.items()]
    backend = plan.settings.backend
    jobs = backend["jobs"] * backend["cores"] if script else resources.workers(plan)
    total = tqdm.format_interval(max(1, sum(seconds.values()) / jobs))
    return script + (
        plain(Table(["model", "innovation", "N", "T", "seconds"], rows, text_columns=2))
        + f"\n\n{plural(len(plan.cells), 'cell')} x {plural(plan.replications, 'replication')} of "
        + f"{', '.join(plan.code)}\nEstimated time: {total} with jobs={jobs}. "
        + f"Results would go to {folder}."
    )


def _job_script(plan: Plan) -> str:
    backend = plan.settings.backend
    if backend["kind"] != "slurm":
        return ""
    try:
        from factorcount_experiments.execution.slurm import preview
    except ImportError:
        raise InputError("backend=slurm needs factorcount's `cluster` extra.") from None
    jobs = plural(whole("backend.jobs", backend["jobs"], 1), "job")
    return f"{jobs} would be submitted, with this script:\n\n{preview(backend)}\n"
