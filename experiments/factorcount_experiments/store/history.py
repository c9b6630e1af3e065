"""What no result depends on: commands, time, hardware, and the state of the files about a run."""

import inspect
import json
import os
import platform
from collections import defaultdict
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd
import psutil

from factorcount.writing import write_atomic
from factorcount_experiments.config.plan import Plan
from factorcount_experiments.config.record import RunRecord, recordable
from factorcount_experiments.fingerprint import digest
from factorcount_experiments.simulation.tally import OK
from factorcount_experiments.simulation.task import Answers, Task
from factorcount_experiments.store import layout
from factorcount_experiments.store.layout import COLUMNS, TIMINGS
from factorcount_experiments.store.tables import as_csv, read_table
from factorcount_experiments.user.data_files import Stamps, stamp


class Timings:
    """Mean milliseconds per panel, over the replications that were last computed."""

    def __init__(self) -> None:
        self._totals: defaultdict[tuple, list[float]] = defaultdict(lambda: [0.0, 0])

    def add(self, task: Task, answers: Answers) -> None:
        for name, outcome in answers.outcomes.items():
            if any(row.status == OK for row in outcome.rows):
                total = self._totals[*task.cell.key, name]
                total[0] += outcome.seconds
                total[1] += len(task.replications)

    def write(self, folder: Path, plan: Plan) -> None:
        rows = {
            row[:-1]: row[-1]
            for row in read_table(folder / TIMINGS).itertuples(index=False, name=None)
        }
        rows |= {key: float(f"{1e3 * s / n:.3g}") for key, (s, n) in self._totals.items()}
        keys = [(*cell.key, name) for cell in plan.cells for name in sorted(plan.code)]
        table = [(*key, rows[key]) for key in keys if key in rows]
        # Not in the list of our files, which would then differ between reruns too.
        write_atomic(folder / TIMINGS, as_csv(pd.DataFrame(table, columns=COLUMNS[TIMINGS])))


OUTPUTS = ".outputs.json"


def note_output(folder: Path, function: Callable[..., Any], arguments: Mapping[str, Any]) -> None:
    """Keep the call that made a table or a figure from these results, by the file that it wrote."""
    parameters = inspect.signature(function).parameters
    given = {}
    for name, value in arguments.items():
        if isinstance(value, pd.DataFrame):
            given[name] = {"csv": value.to_csv(index=False)}
        elif name in parameters and repr(value) not in (
            repr(parameters[name].default),
            "[]",
            "{}",
            "''",
        ):
            given[name] = value
    call = {"command": function.__name__} | json.loads(json.dumps(given, default=recordable))
    key = str(call.get("out") or [call["command"], call.get("metric"), call.get("output")])
    with suppress(OSError):  # the results may be somebody else's, and read-only
        write_atomic(folder / OUTPUTS, json.dumps(_outputs(folder) | {key: call}, indent=1) + "\n")


def outputs(folder: Path) -> list[dict[str, Any]]:
    return list(_outputs(folder).values())


def note_time(record: RunRecord, seconds: float, cost: float, whole_cost: float) -> None:
    """Of work that cost so much of the whole. It is kept in the user's cache, as it varies."""
    if cost < timing(record).get("share", 0) * whole_cost:
        return  # a larger part of it has been timed
    about = {
        "seconds": seconds * whole_cost / cost,
        "share": cost / whole_cost,
        "machine": f"{_processor()}, {psutil.cpu_count()} cores, "
        f"{psutil.virtual_memory().total / 2**30:.0f} GiB of memory, {platform.system()}",
        "jobs": record.settings.jobs,
        "backend": record.settings.backend.get("kind"),
    }
    with suppress(OSError, RuntimeError):
        write_atomic(_timing_path(record), json.dumps(about), durable=False)


def timing(record: RunRecord) -> dict[str, Any]:
    try:
        return json.loads(_timing_path(record).read_bytes())
    except (OSError, ValueError, RuntimeError):
        return {}


def note_stamps(folder: Path, stamps: Mapping[str, str] | None) -> None:
    """Those of the data files, as the folder's record now stands. They name this machine's files,
    so they too are kept in the user's cache.
    """
    about = {"record": stamp(folder / layout.RECORD), "files": stamps}
    with suppress(OSError, RuntimeError):
        write_atomic(_cached(str(folder.resolve())), json.dumps(about), durable=False)


def stamps(folder: Path) -> Stamps | None:
    """None if they are not known, as for results that were made elsewhere."""
    with suppress(OSError, ValueError, KeyError, TypeError, RuntimeError):
        about = json.loads(_cached(str(folder.resolve())).read_bytes())
        if about["record"] == stamp(folder / layout.RECORD):
            return about["files"]
    return None


def _outputs(folder: Path) -> dict[str, dict[str, Any]]:
    try:
        return dict(json.loads((folder / OUTPUTS).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def _timing_path(record: RunRecord) -> Path:
    key = [
        [cell.draws for cell in record.cells.values()],
        record.code,
        record.settings.replications,
    ]
    return _cached(key)


def _cached(key: Any) -> Path:
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    return cache / "factorcount" / f"{digest(key)}.json"


def _processor() -> str:
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        return next(line.partition(": ")[2] for line in lines if line.startswith("model name"))
    return platform.processor() or platform.machine()
