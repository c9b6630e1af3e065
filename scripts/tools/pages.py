"""The committed results, checked against today's code without running a simulation."""

import re
import shutil
import subprocess
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import unquote

from factorcount_experiments import report
from factorcount_experiments.config.paper import built_in
from factorcount_experiments.config.plan import make_plans
from factorcount_experiments.store.folder import read_record
from factorcount_experiments.studies.trials import board, known
from tools import manual

_TEXT = (".md", ".tex", ".html", ".csv")
_PICTURE = re.compile(r"base64,[^\"]*")  # its bytes depend on the versions of the drawing libraries


def faults(results: Path) -> list[str]:
    listed = subprocess.check_output(["git", "ls-files", "-z"], cwd=results, encoding="utf-8")
    names = list(filter(None, listed.split("\0")))
    with TemporaryDirectory() as temporary:
        copy = Path(temporary)
        for name in names:
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(results / name, copy / name)
        dead = list(dead_links(copy))
        redraw(copy)
        pages = (name for name in names if name.endswith(_TEXT))
        stale = [
            f"{name} is stale." for name in pages if _text(copy / name) != _text(results / name)
        ]
        # A page that was edited by hand is kept, and its twin is written beside it.
        twins = (path for own in ("report.md", "*-2.*", "*-kept.*") for path in copy.rglob(own))
        edited = [
            f"{path.relative_to(copy)} would be written beside an edited page." for path in twins
        ]
    stale += [f"{page} has a stale figure." for page in manual.renewed()]
    return [*dead, *stale, *edited, *_stale_records(results)]


def redraw(results: Path) -> None:
    board.report(board.listed(), results / "real")
    known.report(known.listed(), results / "known")
    report(results)


def dead_links(results: Path) -> Iterator[str]:
    for page in sorted(results.rglob("*.html")):
        for target in re.findall(r'href="(\./[^"]+)"', page.read_text(encoding="utf-8")):
            if not (page.parent / unquote(target)).exists():
                yield f"{page.relative_to(results)} has a dead link to {target}."


def _stale_records(results: Path) -> Iterator[str]:
    """`make reproduce` would change these, as they name the code that made their runs."""
    (paper,) = (own for own in built_in().values() if own.default)
    for name, plan in zip(paper.runs, make_plans(paper.runs.values()), strict=True):
        stored = read_record(results / name)
        is_as_locked = stored.versions == plan.record.versions | {
            "python": stored.versions["python"]
        }
        if (
            is_as_locked
            and stored.to_json() != replace(plan.record, versions=stored.versions).to_json()
        ):
            yield f"{name}/run.json is of other code."


def _text(path: Path) -> str:
    return _PICTURE.sub("", path.read_text(encoding="utf-8"))
