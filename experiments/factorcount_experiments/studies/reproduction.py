"""`reproduce`: a paper's runs, its published numbers beside ours, and its page."""

from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

from factorcount.errors import InputError
from factorcount.questions import DEFAULT, question_named
from factorcount_experiments import runner, sweeping
from factorcount_experiments.analysis.published import read_published
from factorcount_experiments.comparison import claims
from factorcount_experiments.config import overrides
from factorcount_experiments.config.catalogue import Keys
from factorcount_experiments.config.checks import listed
from factorcount_experiments.config.paper import Paper, built_in, open_paper
from factorcount_experiments.config.plan import make_plans
from factorcount_experiments.reports.build import report, report_on_papers
from factorcount_experiments.store import layout, ownership, sweeps
from factorcount_experiments.store.files import discard, require_ours
from factorcount_experiments.store.folder import Added, FolderKind, kind_of, paper_of, write_paper
from factorcount_experiments.store.ownership import RUNS
from factorcount_experiments.store.tables import write_csv
from factorcount_experiments.user import session

EVERY_PAPER = "all"


def reproduce(
    out: str | Path | None = None,
    *,
    papers: str | Path | Sequence[str | Path] = (),
    replications: int | None = None,
    extra_estimators: Any = (),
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
    extra_estimators : str, function or list
        Each gets a column in the paper's tables.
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
    extra = listed(extra_estimators)
    folder = Path(out or _default_folder(chosen, replications, bool(extra)))
    changes = {"jobs": jobs} | ({} if replications is None else {"replications": replications})
    if len(chosen) == 1:
        return _reproduce(chosen[0], folder, changes, extra, data, overwrite, progress)
    for paper in chosen:
        _reproduce(paper, folder / paper.name, changes, extra, data, overwrite, progress)
    return report_on_papers(folder)


def _chosen(names: Sequence[str | Path]) -> list[Paper]:
    if list(names) == [EVERY_PAPER]:
        return list(built_in().values())
    papers = [open_paper(name) for name in dict.fromkeys(names)]
    if len({paper.name for paper in papers}) < len(papers):
        raise InputError("Two of the papers' folders have the same name.")
    return papers or [paper for paper in built_in().values() if paper.default]


def _default_folder(papers: Sequence[Paper], replications: int | None, has_extra: bool) -> Path:
    name = papers[0].name if len(papers) == 1 else "papers"
    if len(papers) == 1 and papers[0].default:
        name = "paper"
        replications = replications or overrides.usual(None)["replications"]
    parts = name, replications, has_extra and "with"
    return RUNS / "-".join(str(part) for part in parts if part)


def _settings(paper: Paper, changes: Keys, extra: list[Any]) -> tuple[dict[str, Keys], Added]:
    """Each run's. A further estimator joins the runs whose own give its kind of answer."""
    config_dir = None if paper.is_built_in else paper.folder
    settings = {name: keys | changes for name, keys in paper.runs.items()}
    if not extra:
        return settings, Added([], [])
    plain = [{key: own[key] for key in own if key != "over"} for own in settings.values()]
    plans = dict(zip(settings, make_plans(plain, config_dir), strict=True))
    questions = [plan.settings.question for plan in plans.values()]
    names: list[str] = []
    for entry in extra:
        question = _question_of(entry, questions)
        joined = len(names)
        for (name, plan), keys in zip(plans.items(), plain, strict=True):
            if plan.settings.question != question:
                continue
            alone = keys | {"estimators": [entry], "extra_estimators": []}
            methods = make_plans([alone], config_dir)[0].methods
            if methods[0].answer in {method.answer for method in plan.methods}:
                before = settings[name].get("extra_estimators", plan.settings.extra_estimators)
                settings[name]["extra_estimators"] = [*listed(before), entry]
                names += [method.name for method in methods]
        if len(names) == joined:
            raise InputError(f"No run of {paper.title} has estimators of the kind of {entry}.")
    return settings, Added(extra, list(dict.fromkeys(names)))


def _question_of(entry: Any, asked: list[str]) -> str:
    """The one that knows its name. A user's function is taken to count factors, if a run does."""
    name = entry.get("use") if isinstance(entry, dict) else entry
    usual_first = sorted(asked, key=lambda question: question != DEFAULT.name)
    knowing = (own for own in usual_first if name in list(question_named(own).estimators))
    return next(knowing, usual_first[0])


@session.stopping()
def _reproduce(
    paper: Paper,
    out: Path,
    changes: Keys,
    extra: list[Any],
    data: str | Path | None,
    overwrite: bool,
    progress: bool,
) -> Path:
    if paper.published:
        read_published(paper.published)  # a file that cannot be read is refused before the runs
    require_ours(out, layout.PAPER, "title", [layout.AGREEMENT, layout.CLAIMS])
    if kind_of(out) in (FolderKind.RUN, FolderKind.SWEEP):
        raise InputError(f"{out} holds a run's results. Choose another --out.")
    if (other := paper_of(out)) and other.name != paper.name:
        raise InputError(f"{out} holds the reproduction of {other.title}. Choose another --out.")
    config_dir = None if paper.is_built_in else paper.folder
    settings, added = _settings(paper, changes, extra)
    single = {name: keys for name, keys in settings.items() if "over" not in keys}
    plans = make_plans(single.values(), config_dir)
    runs = {out / name: plan for name, plan in zip(single, plans, strict=True)}
    for name, plan in zip(single, plans, strict=True):
        claims.require_estimators(paper, name, plan.code)
    for name in paper.runs if overwrite else ():
        # The paper may have made a sweep of a single run since, or the reverse.
        if bool(sweeps.read_points(out / name)) == (name in single):
            ownership.release(out / name)

    def prepare() -> None:
        discard(out / layout.CLAIMS)  # they are of the replications that were here before
        if paper.page:
            import_module(paper.page).prepare(out, data)

    if runs:  # on one pool, so that those with the same draws make them once
        runner.execute_all(runs, overwrite=overwrite, progress=progress, once_accepted=prepare)
    for name in (name for name in paper.runs if name not in single):
        keys = settings[name]
        sweeping.sweep(
            out=out / name, config_dir=config_dir, overwrite=overwrite, progress=progress, **keys
        )
    write_paper(out, paper, added)
    if paper.claims:
        write_csv(out / layout.CLAIMS, claims.tested(paper, out), digits=6)
    return report(out, redraw_leaderboards=False)
