"""Which figures a table holds: the user's keys and metrics, checked against the results."""

import logging
from collections.abc import Iterable, Iterator, Mapping, Sequence
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from factorcount.errors import InputError, unknown
from factorcount.spectrum import Floats
from factorcount_experiments.analysis.scores import Sample
from factorcount_experiments.analysis.study import ELEMENT, FAMILY, Study
from factorcount_experiments.config.checks import canonical, listed
from factorcount_experiments.fingerprint import digest
from factorcount_experiments.scoring.metrics import (
    LEVELS,
    SUCCESS_RATE,
    chosen_count,
    level_of_quantile,
    measure_of,
    with_element,
)
from factorcount_experiments.scoring.outputs import PValue
from factorcount_experiments.scoring.statistics import size_adjusted_power
from factorcount_experiments.store import sweeps

_RESAMPLES = 400


def is_power(metric: str) -> bool:
    return metric.rpartition(".")[2] in {f"power_{ending}" for ending in LEVELS}


def rejection_rate(metric: str) -> str:
    """The stored metric that a power is the size-adjusted form of."""
    return metric.replace(".power_", ".reject_")


def power_rows(study: Study, metric: str, null: Mapping[str, Any]) -> pd.DataFrame:
    """Rows like `study.rows`. Each is set against the row whose keys differ only by `null`."""
    level = LEVELS[metric.rpartition("_")[2]]
    rows = study.metric(rejection_rate(metric))
    others = [key for key in (*study.keys, "estimator") if key not in null]

    def sample_and_stream(row: pd.Series) -> tuple[Sample | None, object]:
        run, key = study.run_of(SimpleNamespace(**row))
        run.require_replications()
        output = PValue(with_element(metric, row.get(ELEMENT, "")).rpartition(".")[0])
        return run.samples(key)[row["estimator"]].get(output), run.stream(key)

    is_null = (rows[list(null)] == pd.Series(null, dtype=object)).all(axis=1)
    nulls = {tuple(row[others]): row for _, row in rows[is_null].iterrows()}
    values = []
    resampled = []
    for _, row in rows.iterrows():
        if tuple(row[others]) not in nulls:
            wanted = {**row[others], **null}
            where = ", ".join(f"{key}={value}" for key, value in wanted.items())
            raise InputError(f"There is no null to take a critical value from at {where}.")
        alternative, stream = sample_and_stream(row)
        under_null, null_stream = sample_and_stream(nulls[tuple(row[others])])
        if alternative is None or under_null is None:
            values.append(np.nan)
            resampled.append(np.full(_RESAMPLES, np.nan))
            continue
        values.append(size_adjusted_power(alternative.values, under_null.values, level))
        pairs = zip(
            _resamples(alternative, stream), _resamples(under_null, null_stream), strict=True
        )
        powers = [
            size_adjusted_power(a, b, level) if len(a) and len(b) else np.nan for a, b in pairs
        ]
        resampled.append(np.array(powers))
    # The error is bootstrapped, so that it holds the critical value's own.
    errors = [pd.Series(draws).std() for draws in resampled]
    by_row = pd.Series(resampled, rows.index, dtype=object)
    return rows.assign(metric=metric, value=values, mcse=errors, resampled=by_row)


def _resamples(sample: Sample, stream: object) -> Iterator[Floats]:
    """A Poisson bootstrap. A replication is drawn equally often in every cell of its stream."""
    rng = np.random.default_rng(int(digest(str(stream)), 16))
    times = rng.poisson(size=(sample.replications.max() + 1, _RESAMPLES))[sample.replications]
    return (np.repeat(sample.values, counts) for counts in times.T)


# When swept, these only say again what N, T or the estimator say.
_RESTATING = ("cells", "ratio", "estimators", "extra_estimators")

_log = logging.getLogger(__name__)


def full_keys(study: Study, names: Iterable[str]) -> list[str]:
    """A key may go by its last word, as rho for model.rho, if no other key ends so."""
    known = [*study.keys, FAMILY, "estimator", *study.options, "metric"]
    keys = []
    for name in names:
        matches = [name] if name in known else [key for key in known if key.endswith(f".{name}")]
        if len(matches) != 1:
            raise unknown("key", name, known)
        keys += matches
    return keys


def figures_of(study: Study, metrics: Sequence[str], null: Mapping[str, Any]) -> pd.DataFrame:
    """The rows of these metrics. Size-adjusted power is worked out here."""
    stored = list(study.rows["metric"].unique())
    if "hit_rate" in stored:
        stored += [SUCCESS_RATE, "rmse", *(m for m in metrics if chosen_count(m) is not None)]
    stored += [m for m in metrics if level_of_quantile(m) is not None and len(study.metric(m))]
    powers = [name.replace(".reject_", ".power_") for name in stored if ".reject_" in name]
    if null and not any(map(is_power, metrics)):
        raise InputError(f"A null is for size-adjusted power: ask for one of {powers}.")
    parts = []
    for metric in metrics:
        if metric not in stored + powers:
            raise unknown("metric", metric, stored + powers)
        if metric in stored:
            parts.append(study.metric(metric))
            if parts[-1].empty:
                raise InputError(f"{metric} needs each replication's truth, and none is stored.")
            unmeasured = len(study.runs) - parts[-1]["run"].nunique()
            if unmeasured and metric in study.own_metrics:
                _log.warning(
                    "%s is lacking in %d of the %d runs, which were added or extended since. Work "
                    "it out again, with `measure` or `report --metric`.",
                    metric,
                    unmeasured,
                    len(study.runs),
                )
        elif null:
            parts.append(power_rows(study, metric, _stored_values(study, null)))
        else:
            raise InputError(
                f"{metric} takes its critical value from a null. Name it, as in --null model.mu=0."
            )
    return pd.concat(parts, ignore_index=True)


def chosen(figures: pd.DataFrame, study: Study, where: Mapping[str, Any]) -> pd.DataFrame:
    """The figures whose keys have these values. Estimators come in the order given."""
    conditions = zip(full_keys(study, where), where.values(), strict=True)
    for key, values in sorted(conditions, key=lambda condition: condition[0] == "estimator"):
        columns = ["estimator", "stem"] if key == "estimator" else [key]
        present = [value for column in columns for value in figures[column]]
        wanted = [_stored_value(key, value, present) for value in listed(values)]
        parts = [figures[(figures[columns] == value).any(axis=1)] for value in wanted]
        figures = pd.concat(parts) if key == "estimator" else pd.concat(parts).sort_index()
        figures = figures[~figures.index.duplicated()]
    return figures


def order_of(study: Study, where: Mapping[str, Any]) -> dict[Any, list[Any]]:
    """The study's order of each key's values, or that of `where`."""
    order = dict(study.order)
    for key, values in zip(full_keys(study, where), where.values(), strict=True):
        order[key] = [sweeps.shown(canonical(value)) for value in listed(values)]
        if key in ("N", "T") and len(order[key]) > 1:
            order.pop(("N", "T"), None)
    return order


def best(figures: pd.DataFrame, study: Study, keys: Sequence[str]) -> pd.Series:
    """Whether each figure is the best of those with its `keys`, or within two errors of that.

    The error is that of the paired difference. `behind` has the study's rows behind each figure.
    """
    is_best = pd.Series(False, figures.index)
    for _, rivals in figures.dropna(subset="value").groupby(list(keys), sort=False):
        measure = measure_of(rivals["metric"].iloc[0])
        all_fail = measure.is_share and measure.better != "lower" and not rivals["value"].any()
        if measure.better is None or all_fail:
            continue
        behind = rivals["behind"]
        if measure.better == "nearer":
            losses = (rivals["value"] - [np.mean(study.aims(rows)) for rows in behind]).abs()
        else:
            losses = study.losses(rivals)
        leader = behind[losses.astype(float).idxmin()]
        for index, rows in behind.items():
            lead, error = (0.0, 0.0) if rows is leader else study.lead(leader, rows)
            is_best[index] = lead <= 2 * np.nan_to_num(error)
    return is_best


def each_by_itself(figures: pd.DataFrame) -> pd.Series:
    """The column `behind`, for figures that are no means."""
    rows = np.empty(len(figures), dtype=object)
    for place in range(len(figures)):
        rows[place] = figures.iloc[place : place + 1]
    return pd.Series(rows, figures.index)


def varying(figures: pd.DataFrame, keys: Sequence[str]) -> list[str]:
    """Those of `keys` that tell the figures apart."""
    varied = [key for key in keys if figures[key].nunique() > 1]
    needed = [key for key in varied if key not in _RESTATING]
    is_enough = not figures.duplicated([*needed, "estimator", "metric"]).any()
    return needed if is_enough else varied


def moving_with(figures: pd.DataFrame, key: str, others: Sequence[str]) -> bool:
    """Whether the other keys fix this one's value."""
    return bool(others) and figures.groupby(list(others))[key].nunique().max() == 1


def means(
    figures: pd.DataFrame,
    study: Study,
    kept: Sequence[str],
    names: pd.Series,
    points: pd.DataFrame,
    apart: Sequence[str],
) -> pd.DataFrame:
    """One figure for each combination of the keys `kept`. A mean over a missing value is missing.

    `names` are the estimators' names as the table shows them. A mean should be over all those
    `points` that have its values of the keys `apart`, and `averaged` says how many it is over.
    """
    counted = ["answered", "failures", "undefined"]
    lines = []
    for place, members in figures.assign(estimator=names).groupby(list(kept), sort=False):
        group = figures.loc[members.index]
        value, error = study.combination(group, [1 / len(group)] * len(group))
        alike = sum((points[list(apart)] == group[list(apart)].iloc[0]).all(axis=1))
        lines.append((*place, value, error, *group[counted].sum(), len(group), alike, group))
    columns = [*kept, "value", "mcse", *counted, "averaged", "points", "behind"]
    table = pd.DataFrame(lines, columns=columns, dtype=object)
    if len(short := table[table["averaged"] < table["points"]]):
        _log.warning(
            "%d of the %d means are over fewer than all %d points, so they are not alike. Choose "
            "points that all have, with --where.",
            len(short),
            len(table),
            short["points"].max(),
        )
    return table


def _stored_values(study: Study, values: Mapping[str, Any]) -> dict[str, Any]:
    pairs = zip(full_keys(study, values), values.values(), strict=True)
    return {key: _stored_value(key, value, study.rows[key]) for key, value in pairs}


def _stored_value(key: str, value: Any, present: Iterable[Any]) -> Any:
    """The stored value that `value` means, whether it is given as a number or as text."""
    by_text = {str(stored): stored for stored in present}
    text = str(sweeps.shown(canonical(value)))
    if text not in by_text:
        raise unknown(f"value of {key}:", text, by_text)
    return by_text[text]
