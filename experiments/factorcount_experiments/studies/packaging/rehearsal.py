"""A package's commands, run apart from the study's folder, on the files that the package holds.

The stored replications go along. So the runner checks them as it would in resuming: a sample if
nothing has changed, and otherwise every one.
"""

import json
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

from factorcount.errors import InputError
from factorcount_experiments.analysis.run import Run
from factorcount_experiments.analysis.study import Study
from factorcount_experiments.store import history, layout
from factorcount_experiments.store.tables import as_csv
from factorcount_experiments.studies.packaging import check
from factorcount_experiments.studies.packaging.steps import Steps

_ROUNDING = 1e-6  # in Monte Carlo standard errors
# One process for all the commands. Status 1 is of failed replications, which are compared later.
_DRIVER = """
import json, sys
from factorcount_experiments.cli import main
sys.exit(any(main(words) > 1 for words in json.loads(sys.argv[1])))
"""


class RehearsalError(InputError):
    """The package does not give the study's results."""


def rehearse(
    folder: Path, steps: Steps, files: Mapping[str, bytes], working: str, is_complete: bool
) -> dict[str, bytes]:
    """What the package makes, by its name under expected/.

    `is_complete` says that the study is unchanged, and that `files` has all that it may have read.
    """
    study = Study.open(folder)
    with TemporaryDirectory(prefix="factorcount-package-") as temporary:
        place = Path(temporary).resolve()
        output = place / "output"
        results = output / "results"
        (place / working).mkdir(parents=True)
        for name, data in files.items():
            (place / name).parent.mkdir(parents=True, exist_ok=True)
            (place / name).write_bytes(data)
        copies = {run: results / run.folder.relative_to(folder) for run in study.runs}
        _copy_replications(folder, results, copies, is_complete)
        _run(steps, place / working, output)
        for run, copy in copies.items():
            for fault in _faults(run, Run(copy), place, place / working):
                raise RehearsalError(fault)
        is_one_table = (results / layout.SUMMARY).exists()
        tables = [
            place_of_run / layout.SUMMARY
            for place_of_run in ([results] if is_one_table else copies.values())
        ]
        tables += results.glob(layout.AGREEMENT)
        made = {path.relative_to(results).as_posix(): path.read_bytes() for path in tables}
        return made | {name: (output / name).read_bytes() for name in steps.made}


def _copy_replications(
    folder: Path, results: Path, copies: Mapping[Run, Path], is_complete: bool
) -> None:
    for run, copy in copies.items():
        if (run.folder / layout.RAW).is_dir():
            shutil.copytree(run.folder / layout.RAW, copy / layout.RAW)
            shutil.copy(run.folder / layout.RECORD, copy)
            if is_complete:
                history.note_stamps(copy, {})
    for sweep in {run.folder.parent / layout.SWEEP for run in copies if run.folder != folder}:
        if sweep.exists():
            (results / sweep.relative_to(folder)).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(sweep, results / sweep.relative_to(folder))


def _run(steps: Steps, working: Path, output: Path) -> None:
    places = {"$RESULTS": output / "results", "$OUTPUT": output}

    def placed(word: str) -> str:
        variable, _, rest = word.partition("/")
        return str(places[variable] / rest) if variable in places else word

    runs = [[*words, "--no-report"] if words[0] == "run" else words for words in steps.runs]
    commands = [list(map(placed, words)) for words in (*runs, *steps.outputs)]
    done = subprocess.run(
        [sys.executable, "-P", "-c", _DRIVER, json.dumps(commands)],
        cwd=working,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        env=os.environ | {"PWD": str(working), "PYTHONIOENCODING": "utf-8"},
        check=False,
    )
    if done.returncode:
        last_line = done.stderr.strip().rpartition("\n")[2].removeprefix("factorcount: ")
        cause = last_line.rpartition("holds another run's results: ")[2]
        raise RehearsalError(cause.partition(". Choose another --out")[0].rstrip("."))


def _faults(run: Run, copy: Run, place: Path, working: Path) -> Iterator[str]:
    for label, files in copy.record.files.items():
        for path in (Path(os.path.normpath(working / name)) for name in files):
            if not path.is_relative_to(place):
                yield f"{label} reads {path}, which is on this machine alone"
    yield from check.differences(as_csv(run.summary), as_csv(copy.summary), _ROUNDING)
