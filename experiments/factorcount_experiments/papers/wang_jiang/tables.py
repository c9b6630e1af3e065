"""Tables in the paper's layout."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd

from factorcount.presentation.document import Strong, Symbol, Table, Text
from factorcount_experiments.papers.wang_jiang import names
from factorcount_experiments.papers.wang_jiang.names import KEY
from factorcount_experiments.reports.tables.layout import number
from factorcount_experiments.reports.writing import write_table


def write_paper_tables(rows: pd.DataFrame, folder: Path, mark: str, added: list[str]) -> list[str]:
    """Our values alone, as Markdown and LaTeX. `mark` ends each caption. Returns their names."""
    tables = dict(_noise_tables(rows, mark, added)) | dict(_count_tables(rows, mark, added))
    stems = (write_table(folder, f"tables/{name}", table) for name, table in tables.items())
    return [stem.removeprefix("tables/") for stem in stems]


def side_by_side(
    rows: pd.DataFrame, compared: pd.DataFrame, columns: names.Columns, digits: int
) -> Iterator[Table]:
    """Ours / published for each model, in bold where they differ."""
    both = rows.merge(compared[[*KEY, "published", "agrees"]], on=KEY, how="left")
    for model, of_model in both.groupby("model"):
        if of_model["published"].notna().any():
            texts = [beside(row, digits) for _, row in of_model.iterrows()]
            caption = f"{names.model_title(str(model))}: ours / published"
            yield _laid_out(of_model, texts, columns, caption)


def beside(row: pd.Series, digits: int) -> Text:
    """Our `value` and the `published` one, in bold unless the row `agrees`."""
    ours = number(row["value"], digits)
    if pd.isna(row["published"]):
        return ours
    text = f"{ours} / {row['published']:.{digits}f}"
    return text if row["agrees"] else Strong(text)


def _noise_tables(rows: pd.DataFrame, mark: str, added: list[str]) -> Iterator[tuple[str, Table]]:
    errors = rows[(rows["metric"] == "log10_mae") & rows["estimator"].isin([*names.NOISE, *added])]
    for model, of_model in errors[errors["model"].str[5].isin(["1", "2"])].groupby("model"):
        caption = (
            f"log10 mean absolute error of the noise estimators in {names.model_title(str(model))} "
            f"({_size(of_model)}; Monte Carlo standard errors are at most "
            f"{of_model['mcse'].max():.3f}){mark}"
        )
        texts = [number(value, 4) for value in of_model["value"]]
        yield (
            f"noise_{model}",
            _laid_out(of_model, texts, names.with_added(names.NOISE, added), caption),
        )


def _count_tables(rows: pd.DataFrame, mark: str, added: list[str]) -> Iterator[tuple[str, Table]]:
    spreads = rows[rows["metric"] == "sd"][[*KEY, "value"]].rename(columns={"value": "sd"})
    means = rows[rows["metric"] == "mean"].merge(spreads, on=KEY)
    versions = {
        "": (names.PC_STAR, ""),
        "_tabulated": (names.PC_TABULATED, ", with PC* told the true number of spikes"),
    }
    for model, of_model in means[~means["model"].str[5].isin(["1", "2"])].groupby("model"):
        texts = [number(r.value, 2, r.sd if r.sd > 0 else None) for r in of_model.itertuples()]
        for suffix, (starred, told) in versions.items():
            if of_model["estimator"].isin(starred).any():
                caption = (
                    f"Mean count (standard deviation, if not zero) in "
                    f"{names.model_title(str(model))}{told} ({_size(of_model)}){mark}"
                )
                yield (
                    f"factors_{model}{suffix}",
                    _laid_out(
                        of_model, texts, names.with_added(names.PC | starred, added), caption
                    ),
                )


def _size(rows: pd.DataFrame) -> str:
    fewest = rows["answered"].min()
    most = rows["answered"].max()
    return f"{most:,} replications" if fewest == most else f"{fewest:,} to {most:,} replications"


def _laid_out(
    rows: pd.DataFrame, texts: Sequence[Text], columns: names.Columns, caption: str
) -> Table:
    present = [name for name in columns if name in set(rows["estimator"])]
    groups: dict[str, dict[tuple[int, int], dict[str, Text]]] = {}
    for title, row, text in zip(names.group_titles(rows), rows.itertuples(), texts, strict=True):
        groups.setdefault(title, {}).setdefault((row.N, row.T), {})[row.estimator] = text
    lines: list[list[Text] | str] = []
    for title, cells in groups.items():
        lines.append(title)
        for (N, T), by_name in cells.items():
            size = Symbol(f"{N}, {T}", f"N={N}, T={T}")
            lines.append([size, *(by_name.get(name, "") for name in present)])
    return Table([Symbol("N, T", "(N, T)"), *(columns[name] for name in present)], lines, caption)
