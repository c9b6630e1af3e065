"""What the probes can see: the branches that they run, and the planted faults that they catch.

A fault is one changed operator, constant or call in the mathematics. One that the check misses is
tried on other seeds and sizes; if nothing changes there either, it is taken to change no result.
It needs a system with fork.
"""

import ast
import importlib
import os
import random
import signal
import sys
import warnings
from collections import defaultdict
from collections.abc import Iterator
from importlib.machinery import SourceFileLoader
from pathlib import Path
from time import perf_counter
from typing import Any

import pandas as pd
from joblib import Parallel, delayed

import factorcount
from tools.regression import probes, quantities

ROOT = Path(factorcount.__file__).parent
_FILES = (
    "criteria/**/*.py",
    "dynamic/**/*.py",
    "noise/*.py",
    "spectrum.py",
    "standardizing.py",
    "tracy_widom.py",
    "marchenko_pastur.py",
)
OTHER_SEEDS = (1, 2, 3)
_SECONDS = 60  # a fault that makes the check hang is caught too
_SWAPS: dict[type, type] = {
    ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult, ast.Pow: ast.Mult,
    ast.Lt: ast.Gt, ast.Gt: ast.Lt, ast.LtE: ast.Lt, ast.GtE: ast.Gt, ast.Eq: ast.NotEq,
}  # fmt: skip
_CALLS = {"min": "max", "minimum": "maximum", "argmin": "argmax", "mean": "sum", "any": "all"}
_CALLS |= {new: old for old, new in _CALLS.items()}


def sources() -> list[Path]:
    return sorted(file for pattern in _FILES for file in ROOT.glob(pattern))


def trace() -> tuple[list[str], int, dict[tuple[str, int], list[str]]]:
    """The branches that no probe takes, the number of all, and each line's probes by speed.

    Refusals of bad input are left out.
    """
    from coverage import Coverage  # a development dependency

    measure = Coverage(None, branch=True, include=list(map(str, sources())), config_file=False)
    seconds = {}
    measure.exclude(r"^\s*(raise\b|except \(TypeError, ValueError\)|allowed = )")
    measure.start()
    for name, probe in _reloaded().probes().items():
        measure.switch_context(name)
        start = perf_counter()
        probes.run(probe)
        seconds[name] = perf_counter() - start
    measure.stop()
    missed = []
    total = 0
    users = {}
    for file in sources():
        analysis = measure._analyze(str(file))
        total += analysis.numbers.n_branches
        place = file.relative_to(ROOT)
        missed += [
            f"{place}:{a}->{b}" for a, ends in analysis.missing_branch_arcs().items() for b in ends
        ]
        missed += [f"{place}:{line}" for line in sorted(analysis.missing)]
        for line, names in measure.get_data().contexts_by_lineno(str(file)).items():
            users[str(file), line] = sorted(filter(None, names), key=seconds.__getitem__)
    return missed, total, users


def _reloaded() -> Any:
    """The probes, on a fresh import of the library."""
    for name in [name for name in sys.modules if name.startswith("factorcount")]:
        del sys.modules[name]
    return importlib.import_module(probes.__name__)


def _faults(tree: ast.AST) -> Iterator[tuple[Any, str, Any]]:
    """Each node that can be changed, with the attribute and its new value."""
    waiting = [tree]
    while waiting:
        node = waiting.pop()
        if not isinstance(node, ast.Raise | ast.JoinedStr):  # messages are no results
            waiting += ast.iter_child_nodes(node)
        if isinstance(node, ast.BinOp | ast.AugAssign) and type(node.op) in _SWAPS:
            yield node, "op", _SWAPS[type(node.op)]()
        elif isinstance(node, ast.Compare) and type(node.ops[0]) in _SWAPS:
            yield node, "ops", [_SWAPS[type(node.ops[0])](), *node.ops[1:]]
        elif isinstance(node, ast.Constant) and type(node.value) in (int, float):
            value: Any = node.value
            yield node, "value", value + 1 if isinstance(value, int) or not value else value * 1.01
        elif isinstance(node, ast.Call) and getattr(node.func, "attr", None) in _CALLS:
            yield node.func, "attr", _CALLS[node.func.attr]  # type: ignore[attr-defined]
        elif isinstance(node, ast.Call) and getattr(node.func, "id", None) in ("min", "max"):
            yield node.func, "id", _CALLS[node.func.id]  # type: ignore[attr-defined]


def measure(count: int, seed: int, jobs: int = -1) -> tuple[list[str], int, pd.DataFrame]:
    """The missed branches, the number of all, and the fate of `count` faults picked at random."""
    missed, total, users = trace()
    every = [
        (str(f), k, fault[0].lineno)
        for f in sources()
        for k, fault in enumerate(_faults(ast.parse(f.read_text())))
    ]
    by_file: dict[str, list[str]] = defaultdict(list)
    for (file, _), names in users.items():
        by_file[file] += names
    right = Parallel(jobs)(delayed(_values)(own) for own in (0, *OTHER_SEEDS))
    calls = []
    for file, k, line in sorted(random.Random(seed).sample(every, count)):
        names = users.get((file, line)) or list(dict.fromkeys(by_file[file]))
        wanted = {
            own: {name: values[name] for name in names}
            for own, values in zip((0, *OTHER_SEEDS), right, strict=True)
        }
        calls.append(delayed(_fate)(file, k, wanted))
    return (
        missed,
        total,
        pd.DataFrame(Parallel(jobs)(calls), columns=["file", "line", "fault", "fate"]),
    )


def _values(seed: int) -> quantities.Values:
    return {name: probes.run(probe) for name, probe in probes.probes(seed).items()}


def _fate(file: str, k: int, right: dict[int, quantities.Values]) -> tuple[str, int, str, str]:
    tree = ast.parse(Path(file).read_text())
    node, attribute, value = list(_faults(tree))[k]
    before = ast.unparse(node)[:60]
    setattr(node, attribute, value)
    fault = f"{before} -> {ast.unparse(node)[:60]}"
    fate = "no effect"
    if _differs(file, tree, {0: right[0]}):
        fate = "caught"
    elif _differs(file, tree, {seed: right[seed] for seed in OTHER_SEEDS}):
        fate = "missed"
    return str(Path(file).relative_to(ROOT)), node.lineno, fault, fate


def _differs(file: str, tree: Any, right: dict[int, quantities.Values]) -> bool:
    """Whether any probe changes or fails with `tree` in place of `file`, in a child process."""
    if child := os.fork():
        return os.waitpid(child, 0)[1] != 0
    try:
        signal.alarm(_SECONDS * len(right))
        warnings.simplefilter("ignore")
        usual = SourceFileLoader.get_code

        def get_code(self: Any, name: str) -> Any:
            return compile(tree, file, "exec") if self.path == file else usual(self, name)

        SourceFileLoader.get_code = get_code  # type: ignore[method-assign,assignment]
        mutated = _reloaded()
        for seed, values in right.items():
            own = mutated.probes(seed)
            if any(
                quantities.difference(old, probes.run(own[name])) for name, old in values.items()
            ):
                break
        else:
            os._exit(0)
    finally:
        os._exit(1)
