"""Which run a folder belongs to. A run may add to another, and replaces one only when told to."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager, nullcontext, suppress
from itertools import count
from pathlib import Path

from filelock import FileLock, Timeout

from factorcount.errors import InputError
from factorcount.writing import UNFINISHED, OwnFiles, remove, undone_on
from factorcount_experiments.config.record import CellKey, RunRecord
from factorcount_experiments.designs.cell import describe
from factorcount_experiments.store import layout, sweeps
from factorcount_experiments.store.files import discard
from factorcount_experiments.store.folder import read_record

RUNS = Path("results", "runs")


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Hold the folder's lock, which the system frees if the process dies.

    A sweep's one lock stands for all of its runs, as each would take an open file.
    """
    with suppress(InputError):
        if folder.name in sweeps.read_points(folder.parent):
            folder = folder.parent
    lock = FileLock(folder / ".lock", blocking=False)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(
            f"Another run is writing to {folder}. Wait for it, or choose another --out."
        ) from None
    try:
        yield
    finally:
        lock.release()


@contextmanager
def held(folder: Path) -> Iterator[None]:
    """Lock a folder. Bad input that shows only in mid-run leaves finished results as they were."""
    folder.mkdir(parents=True, exist_ok=True)
    is_finished = (folder / layout.SUMMARY).exists()
    with locked(folder), undone_on(InputError, folder) if is_finished else nullcontext():
        yield


def numbered_folders(name: str) -> Iterator[Path]:
    """Where results go without --out: results/runs/NAME-1, NAME-2 and so on."""
    return (RUNS / f"{name.replace('/', '-')}-{number}" for number in count(1))


def check(folder: Path, new: RunRecord, overwrite: bool) -> str | None:
    """Refuse a folder that holds other results, or with `overwrite` return what would be lost."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file, not a folder.")
    # Files that are not ours may be anyone's, so even --overwrite leaves them alone.
    if not (folder / layout.RECORD).exists():
        names = (*layout.TABLES, *layout.REPORT, layout.PACKED, layout.RAW, layout.SWEEP)
        for name in filter(lambda name: (folder / name).exists(), names):
            raise InputError(
                f"{folder} has no {layout.RECORD} but it has a {name}, which a run would replace. "
                "Choose another --out, or move it."
            )
        return None
    reasons = list(_losses(read_record(folder), new))
    for name in _tables_written(new):
        if (folder / name).exists() and not layout.has_our_columns(folder / name):
            raise InputError(f"{folder / name} is not our table, and this run has one. Move it.")
    return refuse(folder, reasons[0], overwrite) if reasons else None


def refuse(folder: Path, reason: str, overwrite: bool) -> str:
    if not overwrite:
        raise InputError(
            f"{folder} holds another run's results: {reason}. Choose another --out, or pass "
            "--overwrite to replace them."
        )
    return reason


def clear(folder: Path, keeping: Collection[CellKey] = ()) -> None:
    """Remove what we wrote of a run, apart from its record and the chunks of these cells."""
    record = read_record(folder)
    if record.settings.timings and not keeping:
        remove(folder / layout.TIMINGS)
    for name in layout.TABLES:
        if name != layout.TIMINGS and layout.has_our_columns(folder / name):
            discard(folder / name)
    OwnFiles(folder).remove_all()
    for key in record.cells:
        for path in [] if key in keeping else layout.chunk_paths(folder, key):
            remove(path, within=folder)


def release(folder: Path) -> None:
    """Remove all that we wrote of the run or the sweep in a folder, if it holds one."""
    points = sweeps.read_points(folder)
    for name in points:
        release(folder / name)
    if points:
        discard(folder / layout.SUMMARY)
        OwnFiles(folder).remove_all()
        remove(folder / layout.SWEEP)
    elif (folder / layout.RECORD).exists():
        clear(folder)
        remove(folder / ".lock")
        remove(folder / layout.RECORD, within=folder.parent)


def remove_unfinished(folder: Path) -> None:
    """The chunks that a killed run was writing. The folder must be locked."""
    for path in folder.glob(f"{layout.RAW}/*/.*.parquet.*{UNFINISHED}"):
        path.unlink()


def _tables_written(record: RunRecord) -> Iterator[str]:
    yield from (layout.SUMMARY, layout.COUNTS, layout.NOTES)
    if record.settings.timings:
        yield layout.TIMINGS
    if record.settings.report == "leaderboard":
        yield layout.PAIRS


def _losses(old: RunRecord, new: RunRecord) -> Iterator[str]:
    """What the settings alone say would be lost. Changed code is judged by what it gives."""
    for name in ("seed", "demean", "max_factors", "question"):
        before, after = getattr(old.settings, name), getattr(new.settings, name)
        if before != after:
            yield f"its {name} is {before}, not {after}"
    if old.settings.draws != new.settings.draws:
        yield f"its draws are {old.settings.draws}"
    if (old.settings.mcse or 0) < (new.settings.mcse or 0):
        yield "it has replications that a run with this mcse would stop short of"
    if old.settings.replications > new.settings.replications:
        yield f"it has more replications ({old.settings.replications})"
    for key, cell in old.cells.items():
        if key not in new.cells:
            yield f"it has a cell that this run lacks ({describe(*key)})"
        elif new.cells[key].design != cell.design:
            yield f"the design of {key[0]} with {key[1]} innovations has changed"
    for name, estimator in old.estimators.items():
        if name not in new.estimators:
            yield f"it has an estimator that this run lacks ({name})"
        elif estimator.stated not in (None, new.estimators[name].stated):
            yield f"the code or options of {name} have changed"
