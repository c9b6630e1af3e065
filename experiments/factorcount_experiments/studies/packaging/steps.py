"""The commands that make a study again, and the user's files that they need."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import chdir
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

from factorcount.errors import InputError
from factorcount_experiments.analysis.run import Run
from factorcount_experiments.analysis.study import Study
from factorcount_experiments.config import overrides
from factorcount_experiments.config.catalogue import open_catalogue, user_files
from factorcount_experiments.config.checks import listed
from factorcount_experiments.config.plan import Plan, make_plan
from factorcount_experiments.config.user_code import UserCode
from factorcount_experiments.execution import reuse
from factorcount_experiments.regeneration import relocated
from factorcount_experiments.reports import recipe
from factorcount_experiments.store import history, layout, sweeps
from factorcount_experiments.store.folder import added_in, paper_of
from factorcount_experiments.user import data_files, session

RESULTS = "$RESULTS"  # in a command, for the folder that the package's own run writes


@dataclass
class Steps:
    """Paths in the commands are from `base`, the folder in which the study was run."""

    base: Path
    runs: list[list[str]] = field(default_factory=list)
    outputs: list[list[str]] = field(default_factory=list)
    made: dict[str, tuple[Path, list[str]]] = field(default_factory=dict)  # by the file's name
    folders: set[Path] = field(default_factory=set)  # the study's: `base`, and any of its configs
    files: set[Path] = field(default_factory=set)  # that it was seen to read
    named: set[Path] = field(default_factory=set)  # files and folders that it may read unseen
    is_unchanged: bool = True  # whether its code and data are known to be as they were
    written: dict[str, str] = field(default_factory=dict)  # files that were DataFrames


@session.stopping()
def steps_of(folder: Path, study: Study) -> Steps:
    steps = Steps(_base(folder, study))
    with chdir(steps.base):
        steps.folders.add(steps.base)
        moved = _Mover(folder)
        for run in study.runs:
            if run.partial or not run.cells:
                raise InputError(
                    f"{run.folder} is unfinished, or has no record. Run it to its end."
                )
            _add_files(steps, run, moved)
        if paper := paper_of(folder):
            name = paper.name if paper.is_built_in else os.path.relpath(paper.folder)
            words = recipe.of_paper(name, study.runs, moved(added_in(folder).entries))
            steps.runs = [[*words, "--out", RESULTS]]
            its_files = (
                paper.folder / file for file in ("paper.yaml", "published.csv", "notes.md")
            )
            steps.files |= {file for file in its_files if file.exists() and not paper.is_built_in}
        elif sweeps.read_points(folder):
            words = recipe.words(study.runs[0], [run.point for run in study.runs], study.order)
            steps.runs = [[*moved(words), "--out", RESULTS]]
        else:
            for run in study.runs:
                out = f"{RESULTS}/{run.name}" if run.point else RESULTS
                steps.runs.append([*moved(recipe.words(run)), "--out", out])
        for call in history.outputs(folder):
            _add_output(steps, moved(call))
    steps.named -= {path for path, _ in steps.made.values()}
    return steps


def absolute(path: str | Path) -> Path:
    """A link keeps its own name, by which the code knows it."""
    return Path(os.path.abspath(path))  # noqa: PTH100


def _base(folder: Path, study: Study) -> Path:
    """The first folder, from the current one or the results up, that has the files on record."""
    files = study.runs[0].record.files
    names = [name for label, read in files.items() for name in (label, *read) if Path(name).suffix]
    names = [name for name in names if name not in files or name.lower().endswith((".py", ".r"))]
    names += filter(None, [study.runs[0].record.config_dir])
    names = [name for name in names if not Path(name).is_absolute()]
    for place in (Path.cwd(), *folder.parents):
        if all((place / name).exists() for name in names):
            return place
    return Path.cwd()


@dataclass(frozen=True)
class _Mover:
    """It makes the absolute paths in settings relative, to where their files are now."""

    folder: Path

    def __call__(self, value: Any) -> Any:
        if isinstance(value, dict):
            return {key: self(item) for key, item in value.items()}
        if isinstance(value, list):
            return list(map(self, value))
        if not isinstance(value, str):
            return value
        return re.sub(r"""(?<![\w.$/)])/[^:,"'\]}\n]+""", self._relative, value)

    def _relative(self, match: re.Match[str]) -> str:
        path = Path(match[0]) if Path(match[0]).exists() else relocated(match[0], self.folder)
        return os.path.relpath(path) if path and len(path.parts) > 2 else match[0]


def _add_files(steps: Steps, run: Run, moved: _Mover) -> None:
    """What today's code reads for this run. It must still give the stored numbers."""
    config_dir = moved(run.record.config_dir)
    try:
        plan = make_plan((), config_dir, **moved(recipe.changes(run)))
    except InputError as error:
        raise InputError(
            f"{run.folder} cannot be made again from files: {error} A function that was passed "
            "from Python must stand at the top level of a file in this folder."
        ) from None
    review = reuse.sampled(plan, run.folder)
    if review.objection:
        raise InputError(f"{run.folder} is not what its code gives today: {review.objection}.")
    if review.unsteady:
        raise InputError(
            f"{min(review.unsteady)} gives other numbers each time, so no package can make its "
            "results again. Draw only from `rng`."
        )
    steps.is_unchanged &= not review.doubted
    if config_dir:
        steps.folders.add(Path(config_dir).resolve())
    seen = {name: content for files in review.files.values() for name, content in files.items()}
    names = [name for read in run.record.files.values() for name in read]
    names += [
        *session.inputs(seen),
        *(name for source in plan.sources for name in source.code_files),
    ]
    steps.files |= {absolute(name) for name in names if Path(name).is_file()}
    steps.files |= set(_config_files(plan, config_dir))
    if plan.sources:
        steps.named |= _named(plan.strings(names), plan.folders) - set(map(absolute, seen))


def _named(strings: set[str], folders: set[Path]) -> set[Path]:
    words = data_files.words_of(strings)
    paths = {
        path for path in data_files.named(words, folders) if not data_files.holds_results(path)
    }
    files = (file for folder in folders for file in data_files.within(folder))
    paths |= {file for file in islice(files, data_files.MOST_FILES) if file.name in words}
    return paths - folders


def _config_files(plan: Plan, config_dir: str | None) -> Iterator[Path]:
    """The panels that models read, and the YAML files that the run names, however indirectly."""
    for keys in plan.record.models.values():
        if isinstance(keys.get("file"), str):
            yield absolute(keys["file"])
    if config_dir:
        with open_catalogue(config_dir) as catalogue:
            waiting = {
                place.with_suffix("").as_posix(): file
                for place, file in user_files(Path(config_dir))
            }
            text = str(plan.settings.stored)
            while named := [name for name in waiting if name.rpartition("/")[2] in text]:
                for name in named:
                    text += catalogue.texts[name]
                    yield absolute(waiting.pop(name))


def _add_output(steps: Steps, call: dict[str, Any]) -> None:
    command = call.pop("command")
    if command == "measure":
        try:
            source = UserCode().function(call["metric"]).source
        except InputError as error:
            raise InputError(f"The metric {call['metric']} is in no file here: {error}") from None
        steps.files |= set(map(absolute, [*source.code_files, *session.inputs(source.files_read)]))
        steps.outputs.insert(0, ["report", RESULTS, *_flags(call)])
        return
    original = Path(call.pop("out"))
    is_taken = original.name in (*steps.made, layout.SUMMARY, layout.AGREEMENT)
    name = f"{len(steps.made)}-{original.name}" if is_taken else original.name
    if isinstance(published := call.get("published"), dict):
        call["published"] = f"published-{len(steps.written) + 1}.csv"
        steps.written[call["published"]] = published["csv"]
    elif published:
        steps.files.add(absolute(published))
    words = [command, RESULTS, *_flags(call), "--out", f"$OUTPUT/{name}"]
    steps.outputs.append(words)
    steps.made[name] = absolute(original), words


def _flags(call: dict[str, Any]) -> Iterator[str]:
    """The arguments of a call from Python, as its command takes them."""
    for name, value in call.items():
        flag = f"--{name.replace('_', '-')}"
        if value is True:
            yield flag
        elif isinstance(value, dict):
            for key, item in value.items():
                is_text = name == "labels" or key in ("estimator", "element")
                spelt = map(str if is_text else overrides.spell, listed(item))
                yield f"{flag}={key}={','.join(spelt)}"
        elif name == "note":
            yield from (f"{flag}={text}" for text in listed(value))
        else:
            yield f"{flag}={','.join(map(str, listed(value)))}"
