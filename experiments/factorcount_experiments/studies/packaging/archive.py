"""`package`: the archive, with its README."""

import logging
import os
import platform
from collections.abc import Iterable, Iterator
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
from factorcount.writing import refuse_to_replace, write_atomic
from factorcount_experiments.analysis.study import Study
from factorcount_experiments.store import history
from factorcount_experiments.studies.packaging import check, script, software
from factorcount_experiments.studies.packaging.choice import Choice
from factorcount_experiments.studies.packaging.steps import Steps, absolute, steps_of

_CODE = (".py", ".r", ".yaml", ".yml", ".md")

_log = logging.getLogger(__name__)


def package(
    folder: str | Path,
    out: str | Path = "replication.zip",
    *,
    license: str = "",
    include: str | Path | Iterable[str | Path] = (),
) -> list[str]:
    """Write a replication package of a run, a sweep or a paper, with its tables and figures.

    It holds the code and the data files that the study read, this project's wheel, every package's
    version, and a script that makes everything again. It is written only once it has given the
    stored numbers, and its tables and figures, apart from the study's folder.

    Parameters
    ----------
    folder : path
    out : path
        It ends in .zip, and unpacks to one folder of the same name.
    license : str
        That of your own code, such as "MIT".
    include : path or list of paths
        Further files or folders. None that is hidden, or outside the study's folder, goes in unless
        it is named here.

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
    included = [include] if isinstance(include, str | Path) else list(include)
    steps = steps_of(folder, study)
    refuse_to_replace(out, [*included, *steps.files])
    steps.named.discard(absolute(out))
    choice = Choice(folder, steps, included)
    code, made = choice.shown_to_work()
    for name, (path, _) in steps.made.items():
        if path.is_file() and path.read_bytes() != made[name]:
            _log.warning(
                "%s is not what the results give now: it is older, or was edited. The package "
                "expects the new one. Make yours again.",
                os.path.relpath(path),
            )
    wheel, contents = software.wheel()
    versions, private = software.requirements(code)
    for name in private:
        _log.warning("%s did not come from a public index. Add its wheel to the package.", name)
    has_failures = any(run.tables.has_failures for run in study.runs)
    files = {
        "run.sh": script.text(steps, wheel, choice.working, has_failures).encode(),
        "requirements.txt": "\n".join([*versions, ""]).encode(),
        "check.py": Path(check.__file__).read_bytes(),
        wheel: contents,
    }
    files |= code | {f"expected/{name}": data for name, data in made.items()}
    readme = markdown(list(_readme(folder, study, steps, files, license)))
    files = {"README.md": readme.encode()} | files
    write_atomic(out, software.zipped({f"{out.stem}/{name}": data for name, data in files.items()}))
    return list(files)


def _readme(
    folder: Path, study: Study, steps: Steps, files: dict[str, bytes], license: str
) -> Iterator[Block]:
    yield Heading("Replication package", 1)
    yield Paragraph("This makes every result, table and figure of a Monte Carlo study again:")
    yield Listing(
        "./run.sh                   # everything, into output/\n"
        "REPLICATIONS=20 ./run.sh   # a shorter run, into output-20/"
    )
    yield Paragraph(
        "expected/ has the authors' own results. Another processor may change their last digits. "
        f"A full run fails if a value differs by over {check.LEEWAY} of its Monte Carlo error."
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
    yield Bullets(list(_requirements(folder, study, files)))

    yield Heading("Tables and figures")
    lines: list[list[Text]] = [
        [name, Code(script.line(words))] for name, (_, words) in steps.made.items()
    ]
    lines += [["results/", Code(script.line(words))] for words in steps.runs]
    yield Table(["File in output/", "Command"], lines, text_columns=2)

    yield Heading("Contents")
    yield Bullets(list(map(Code, files)))
    yield Heading("Licence")
    if not license:
        _log.warning("The package states no licence for your own code. Give one with --license.")
    ours = "factorcount is under the MIT licence, apart from the OECD's data, as its wheel says."
    yield Paragraph(f"The licence of the authors' code: {license or 'not yet stated'}. {ours}")


def _requirements(folder: Path, study: Study, files: dict[str, bytes]) -> Iterator[str]:
    versions = study.runs[0].record.versions
    yield (
        f"Python {platform.python_version()}. run.sh installs the wheel of factorcount, and every "
        "other package at its version in requirements.txt."
    )
    yield "The results were made with " + ", ".join(f"{k} {v}" for k, v in versions.items()) + "."
    if "R" in versions:
        packages = ", ".join(software.r_packages(files)) or "none"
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
        seconds = sum(timing["seconds"] for timing in timings)
        yield f"Run time: about {seconds:,.1f} seconds, with {jobs}."
    else:
        _log.warning("The study was not run on this machine, so its hardware and time are unknown.")
        yield "Hardware and run time: not recorded."
    size = sum(file.stat().st_size for file in folder.rglob("*") if file.is_file())
    yield f"Storage: {size / 1e6:,.1f} MB for the results, and under 1 GB for the Python packages."
