"""Which report a folder gets."""

import shlex
from collections.abc import Iterator
from pathlib import Path

from factorcount.errors import InputError
from factorcount.presentation.document import (
    Block,
    Bullets,
    Code,
    Heading,
    Link,
    Paragraph,
    Table,
    Text,
)
from factorcount.presentation.render import TITLE
from factorcount_experiments.analysis import agreement, reproductions
from factorcount_experiments.analysis.run import Run
from factorcount_experiments.analysis.study import Study
from factorcount_experiments.reports import grids, provenance, recipe, style
from factorcount_experiments.reports.leaderboard import page as leaderboard
from factorcount_experiments.reports.paper import page
from factorcount_experiments.reports.sweep import page as sweep
from factorcount_experiments.reports.sweep import parameters
from factorcount_experiments.reports.writing import write_document
from factorcount_experiments.scoring import metrics
from factorcount_experiments.store import layout
from factorcount_experiments.store.folder import (
    FolderKind,
    added_in,
    holds_run,
    kind_of,
    paper_of,
    papers_in,
)
from factorcount_experiments.store.tables import write_csv

_BASELINE = "baseline"  # of the regression check: it lies among the results, but is no finding
_STUDIES = {
    "papers": "Other papers' claims and numbers",
    "real": "The trials on real panels",
    "known": "The counts of data whose answer is known",
}


def report(folder: str | Path, *, redraw_leaderboards: bool = True) -> Path:
    """Write README.md, report.html, figures and tables for a run or a folder of runs.

    Without `redraw_leaderboards`, the leaderboards in a folder of runs keep the reports they have.

    Returns
    -------
    Path
        That of the HTML report.

    Examples
    --------
    >>> from factorcount_experiments import run
    >>> settings = {"cells": [(20, 30)], "estimators": ["pc_p3", "er"], "replications": 50}
    >>> _ = run(out="mine", progress=False, **settings)
    >>> report("mine").name
    'report.html'
    """
    folder = Path(folder)
    kind = kind_of(folder)
    if redraw_leaderboards and papers_in(folder / "papers"):
        report(folder / "papers")
    if kind is None and papers_in(folder) and not any(map(holds_run, folder.iterdir())):
        for subfolder in papers_in(folder):
            report(subfolder)
        return report_on_papers(folder)
    runs = [run for run in Study.open(folder).runs if run.point.get("run") != _BASELINE]
    for run in runs:
        if not run.cells:
            raise InputError(f"A report needs the run's {layout.RECORD}; {run.folder} has none.")
    with style.styled():
        if kind is FolderKind.RUN:
            blocks = _single(runs[0])
        elif kind is FolderKind.SWEEP:
            blocks = list(_sweep(folder, Study(runs)))
        else:
            blocks = list(_collection(folder, runs, redraw_leaderboards))
    return write_document(folder, blocks)


def report_on_papers(folder: Path) -> Path:
    """The page that sums up the papers in a folder's subfolders, and the one in its parent."""
    papers = []
    for place in ("..", *(subfolder.name for subfolder in papers_in(folder))):
        if paper := paper_of(folder / place):
            papers.append((paper, folder / place, f"{place}/README.md"))
    return write_document(
        folder, [Heading(f"{TITLE}papers, reproduced", 1), *page.overview(papers)]
    )


def _single(run: Run) -> list[Block]:
    folder = run.folder
    study = Study.of(run)
    (run,) = study.runs
    title = f"{TITLE}{run.settings.experiment or 'sweep'}"
    if run.settings.report == "leaderboard":
        body = list(leaderboard.blocks(run, folder)) or list(sweep.blocks(run, folder))
    else:
        body = list(_beside_a_paper(study, folder))
    return [
        Heading(title, 1),
        *provenance.warnings([run]),
        *body,
        *provenance.timings(study, folder),
        *provenance.details([run], [recipe.command(run)]),
    ]


def _beside_a_paper(study: Study, folder: Path) -> Iterator[Block]:
    """A run's own report. If it is a paper's experiment, the published numbers come first."""
    (run,) = study.runs
    claimed = reproductions.of_experiments([run])
    both = claimed and reproductions.compared(claimed[0], study)
    if claimed and both is not None and both["value"].notna().any():
        yield from page.blocks(claimed[0], study, both, folder)
    yield from sweep.blocks(run, folder)


def _sweep(folder: Path, study: Study) -> Iterator[Block]:
    first = study.runs[0]
    yield Heading(f"{TITLE}{first.settings.experiment or 'sweep'}", 1)
    yield from provenance.warnings(study.runs)
    yield from parameters.blocks(study, folder)
    yield from provenance.timings(study, folder)
    example = Code(f"factorcount report FOLDER/{shlex.quote(first.name)}")
    yield Heading("Each run")
    yield Paragraph(("A run has a subfolder, and this draws its own report: ", example))
    command = recipe.command(first, [run.point for run in study.runs])
    yield from provenance.details(study.runs, [command])


def _collection(folder: Path, runs: list[Run], redraw_leaderboards: bool) -> Iterator[Block]:
    """A paper's runs make one report. Every other run gets its own, and a link."""
    paper = paper_of(folder)
    is_marked = paper is not None
    if paper:
        of_paper = [run for run in runs if run.name.partition("/")[0] in paper.runs]
    else:
        named = [run for run in runs if run.name == run.settings.experiment]
        paper, of_paper = reproductions.of_experiments(named) or (None, [])
    others = [run for run in runs if run not in of_paper]
    yield Heading(TITLE + (f"{paper.title}, reproduced" if paper else "several runs"), 1)
    yield from provenance.warnings(of_paper + others)
    if paper and of_paper:
        study = Study(of_paper)
        both = reproductions.compared(paper, study)
        if both is not None and is_marked:
            write_csv(folder / layout.AGREEMENT, agreement.for_users(both), digits=6)
        yield from page.blocks(paper, study, both, folder)
    if len(others) > 1 and not paper:
        yield Heading("Overview")
        yield from _across(Study(others))
    links = []
    for run in others:
        findings = _own_report(run, redraw_leaderboards)
        link = Link(f"The report on {run.name}", f"{run.name}/README.md")
        if paper:  # its page is about the paper alone
            links.append(link)
        else:
            yield from (Heading(run.name), *findings, Paragraph(link))
    links += [
        Link(text, f"{name}/README.md")
        for name, text in _STUDIES.items()
        if (folder / name / "README.md").exists()
    ]
    if links:
        yield from (Heading("Beside this report"), Bullets(list(links)))
    commands = [recipe.command(run) for run in of_paper or others]
    if paper and is_marked:
        words = recipe.of_paper(paper.name, of_paper, added_in(folder).entries)
        commands = [shlex.join(["factorcount", *words])]
    yield from provenance.details(of_paper or others, commands)


def _own_report(run: Run, redraw_leaderboards: bool) -> list[Block]:
    """Write a run's own report, and return its findings."""
    has_report = (run.folder / "README.md").exists() and not run.partial
    if run.settings.report == "leaderboard" and has_report and not redraw_leaderboards:
        return []
    blocks = _single(run)
    write_document(run.folder, blocks)
    return [block for block in blocks if isinstance(block, Paragraph) and block.lead]


def _across(study: Study) -> Iterator[Table]:
    runs = [run.name for run in study.runs]
    for metric in metrics.main_metrics(study.rows["metric"]):
        lines: list[list[Text]] = []
        for estimator, its_rows in study.metric(metric).groupby("estimator", sort=False):
            by_run = {name: grids.mean_text(study, rows) for name, rows in its_rows.groupby("run")}
            lines.append([str(estimator), *(by_run.get(name, "") for name in runs)])
        caption = f"{metrics.title(metric)}: mean over cells (Monte Carlo standard error)"
        yield Table(["estimator", *runs], lines, caption)
