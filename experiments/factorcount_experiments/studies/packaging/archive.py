"""`package`: the archive, with its README and its script."""

import logging
import os
import platform
import re
import shlex
from collections.abc import Iterator
from pathlib import Path

from factorcount.errors import InputError
from factorcount.presentation.document import (
    Block,
    Bullets,
    Code,
    Heading,
    Listing,
    Paragraph,
    Table,
    Text,
)
from factorcount.presentation.render import markdown
from factorcount.writing import write_atomic
from factorcount_experiments.analysis.study import Study
from factorcount_experiments.store import history, layout
from factorcount_experiments.studies.packaging import software
from factorcount_experiments.studies.packaging.steps import Steps, steps_of

_CODE = (".py", ".r", ".yaml", ".yml", ".md")
_SCRIPT = """#!/bin/sh
# Makes every result, table and figure again. For a shorter run: REPLICATIONS=20 ./run.sh
set -eu
cd "$(dirname "$0")"
if [ ! -x .venv/bin/factorcount ]; then
    "${{PYTHON:-python3}}" -m venv .venv
    .venv/bin/python -m pip install --quiet --requirement requirements.txt {wheel}
fi
PATH="$PWD/.venv/bin:$PATH"
OUTPUT="$PWD/output${{REPLICATIONS:+-$REPLICATIONS}}"
RESULTS="$OUTPUT/results"
mkdir -p {working}
cd {working}

{commands}
echo "The tables and figures are in $OUTPUT."
"""

_log = logging.getLogger(__name__)


def package(
    folder: str | Path, out: str | Path = "replication.zip", *, license: str = ""
) -> list[str]:
    """Write a replication package of a run, a sweep or a paper, with its tables and figures.

    It holds the code and the data files that the study read, this project's wheel, every package's
    version, and a script that makes everything again. A few replications are computed first, to
    check that the code still gives the stored numbers.

    Parameters
    ----------
    folder : path
    out : path
        It ends in .zip, and unpacks to one folder of the same name.
    license : str
        That of your own code, such as "MIT".

    Returns
    -------
    list of str
        The files in the package.

    Examples
    --------
    >>> from factorcount_experiments import run
    >>> _ = run(N=20, T=30, replications=5, out="mine", progress=False)
    >>> package("mine")[:3]
    ['README.md', 'run.sh', 'requirements.txt']
    """
    out = Path(out)
    if out.suffix.lower() != ".zip":
        raise InputError(f"{out} must end in .zip.")
    Study.open(folder)  # for its message, in the user's own spelling of the folder
    folder = Path(folder).resolve()
    study = Study.open(folder)
    steps = steps_of(folder, study)
    root = _root(steps)
    working = (Path("code") / steps.base.relative_to(root)).as_posix()
    own = {
        f"code/{file.relative_to(root).as_posix()}": file.read_bytes()
        for file in sorted(steps.files)
    }
    own |= {f"{working}/{name}": text.encode() for name, text in steps.written.items()}
    for name in (name for name, data in own.items() if os.fsencode(root) in data):
        _log.warning("%s has a path of this machine in it. Make that a relative one.", name)

    wheel, contents = software.wheel()
    versions, private = software.requirements(steps.files)
    for name in private:
        _log.warning("%s did not come from a public index. Add its wheel to the package.", name)
    commands = [_line(words, is_a_run=True) for words in steps.runs] + list(
        map(_line, steps.outputs)
    )
    script = _SCRIPT.format(wheel=wheel, working=shlex.quote(working), commands="\n".join(commands))
    files = {"run.sh": script.encode(), "requirements.txt": "\n".join([*versions, ""]).encode()}
    files |= {wheel: contents, **own}
    stored = {name: folder / name for name in (layout.SUMMARY, layout.AGREEMENT)}
    made = {name: path for name, (path, _) in steps.made.items()}
    files |= {
        f"expected/{name}": path.read_bytes()
        for name, path in (stored | made).items()
        if path.is_file()
    }
    readme = markdown(list(_readme(folder, study, steps, list(files), license)))
    files = {"README.md": readme.encode()} | files
    write_atomic(out, software.zipped({f"{out.stem}/{name}": data for name, data in files.items()}))
    return list(files)


def _root(steps: Steps) -> Path:
    """The folder that holds the working one, and all the files."""
    if missing := [file for file in steps.files if not file.is_file()]:
        raise InputError(f"The study needs {missing[0]}, which is not there.")
    root = Path(os.path.commonpath([steps.base, *(file.parent for file in steps.files)]))
    if root != steps.base and (Path.home().is_relative_to(root) or len(root.parts) < 3):
        far = next(file for file in steps.files if not file.is_relative_to(steps.base))
        raise InputError(
            f"{far} lies far outside the study's folder. Move it there, and run again."
        )
    return root


def _line(words: list[str], is_a_run: bool = False) -> str:
    quoted = [
        re.sub(
            r"^'(\$(?:RESULTS|OUTPUT))(.*)'$",
            lambda m: f'"{m[1]}"' + (m[2] and shlex.quote(m[2])),
            shlex.quote(word),
        )
        for word in words
    ]
    if is_a_run:
        key = "replications" if words[0] == "run" else "--replications"
        quoted.append(f"${{REPLICATIONS:+{key}=$REPLICATIONS}}")
        quoted.append("|| [ $? = 1 ]  # 1: some replications failed, which the results count")
    return " ".join(["factorcount", *quoted])


def _readme(
    folder: Path, study: Study, steps: Steps, files: list[str], license: str
) -> Iterator[Block]:
    yield Heading("Replication package", 1)
    yield Paragraph("This makes every result, table and figure of a Monte Carlo study again:")
    yield Listing(
        "./run.sh                   # everything, into output/\n"
        "REPLICATIONS=20 ./run.sh   # a shorter run, into output-20/"
    )
    yield Paragraph(
        "expected/ has the authors' own results. Another processor may change their last digits."
    )

    yield Heading("Data availability")
    data = [name for name in files if name.startswith("code/") and not name.lower().endswith(_CODE)]
    yield Paragraph("The data are simulated, by the code in this package.")
    if data:
        yield Paragraph(
            "The code also reads these files, which are included. "
            "Their sources are for the authors to state."
        )
        yield Bullets(list(map(Code, data)))

    yield Heading("Computational requirements")
    yield Bullets(list(_requirements(folder, study, steps)))

    yield Heading("Tables and figures")
    lines: list[list[Text]] = [
        [name, Code(_line(words))] for name, (_, words) in steps.made.items()
    ]
    lines += [["results/", Code(_line(words))] for words in steps.runs]
    yield Table(["File in output/", "Command"], lines, text_columns=2)

    yield Heading("Contents")
    yield Bullets(list(map(Code, files)))
    yield Heading("Licence")
    if not license:
        _log.warning("The package states no licence for your own code. Give one with --license.")
    ours = "factorcount is under the MIT licence, apart from the OECD's data, as its wheel says."
    yield Paragraph(f"The licence of the authors' code: {license or 'not yet stated'}. {ours}")


def _requirements(folder: Path, study: Study, steps: Steps) -> Iterator[str]:
    versions = study.runs[0].record.versions
    yield (
        f"Python {platform.python_version()}. run.sh installs the wheel of factorcount, and every "
        "other package at its version in requirements.txt."
    )
    yield "The results were made with " + ", ".join(f"{k} {v}" for k, v in versions.items()) + "."
    if "R" in versions:
        packages = ", ".join(software.r_packages(steps.files)) or "none"
        yield f"R {versions['R']} must be installed, with these packages: {packages}."
    seeds = ", ".join(map(str, sorted({run.settings.seed for run in study.runs})))
    yield (
        f"The seed is {seeds}. It is set by seed= in run.sh, or is 0 without that. Each "
        "replication has a stream of its own, so the results do not depend on the number of cores."
    )
    timings = [history.timing(run.record) for run in study.runs]
    if all(timings):
        jobs = "all cores" if timings[0]["jobs"] == -1 else f"jobs={timings[0]['jobs']}"
        yield f"Hardware: {timings[0]['machine']}."
        yield f"Run time: about {sum(own['seconds'] for own in timings):,.1f} seconds, with {jobs}."
    else:
        _log.warning("The study was not run on this machine, so its hardware and time are unknown.")
        yield "Hardware and run time: not recorded."
    size = sum(file.stat().st_size for file in folder.rglob("*") if file.is_file())
    yield f"Storage: {size / 1e6:,.1f} MB for the results, and under 1 GB for the Python packages."
