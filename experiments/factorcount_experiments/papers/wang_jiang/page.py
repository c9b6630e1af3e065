"""What Wang and Jiang's page has beyond any paper's: its figures, layout and OECD section."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from factorcount.presentation.document import (
    Block,
    Bullets,
    Heading,
    Inline,
    Link,
    Paragraph,
    Table,
)
from factorcount_experiments.analysis.study import Study
from factorcount_experiments.config.record import CELL
from factorcount_experiments.papers.wang_jiang import names, tables
from factorcount_experiments.papers.wang_jiang.figures import noise_figures
from factorcount_experiments.papers.wang_jiang.oecd import analysis
from factorcount_experiments.reports.grids import mean_text
from factorcount_experiments.reports.paper.page import gaps_text


def prepare(out: Path, data: str | Path | None) -> None:
    """The paper's Section 5, which simulates nothing."""
    analysis.run(Path(data) if data else analysis.SHIPPED, out / "oecd")


def sections(
    study: Study, both: pd.DataFrame, folder: Path, added: list[str]
) -> dict[str, list[Block]]:
    """On whichever of the paper's cells the runs hold. Writes the figures and tables too.

    The estimators that were `added` get a column each.
    """
    printed = both.astype({"N": int, "T": int})
    is_noise = printed["metric"] == "log10_mae"
    # The published numbers, under the names of the models and estimators that they are read as.
    noise = printed[is_noise].assign(model=printed["model"] + "_tabulated")
    counts = printed[~is_noise].replace(
        {"estimator": dict(zip(names.PC_STAR, names.PC_TABULATED, strict=True))}
    )
    cells = pd.concat([printed[is_noise], noise, counts])[CELL].drop_duplicates()
    rows = cells.merge(study.rows.query("answered > 0"), on=CELL)
    mark = " (partial run)" if any(run.partial for run in study.runs) else ""

    figures = list(noise_figures(rows, noise, folder, mark))
    further = [*_gaps(rows, noise, study), *_adaptive(rows)]
    if files := tables.write_paper_tables(rows, folder, mark, added):
        further += [Heading("Tables in the paper's layout"), Bullets(list(map(_links, files)))]
    if (folder / "oecd" / "README.md").exists():
        link = Link("The paper's Section 5, redone", "oecd/README.md")
        further += [Heading("OECD panels"), Paragraph(link)]
    return {
        "figures": [Heading("Figures"), *figures] if figures else [],
        "numbers": list(_numbers(rows, noise, counts, study, added)),
        "further": further,
    }


def _numbers(
    rows: pd.DataFrame, noise: pd.DataFrame, counts: pd.DataFrame, study: Study, added: list[str]
) -> Iterator[Block]:
    yield Paragraph("Bold marks a difference. A lone number has no published counterpart.")
    if noise["value"].notna().any():
        yield Heading("Noise variance: log10 mean absolute error", 3)
        if any(run.shares_draws for run in study.runs):
            yield Paragraph(
                "At each size and innovation the columns of Models 1 and 2, printed and tabulated, "
                "share their draws, so they are not independent checks. With Gaussian innovations "
                "the two models have the same eigenvalues, and differ only in median."
            )
        read = noise.replace({"estimator": {"kritchman_nadler": "kritchman_nadler_tabulated"}})
        columns = names.with_added(names.NOISE | names.KN_TABULATED, added)
        yield from tables.side_by_side(rows[rows["metric"] == "log10_mae"], read, columns, 4)
    if counts["value"].notna().any():
        yield Heading("Number of factors: mean count (the truth is 4)", 3)
        columns = names.with_added(names.PC | names.PC_TABULATED | names.PC_STAR, added)
        yield from tables.side_by_side(rows[rows["metric"] == "mean"], counts, columns, 2)


def _gaps(rows: pd.DataFrame, noise: pd.DataFrame, study: Study) -> Iterator[Block]:
    sentences = []
    converged = rows.query("metric == 'log10_mae'").merge(
        noise.query("estimator == 'kritchman_nadler'")[[*names.KEY, "published"]], on=names.KEY
    )
    if len(gaps := converged["value"] - converged["published"]):
        sentences.append(f"For kritchman_nadler, solved as printed, it is {gaps_text(gaps)}.")
    sentences += filter(None, [_hit_rates(rows, study).strip()])
    if sentences:
        yield from (Heading("The size of the differences"), Bullets(sentences))


def _hit_rates(rows: pd.DataFrame, study: Study) -> str:
    hits = rows[rows["metric"] == "hit_rate"]
    rates = [
        f"{name} {mean_text(study, its_rows)}"
        for name in ("pc_p1", "pc_star_p1_tabulated", "pc_star_p1")
        if len(its_rows := hits[hits["estimator"] == name])
    ]
    return f" Mean hit rates (s.e.): {', '.join(rates)}." if rates else ""


def _adaptive(rows: pd.DataFrame) -> Iterator[Block]:
    errors = rows[rows["metric"] == "mae"].pivot(index=CELL, columns="estimator", values="value")
    if {"adaptive", "corrected"} <= set(errors):
        ratios = (errors["adaptive"] / errors["corrected"]).dropna().groupby("model")
        lines = [
            [names.model_title(str(model)), *(f"{x:.3f}" for x in (r.min(), r.mean(), r.max()))]
            for model, r in ratios
        ]
        yield Heading("The adaptive estimator")
        yield Paragraph(
            "adaptive is ours, not the paper's. It is given the number of factors, but neither the "
            "spikes nor the bulk, while corrected is given both. It estimates the mean noise "
            "variance, which is divided by the bulk's true mean for scoring. In the tabulated "
            "models corrected is given weights that are slightly off, so the printed ones are the "
            "fair comparison."
        )
        caption = "MAE of adaptive over MAE of corrected, across cells"
        yield Table(["", "lowest", "mean", "highest"], lines, caption)


def _links(name: str) -> tuple[Inline, ...]:
    markdown = Link("Markdown", f"tables/{name}.md")
    latex = Link("LaTeX", f"tables/{name}.tex")
    return f"{name}: ", markdown, ", ", latex
