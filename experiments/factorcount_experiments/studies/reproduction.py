"""`reproduce`: a paper's runs, its published numbers beside ours, and its page."""

from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from factorcount.errors import InputError
from factorcount_experiments import runner, sweeping
from factorcount_experiments.analysis.published import read_published
from factorcount_experiments.config import overrides
from factorcount_experiments.config.catalogue import Keys
from factorcount_experiments.config.paper import Paper, built_in, open_paper
from factorcount_experiments.config.plan import make_plans
from factorcount_experiments.reports.build import report, report_on_papers
from factorcount_experiments.store import layout, ownership, sweeps
from factorcount_experiments.store.files import require_ours
from factorcount_experiments.store.folder import FolderKind, kind_of, paper_of, write_paper
from factorcount_experiments.store.ownership import RUNS
from factorcount_experiments.user import session

EVERY_PAPER = "all"


def reproduce(
    out: str | Path | None = None,
    *,
    papers: str | Path | Sequence[str | Path] = (),
    replications: int | None = None,
    jobs: int = -1,
    data: str | Path | None = None,
    overwrite: bool = False,
    progress: bool = True,
) -> Path:
    """Regenerate a paper under `out`, or several in its subfolders.

    Parameters
    ----------
    out : path
        By default a folder under results/runs.
    papers : str, path or list
        Names of built-in papers, "all" for every one, or folders of your own. By default Wang and
        Jiang's.
    replications : int
        In place of each paper's own.
    data : path
        A folder with another vintage of a paper's real data, such as oecd_cli.csv and oecd_bci.csv.

    Returns
    -------
    Path
        That of the HTML report.

    Examples
    --------
    >>> reproduce("quick", papers="bai_ng_2007", replications=2, jobs=1, progress=False).name
    'report.html'
    """
    chosen = _chosen([papers] if isinstance(papers, str | Path) else papers)
    folder = Path(out or _default_folder(chosen, replications))
    changes = {"jobs": jobs} | ({} if replications is None else {"replications": replications})
    if len(chosen) == 1:
        return _reproduce(chosen[0], folder, changes, data, overwrite, progress)
    for paper in chosen:
        _reproduce(paper, folder / paper.name, changes, data, overwrite, progress)
    return report_on_papers(folder)


def _chosen(names: Sequence[str | Path]) -> list[Paper]:
    if list(names) == [EVERY_PAPER]:
        return list(built_in().values())
    papers = [open_paper(name) for name in dict.fromkeys(names)]
    if len({paper.name for paper in papers}) < len(papers):
        raise InputError("Two of the papers' folders have the same name.")
    return papers or [paper for paper in built_in().values() if paper.default]


def _default_folder(papers: Sequence[Paper], replications: int | None) -> Path:
    if len(papers) == 1 and papers[0].default:
        return RUNS / f"paper-{replications or overrides.usual(None)['replications']}"
    name = papers[0].name if len(papers) == 1 else "papers"
    return RUNS / (f"{name}-{replications}" if replications else name)


@session.stopping()
def _reproduce(
    paper: Paper,
    out: Path,
    changes: Keys,
    data: str | Path | None,
    overwrite: bool,
    progress: bool,
) -> Path:
    if paper.published:
        read_published(paper.published)  # a file that cannot be read is refused before the runs
    require_ours(out, layout.PAPER, "title", [layout.AGREEMENT])
    if kind_of(out) in (FolderKind.RUN, FolderKind.SWEEP):
        raise InputError(f"{out} holds a run's results. Choose another --out.")
    if (other := paper_of(out)) and other.name != paper.name:
        raise InputError(f"{out} holds the reproduction of {other.title}. Choose another --out.")
    config_dir = None if paper.is_built_in else paper.folder
    single = {name: keys | changes for name, keys in paper.runs.items() if "over" not in keys}
    plans = make_plans(single.values(), config_dir)
    runs = {out / name: plan for name, plan in zip(single, plans, strict=True)}
    for name in paper.runs if overwrite else ():
        # The paper may have made a sweep of a single run since, or the reverse.
        if bool(sweeps.read_points(out / name)) == (name in single):
            ownership.release(out / name)

    def prepare() -> None:
        if paper.page:
            import_module(paper.page).prepare(out, data)

    if runs:  # on one pool, so that those with the same draws make them once
        runner.execute_all(runs, overwrite=overwrite, progress=progress, once_accepted=prepare)
    for name in (name for name in paper.runs if name not in single):
        keys = paper.runs[name] | changes
        sweeping.sweep(
            out=out / name, config_dir=config_dir, overwrite=overwrite, progress=progress, **keys
        )
    write_paper(out, paper)
    return report(out, redraw_leaderboards=False)
