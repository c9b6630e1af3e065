"""The two checks of a replication package's run.sh. They need only Python itself.

python check.py software: is this Python's environment the package's own?
python check.py results FOLDER: are the results in FOLDER the expected ones?
"""

import csv
import sys
from collections.abc import Iterator
from importlib import metadata, util
from math import isclose
from pathlib import Path
from zipfile import ZipFile

LEEWAY = 0.1  # Monte Carlo standard errors, for another processor's arithmetic

_FIGURES = ("value", "mcse", "replications", "failures")


def differences(expected: str, made: str, leeway: float) -> Iterator[str]:
    """The rows of one summary.csv, given as text, that another lacks or has otherwise."""
    new_rows = _rows(made)
    for key, old in _rows(expected).items():
        new = new_rows.get(key)
        if new is None:
            yield f"{', '.join(key)}: it is missing"
        elif new["failures"] != old["failures"]:
            yield f"{', '.join(key)}: {new['failures']} failures, and not {old['failures']}"
        elif not _is_close(old, new, leeway):
            yield f"{', '.join(key)}: {new['value']}, and not {old['value']}"


def _rows(text: str) -> dict[tuple[str, ...], dict[str, str]]:
    rows = csv.DictReader(text.splitlines())
    return {tuple(row[name] for name in row if name not in _FIGURES): row for row in rows}


def _is_close(old: dict[str, str], new: dict[str, str], leeway: float) -> bool:
    if not (old["value"] and new["value"]):
        return old["value"] == new["value"]
    allowed = leeway * float(old["mcse"] or 0)
    return isclose(float(old["value"]), float(new["value"]), rel_tol=1e-9, abs_tol=allowed)


def _of_results(package: Path, results: Path) -> Iterator[str]:
    for expected in sorted((package / "expected").rglob("summary.csv")):
        made = results / expected.relative_to(package / "expected")
        old, new = (path.read_text(encoding="utf-8") for path in (expected, made))
        yield from differences(old, new, LEEWAY)


def _of_software(package: Path) -> Iterator[str]:
    for line in (package / "requirements.txt").read_text(encoding="utf-8").split():
        name, _, version = line.partition("==")
        if metadata.version(name) != version:
            yield f"{name} is not at version {version}"
    with ZipFile(next(package.glob("*.whl"))) as wheel:
        for name in (name for name in wheel.namelist() if name.endswith(".py")):
            top, _, rest = name.partition("/")
            spec = util.find_spec(top)
            if not spec or Path(str(spec.origin)).parent.joinpath(rest).read_bytes() != wheel.read(
                name
            ):
                yield f"{name} is not that of the wheel"


if __name__ == "__main__":
    here = Path(__file__).resolve().parent
    found = (
        _of_software(here) if sys.argv[1] == "software" else _of_results(here, Path(sys.argv[2]))
    )
    if faults := list(found):
        sys.exit("\n".join(["These are not as expected:", *faults]))
