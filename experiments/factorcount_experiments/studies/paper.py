"""The whole of Wang and Jiang's paper: its simulations, its OECD section, and one report."""

from pathlib import Path

from factorcount_experiments import runner
from factorcount_experiments.config.plan import make_plans
from factorcount_experiments.reports.build import PAPER, report
from factorcount_experiments.reports.paper.agreement import PUBLISHED_REPLICATIONS
from factorcount_experiments.store.ownership import RUNS
from factorcount_experiments.studies.oecd import analysis


def reproduce(
    out: str | Path | None = None,
    *,
    replications: int = PUBLISHED_REPLICATIONS,
    jobs: int = -1,
    data: str | Path | None = None,
    overwrite: bool = False,
    progress: bool = True,
) -> Path:
    """Regenerate the paper under `out`.

    `out` is by default results/runs/paper-REPLICATIONS. `data` is a folder with another vintage of
    oecd_cli.csv and oecd_bci.csv.

    Returns
    -------
    Path
        That of the HTML report.

    Examples
    --------
    >>> reproduce("quick", replications=2, jobs=1, progress=False).name
    'report.html'
    """
    out = Path(out or RUNS / f"paper-{replications}")
    shared = {"replications": replications, "jobs": jobs}
    plans = make_plans({"experiment": name, **shared} for name in PAPER)
    runs = {out / plan.name: plan for plan in plans}
    for folder, plan in runs.items():
        runner.check(plan, folder, overwrite)
    analysis.run(Path(data) if data else analysis.SHIPPED, out / "oecd")
    runner.execute_all(runs, overwrite=overwrite, progress=progress)
    return report(out, redraw_leaderboards=False)
