"""Which run a folder belongs to. A run may add to another, and replaces one only when told to."""

import logging
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from filelock import FileLock, Timeout

from factorcount.errors import InputError
from factorcount_experiments.designs.cell import describe
from factorcount_experiments.questions import DEFAULT
from factorcount_experiments.store import layout
from factorcount_experiments.store.files import UNFINISHED
from factorcount_experiments.store.layout import Record

RUNS = Path("results", "runs")

_log = logging.getLogger(__name__)


class FolderBusyError(InputError):
    """Another process is writing to the folder."""


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Hold the folder's lock, which the system frees if the process dies."""
    lock = FileLock(folder / ".lock", blocking=False)
    try:
        lock.acquire()
    except Timeout:
        raise FolderBusyError(
            f"Another run is writing to {folder}. Wait for it, or choose another --out."
        ) from None
    try:
        yield
    finally:
        lock.release()


def numbered_folders(name: str) -> Iterator[Path]:
    """Where results go without --out: results/runs/NAME-1, NAME-2 and so on."""
    return (RUNS / f"{name.replace('/', '-')}-{number}" for number in count(1))


def default_folder(name: str, record: Record) -> Path:
    """The first numbered folder that is new, or that this run resumes or extends."""
    return next(
        folder
        for folder in numbered_folders(name)
        if not objection(folder, record) and not any(folder.glob(f"*/{layout.RECORD}"))
    )


def objection(folder: Path, new: Record) -> str | None:
    """What would be lost by running `new` in this folder, if anything."""
    if not (folder / layout.RECORD).exists():
        names = (*layout.DERIVED, layout.RAW, layout.TIMINGS, layout.SWEEP)
        return next((f"it has a {name}" for name in names if (folder / name).exists()), None)
    try:
        return next(_losses(layout.read_record(folder), new), None)
    except InputError as error:
        return str(error).rstrip(".")
    except (KeyError, TypeError):
        return f"its {layout.RECORD} does not describe a simulation"


def resumes(folder: Path, new: Record) -> bool:
    """Whether the folder holds a run that `new` repeats or extends."""
    return (folder / layout.RECORD).exists() and not objection(folder, new)


def check(folder: Path, new: Record, overwrite: bool) -> str | None:
    """Refuse a folder that holds other results, or with `overwrite` return the objection."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file, not a folder.")
    reason = objection(folder, new)
    if reason and not (folder / layout.RECORD).exists():
        # These files may be anyone's, so even --overwrite leaves them alone.
        raise InputError(
            f"{folder} has no {layout.RECORD} but {reason}, which a run would replace. "
            "Choose another --out, or move it."
        )
    if reason and not overwrite:
        raise InputError(
            f"{folder} holds another run's results: {reason}. Choose another --out, or pass "
            "--overwrite to replace them."
        )
    return reason


def claim(folder: Path, new: Record, overwrite: bool) -> bool:
    """Make a locked folder the new run's, and say whether it was another's."""
    if reason := check(folder, new, overwrite):
        _log.warning("Replacing the results in %s: %s.", folder, reason)
        kept = {layout.cell_folder(folder, layout.cell_key(cell)) for cell in new["cells"]}
        for path in [*(folder / name for name in layout.DERIVED), *folder.glob(f"{layout.RAW}/*")]:
            if path.is_dir() and path not in kept:
                shutil.rmtree(path)
            elif path not in kept:
                path.unlink(missing_ok=True)
    for path in folder.glob(f"{layout.RAW}/*/.*{UNFINISHED}"):
        path.unlink()
    layout.write_record(folder, new, complete=False)
    return reason is not None


def _losses(old: Record, new: Record) -> Iterator[str]:
    for name in ("seed", "demean", "max_factors"):
        if old["config"][name] != new["config"][name]:
            yield f"its {name} is {old['config'][name]}, not {new['config'][name]}"
    if (draws := old["config"].get("draws", "separate")) != new["config"]["draws"]:
        yield f"its draws are {draws}"
    if (question := old["config"].get("question", DEFAULT.name)) != new["config"]["question"]:
        yield f"it counts {question}"
    if (old["config"].get("mcse") or 0) < (new["config"]["mcse"] or 0):
        yield "it has replications that a run with this mcse would stop short of"
    if old["config"]["replications"] > new["config"]["replications"]:
        yield f"it has more replications ({old['config']['replications']})"
    cells = {layout.cell_key(cell): cell for cell in new["cells"]}
    for cell in old["cells"]:
        key = layout.cell_key(cell)
        if key not in cells:
            yield f"it has a cell that this run lacks ({describe(*key)})"
        elif cells[key]["design"] != cell["design"]:
            yield f"the design of {key[0]} with {key[1]} innovations has changed"
        elif cells[key]["draws"] != cell["draws"]:
            yield f"the code that draws {key[0]}, NumPy or SciPy has changed"
    for name, estimator in old["estimators"].items():
        if name not in new["estimators"]:
            yield f"it has an estimator that this run lacks ({name})"
        elif new["estimators"][name]["code"] != estimator["code"]:
            yield f"the code or options of {name} have changed"
