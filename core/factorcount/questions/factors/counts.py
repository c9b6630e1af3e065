"""Running the criteria for the number of factors on a prepared panel."""

from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from factorcount.api.counting import Options, Request
from factorcount.criteria import CRITERIA
from factorcount.criteria.auto import Diagnosis, diagnose
from factorcount.errors import NotApplicableError
from factorcount.preparation.pipeline import Prepared
from factorcount.record import Record
from factorcount.spectrum import Spectrum


@dataclass(frozen=True)
class StaticCounts:
    method: str
    cap: int
    counts: dict[str, int]
    not_applicable: dict[str, str]
    diagnosis: Diagnosis | None


def count_by_criteria(data: Prepared, asked: Request, record: Record) -> StaticCounts:
    cap = asked.cap(data)
    known: dict[str, int | str] = {}
    diagnosis = None
    if data.is_matrix:
        asked = _with_stand_in(asked, cap, data.spectrum, record)
        # `act` takes only the series' variances from the panel, and a root of the matrix has those.
        needy = [name for name in asked.names if "panel" in CRITERIA[name].parameters]
        known = {name: "It needs the panel itself." for name in needy if name != "act"}
    elif "auto" in asked.names:
        try:
            diagnosis = _diagnosis(data, asked)
            known["auto"] = int(diagnosis.n_factors)
        except NotApplicableError as error:
            known["auto"] = str(error)
    counts, failures = asked.run(known, spectrum=_spectrum(data), panel=data.X, max_factors=cap)
    return StaticCounts(asked.method, cap, counts, failures, diagnosis)


def criterion_curves(counted: StaticCounts, data: Prepared, options: Options) -> pd.DataFrame:
    """The value at 0..cap factors of each criterion that has one. Without noise none has."""
    curves = {}
    for name in counted.counts:
        curve = CRITERIA[name].curve
        if curve and data.exact_rank is None:
            curves[name] = curve(data.spectrum, counted.cap, **options.get(name, {}))
    return pd.DataFrame(curves, pd.RangeIndex(counted.cap + 1, name="factors"))


def _with_stand_in(asked: Request, cap: int, spectrum: Spectrum, record: Record) -> Request:
    if asked.method != "auto":
        return asked
    stand_in = "ed" if spectrum.size >= cap + 5 else "gr"
    record.steps.append(f"auto needs the panel, so the count is that of {stand_in}.")
    return replace(asked, method=stand_in, names=list(dict.fromkeys([*asked.names, stand_in])))


def _diagnosis(data: Prepared, asked: Request) -> Diagnosis:
    spectrum = _spectrum(data)
    given: dict[str, Any] = {"demeaned": spectrum.demeaned, "ordered": data.ordered}
    given |= asked.options.get("auto", {})
    if data.X is data.standardized:
        given["known"] = data.gram, spectrum.eigenvalues * spectrum.N / spectrum.tails[0]
    return diagnose(data.standardized, asked.max_factors, **given)


def _spectrum(data: Prepared) -> Spectrum:
    """The spectrum, in which what rounding left of a noiseless panel's zeros is zero."""
    if data.exact_rank is None:
        return data.spectrum
    l = data.spectrum.eigenvalues.copy()
    l[data.exact_rank :] = 0.0
    return replace(data.spectrum, eigenvalues=l)
