"""Simulation designs, the runner, stored results, reports and the command line."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from factorcount_experiments.comparison import compare
    from factorcount_experiments.reports.build import report
    from factorcount_experiments.runner import run
    from factorcount_experiments.store.results import Results, regenerate

__all__ = ["Results", "compare", "regenerate", "report", "run"]

_HOMES = {
    "Results": "store.results",
    "compare": "comparison",
    "regenerate": "store.results",
    "report": "reports.build",
    "run": "runner",
}


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `factorcount --help` does not wait for NumPy.
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
