"""Which published numbers our results agree with."""

import logging
from collections.abc import Iterable, Sequence
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from factorcount.errors import InputError, unknown
from factorcount_experiments.analysis.leaning import leaning
from factorcount_experiments.analysis.published import ABOUT, PublishedNumbers, read_published
from factorcount_experiments.analysis.run import Run
from factorcount_experiments.analysis.study import OPTION, Study
from factorcount_experiments.config import overrides
from factorcount_experiments.config.checks import canonical, listed
from factorcount_experiments.config.paper import Paper, PaperReading
from factorcount_experiments.config.record import CELL
from factorcount_experiments.scoring.metrics import MEASURES, chosen_count, measure_of
from factorcount_experiments.scoring.statistics import cautious_share_error

STANDARD_ERRORS = 4
AGREES, DIFFERS, NOT_RUN = "agrees", "differs", "not run"

ENOUGH = 100  # replications; with fewer, and fewer than the paper's, nearly anything agrees

_OURS = ["value", "mcse", "answered", "failures", "undefined"]
_JUDGED = ["tolerance", "trivial", "too_short"]

_log = logging.getLogger(__name__)


def agreement(folder: str | Path, published: PublishedNumbers) -> pd.DataFrame:
    """Set published numbers beside the stored results of a run or a sweep.

    Two numbers agree if they are within four combined standard errors, plus the rounding.

    Parameters
    ----------
    folder : path
    published : path or DataFrame
        A row for each number: any keys of `table`, then ``metric`` and ``value``, whose digits give
        its rounding. ``replications``, ``sd``, ``table`` and ``note`` are optional.

    Returns
    -------
    DataFrame
        The keys, ``metric``, ``published``, our ``value`` and its ``mcse``, and ``agrees``. A row
        that no result matches has no value, does not agree, and has the ``status`` "not run".
        ``tolerance`` is the greatest gap that agrees. An agreement says little if its group leans
        to one side (``systematic``), if neither side varies (``trivial``), or if the run is
        ``too_short`` to tell.

    Examples
    --------
    >>> import pandas as pd
    >>> from factorcount_experiments import run
    >>> _ = run(N=60, T=60, estimators=["er"], replications=50, out="mine", progress=False)
    >>> theirs = pd.DataFrame({"N": [60, 99], "metric": "mean", "value": ["4.00", "4.00"]})
    >>> agreement("mine", theirs)["status"].tolist()
    ['agrees', 'not run']
    """
    study = Study.open(folder)
    both = matched(study, with_full_keys(study, read_published(published)))
    return for_users(_with_groups(both))


def of_paper(study: Study, paper: Paper, source: PublishedNumbers) -> pd.DataFrame:
    """The printed rows, compared under the paper's readings; and `as_written`, under none."""
    printed = with_full_keys(study, read_published(source))
    of_the_text = [reading for reading in paper.readings if not reading.inferred]
    as_written = matched(study, _read(study, printed, of_the_text))
    read = matched(study, _read(study, printed, paper.readings))
    keys = keys_of(printed)
    read = read.assign(
        **{key: printed[key] for key in keys},
        value_as_written=as_written["value"],
        agrees_as_written=as_written["agrees"],
    )
    short = [run.name for run in study.runs if run.settings.replications < _full_size(paper, run)]
    read["too_short"] |= read["run"].isin(short)
    of_readings = ["reading", "value_as_written", "agrees_as_written"]
    return _with_groups(
        read[[*keys, *ABOUT, *_OURS, "agrees", *_JUDGED, "score", "stream", *of_readings]]
    )


def _full_size(paper: Paper, run: Run) -> int:
    """The replications that the paper's folder gives this run, or 0 if that is not known."""
    for name, keys in paper.runs.items():
        experiment = keys.get("experiment")
        if name == run.name.partition("/")[0] or (experiment or "") == run.settings.experiment:
            is_known = paper.is_built_in or not experiment
            usual = overrides.usual(experiment)["replications"] if is_known else 0
            return int(keys.get("replications") or usual)
    return 0


def of_newcomers(
    study: Study, paper: Paper, both: pd.DataFrame, names: Sequence[str]
) -> pd.DataFrame:
    """Rows like those of `of_paper` for estimators that the paper lacks, in each of its cells."""
    keys = [key for key in keys_of(both) if key != "estimator" and not key.startswith(OPTION)]
    places = both.drop_duplicates([*keys, "table", "metric"])[[*keys, *ABOUT]]
    places = pd.concat([places.assign(published=np.nan, estimator=name) for name in names])
    places = places[["estimator", *keys, *ABOUT]].reset_index(drop=True)
    of_designs = [reading for reading in paper.readings if "estimator" not in reading.set]
    found = matched(study, _read(study, places, of_designs))
    found = found.assign(**{key: places[key] for key in keys}).dropna(subset="value")
    return found.assign(**{key: "" for key in keys_of(both) if key not in found})


def _with_groups(both: pd.DataFrame) -> pd.DataFrame:
    """`group` names the numbers that lean together, and is empty for the others."""
    keys = keys_of(both)
    of_estimator = [key for key in keys if key == "estimator" or key.startswith(OPTION)]
    others = [key for key in keys if key not in of_estimator]
    group = leaning(both, ["table", *of_estimator, "metric"], others)
    return both.assign(group=group, systematic=group != "")


def beside_ours(
    study: Study, source: PublishedNumbers, metrics: Sequence[str] | None
) -> pd.DataFrame:
    """Rows like `Study.rows`, with the published columns, and a row for each that was not run."""
    both = matched(study, with_full_keys(study, read_published(source)))
    keys = keys_of(both)
    _require_distinct(both, keys, "A cell has room for one: remove the other.")
    lines = []
    for metric in metrics or both["metric"].unique():
        ours = _figures(study, metric).to_dict("index")
        for row in both[both["metric"] == metric].to_dict("records"):
            theirs = {name: row[name] for name in ("published", "printed", "agrees")}
            if row["figure"] in ours:
                lines.append(ours.pop(row["figure"]) | theirs)
            else:
                lines.append(_not_run(study, {key: row[key] for key in keys}, metric) | theirs)
        lines += [
            unpublished | {"published": np.nan, "printed": "", "agrees": False}
            for unpublished in ours.values()
        ]
    figures = pd.DataFrame(lines, dtype=object)
    place = {name: k for k, name in enumerate(study.rows["estimator"].unique())}
    order = np.argsort(
        [place.get(name, len(place)) for name in figures["estimator"]], kind="stable"
    )
    return figures.iloc[order].reset_index(drop=True)


def _not_run(study: Study, keys: dict[str, str], metric: str) -> dict[str, Any]:
    """A row without a value. A key that the paper leaves out is as in the study's first row."""
    row = study.rows.iloc[0].to_dict() | dict.fromkeys(_OURS, 0)
    for key, text in keys.items():
        spellings = {plain(value): value for value in study.rows[key]}
        with suppress(ValueError):
            spellings.setdefault(plain(text), canonical(float(text)))
        row[key] = spellings.get(plain(text), text)
    row["stem"] = keys.get("estimator", row["stem"])
    return row | {"metric": metric, "value": np.nan, "mcse": np.nan}


def keys_of(published: pd.DataFrame) -> list[str]:
    """They stand before all that is worked out."""
    before = published.columns[: published.columns.get_loc("published")]
    return [name for name in before if name not in ABOUT]


def with_full_keys(study: Study, published: pd.DataFrame) -> pd.DataFrame:
    """With each key under the study's name for it. Other columns, such as `page`, are left out."""
    names = {}
    further = []
    for name in keys_of(published):
        if not _keys_named(study, name):
            # A paper may have other values of a key that we hold fixed.
            for key in study.settings:
                if name in (key.lower(), key.rpartition(".")[2].lower()):
                    study.add_key(key)
        if _keys_named(study, name) or get_close_matches(name, _spellings(study), cutoff=0.8):
            names[name] = _full_key(study, name)
        else:
            further.append(name)
    kept = published.drop(columns=further).rename(columns=names)
    if further:
        lack = f"The results have no key {' or '.join(further)} to tell them apart."
        _require_distinct(kept, [*names.values(), "table"], lack)
        _log.warning("No key of the results is named %s, so it is left out.", " or ".join(further))
    return kept


def _require_distinct(published: pd.DataFrame, keys: list[str], advice: str) -> None:
    places = published[[*keys, "metric"]].map(plain)
    for _, place in places[places.duplicated()].iterrows():
        which = ", ".join(f"{key}={value}" for key, value in place.items() if value)
        raise InputError(f"The published numbers have two rows for {which}. {advice}")


def matched(study: Study, published: pd.DataFrame) -> pd.DataFrame:
    """The published rows, with ours beside each, and whether the two agree."""
    keys = keys_of(published)
    by_row: dict[Any, dict[str, Any]] = {}
    for metric, rows in published.groupby("metric", sort=False):
        ours = _figures(study, str(metric)).reset_index(names="figure").to_dict("records")
        given = (
            (rows[keys] != "").apply(tuple, axis=1)
            if keys
            else pd.Series([()] * len(rows), rows.index)
        )
        for pattern in given.unique():
            named = [key for key, is_given in zip(keys, pattern, strict=True) if is_given]
            by_place = _by_place(ours, named, study)
            for index in given.index[given.map(pattern.__eq__)]:
                place = tuple(plain(rows.at[index, key]) for key in named)
                if figures := by_place.get(place):
                    by_row[index] = _the_one(figures, study, keys)
    beside = pd.DataFrame.from_dict(by_row, orient="index").reindex(
        published.index, columns=[*_OURS, "figure"]
    )
    both = published.join(beside.astype(float))
    places = {index: study.run_of(SimpleNamespace(**row)) for index, row in by_row.items()}
    both["run"] = pd.Series({index: run.name for index, (run, _) in places.items()}, dtype=object)
    both["stream"] = pd.Series(
        {index: str(run.stream(key)) for index, (run, key) in places.items()}, dtype=object
    )
    return _judged(both, _error_of_gap(both, _is_of_counts(both, by_row, study)))


def _judged(both: pd.DataFrame, error: pd.Series) -> pd.DataFrame:
    gap = both["value"] - both["published"]
    # The last term only keeps a gap of exactly the rounding from failing in binary arithmetic.
    beyond_rounding = (gap.abs() - both["rounding"] - 1e-12).clip(lower=0)
    # One gross difference must not make its whole group lean, so a score has a limit.
    score = (beyond_rounding / error).mask(beyond_rounding == 0, 0).clip(upper=STANDARD_ERRORS)
    drawn = both["answered"] + both["failures"] + both["undefined"]
    return both.assign(
        agrees=beyond_rounding <= STANDARD_ERRORS * error,
        tolerance=STANDARD_ERRORS * error + both["rounding"],
        trivial=(both["mcse"] == 0) & (beyond_rounding == 0) & ~(both["sd"] > 0),
        too_short=drawn < both["their_replications"].clip(upper=ENOUGH),
        score=np.sign(gap) * score,
    )


def for_users(both: pd.DataFrame) -> pd.DataFrame:
    """As agreement.csv has it."""
    about = [name for name in ("table", "note") if (both[name] != "").any()]
    status = np.select([both["agrees"], both["value"].notna()], [AGREES, DIFFERS], NOT_RUN)
    columns = [*keys_of(both), "metric", "published", "value", "mcse", "agrees"]
    table = both[columns].assign(status=status, replications=both["answered"].astype("Int64"))
    for key in keys_of(both):
        with suppress(ValueError):
            table[key] = pd.to_numeric(table[key].map(plain))
    of_readings = [
        name for name in ("reading", "value_as_written", "agrees_as_written") if name in both
    ]
    return table.join(both[["systematic", *_JUDGED, *of_readings, *about]])


def plain(value: Any) -> str:
    """One spelling for a key's value, whether it came as text or as a number."""
    text = str(value).strip()
    try:
        return f"{float(text.replace(',', '.')):.12g}"
    except ValueError:
        return text.lower() if text.lower() in ("true", "false") else text


def _known_keys(study: Study) -> list[str]:
    return [*study.keys, "estimator", *study.options]


def _spellings(study: Study) -> list[str]:
    """A column that is nearly one of these is taken for a slip of the pen."""
    return [key.rpartition(".")[2].lower() for key in _known_keys(study)] + ["replications"]


def _keys_named(study: Study, name: str) -> list[str]:
    known = _known_keys(study)
    exact = [key for key in known if key.lower() == name.lower()]
    return exact or [key for key in known if key.lower().endswith(f".{name.lower()}")]


def _full_key(study: Study, name: str) -> str:
    if len(matches := _keys_named(study, name)) != 1:
        others = ["replications", "sd", "table", "note"]
        raise unknown("key of the published numbers:", name, [*_known_keys(study), *others])
    return matches[0]


def _figures(study: Study, metric: str) -> pd.DataFrame:
    rows = study.metric(metric)
    stored = list(study.rows["metric"].unique())
    output, _, measure = metric.rpartition(".")
    outputs = {"", *(name.rpartition(".")[0] for name in stored)}
    is_known = (measure in MEASURES and output in outputs) or chosen_count(metric) is not None
    if rows.empty and not is_known:
        raise unknown("metric of the published numbers:", metric, stored)
    return rows


def _by_place(
    figures: Iterable[dict[str, Any]], keys: Sequence[str], study: Study
) -> dict[tuple[str, ...], list[dict[str, Any]]]:
    """Beside one of its options, an estimator goes by its name without their values."""
    has_option = bool(set(keys) & set(study.options))
    columns = ["stem" if key == "estimator" and has_option else key for key in keys]
    by_place: dict[tuple[str, ...], list[dict[str, Any]]] = {}
    for figure in figures:
        by_place.setdefault(tuple(plain(figure[name]) for name in columns), []).append(figure)
    return by_place


def _the_one(figures: list[dict[str, Any]], study: Study, columns: list[str]) -> dict[str, Any]:
    if len(figures) > 1:
        keys = (*CELL, *study.options, "estimator", *study.keys)
        key = next(key for key in keys if len({str(figure[key]) for figure in figures}) > 1)
        remedy = f"Its {key} is empty: fill that in" if key in columns else f"Add a column {key}"
        raise InputError(f"A published number fits several results. {remedy} to say which.")
    return figures[0]


def _is_of_counts(both: pd.DataFrame, by_row: dict[Any, dict[str, Any]], study: Study) -> pd.Series:
    counting = set(study.metric("mean")["estimator"])
    of_a_criterion = [
        index in by_row and by_row[index]["estimator"] in counting for index in both.index
    ]
    return both["metric"].isin(["mean", "sd", "rmse"]) & np.array(of_a_criterion)


def _error_of_gap(both: pd.DataFrame, is_of_counts: pd.Series) -> pd.Series:
    """Where a paper gives no standard deviation, ours stands in. So do our replications."""
    n = both["answered"].where(both["answered"] > 0)
    their_n = both["their_replications"].fillna(n)
    ours = both["mcse"].fillna(0)
    is_a_mean = both["metric"].str.rpartition(".")[2].isin(["mean", "bias"])
    theirs = (both["sd"].where(is_a_mean) / their_n**0.5).fillna(ours * (n / their_n) ** 0.5)
    is_share = both["metric"].map(lambda metric: measure_of(metric).is_share).astype(bool)
    is_a_root = both["metric"] != "mean"

    def at_least(error: pd.Series, value: pd.Series, size: pd.Series) -> pd.Series:
        """What never happened in the replications might still have, so no error is zero."""
        rare = cautious_share_error(0, size)
        of_root = ((value**2 + STANDARD_ERRORS * rare) ** 0.5 - value) / STANDARD_ERRORS
        least = of_root.where(is_a_root, rare).where(is_of_counts, 0)
        return np.maximum(error, least).mask(is_share, cautious_share_error(value.clip(0, 1), size))

    return np.hypot(at_least(ours, both["value"], n), at_least(theirs, both["published"], their_n))


def _read(study: Study, printed: pd.DataFrame, readings: Sequence[PaperReading]) -> pd.DataFrame:
    """The rows under the keys of the results that they stand for, and what is inferred of each."""
    rows = printed.to_dict("records")
    as_printed = printed.to_dict("records")
    inferences: list[list[str]] = [[] for _ in rows]
    added: dict[str, str] = {}
    for reading in readings:
        where = {
            name if name in ABOUT else _full_key(study, name): set(map(plain, listed(values)))
            for name, values in reading.where.items()
        }
        changes = {_full_key(study, name): str(value) for name, value in reading.set.items()}
        added |= dict.fromkeys(changes.keys() - printed.columns, "")
        for row, original, inferred in zip(rows, as_printed, inferences, strict=True):
            if all(plain(original.get(key, "")) in values for key, values in where.items()):
                try:
                    row.update(
                        {
                            key: text.format_map(row | {"printed": original})
                            for key, text in changes.items()
                        }
                    )
                except (KeyError, ValueError, IndexError) as error:
                    raise InputError(f"A reading refers to {error}, which is no key.") from None
                inferred += filter(None, [reading.inferred])
    read = pd.DataFrame([added | row for row in rows])
    return read.assign(reading=["; ".join(inferred) for inferred in inferences])
