"""Simulation designs, the runner, stored results, reports and the command line."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from factorcount_experiments.analysis.agreement import agreement
    from factorcount_experiments.analysis.own_metrics import measure
    from factorcount_experiments.analysis.results import Results
    from factorcount_experiments.comparison import compare, versus
    from factorcount_experiments.regeneration import regenerate
    from factorcount_experiments.reports.build import report
    from factorcount_experiments.reports.plots.request import plot
    from factorcount_experiments.reports.tables.request import table
    from factorcount_experiments.runner import run
    from factorcount_experiments.studies.challenging import challenge
    from factorcount_experiments.studies.packaging.archive import package
    from factorcount_experiments.studies.reproduction import reproduce
    from factorcount_experiments.studies.trials.running import Trial, trial
    from factorcount_experiments.sweeping import sweep

__all__ = [
    "Results",
    "Trial",
    "agreement",
    "challenge",
    "compare",
    "measure",
    "package",
    "plot",
    "regenerate",
    "report",
    "reproduce",
    "run",
    "sweep",
    "table",
    "trial",
    "versus",
]

_HOMES = {
    "Results": "analysis.results",
    "Trial": "studies.trials.running",
    "agreement": "analysis.agreement",
    "challenge": "studies.challenging",
    "compare": "comparison",
    "measure": "analysis.own_metrics",
    "package": "studies.packaging.archive",
    "plot": "reports.plots.request",
    "regenerate": "regeneration",
    "report": "reports.build",
    "reproduce": "studies.reproduction",
    "run": "runner",
    "sweep": "sweeping",
    "table": "reports.tables.request",
    "trial": "studies.trials.running",
    "versus": "comparison",
}


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `factorcount --help` does not wait for NumPy.
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
