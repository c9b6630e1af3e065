"""The report on Wang and Jiang's simulations: the verdict, every number, and the differences."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd

from factorcount.presentation.document import (
    Block,
    Bullets,
    Code,
    Heading,
    Inline,
    Link,
    Paragraph,
    Strong,
    Table,
    Text,
)
from factorcount_experiments.analysis.run import Run
from factorcount_experiments.analysis.study import Study
from factorcount_experiments.config.record import CELL
from factorcount_experiments.reports.grids import mean_text
from factorcount_experiments.reports.paper import agreement, names, tables
from factorcount_experiments.reports.paper.figures import noise_figures


def blocks(runs: Sequence[Run], folder: Path) -> Iterator[Block]:
    """The report on whichever of its cells the runs hold. Writes the figures and tables too."""
    rows = agreement.paper_rows(runs)
    if rows.empty:
        return
    noise = agreement.compare_noise(rows)
    counts = agreement.compare_counts(rows)
    mark = " (partial run)" if any(run.partial for run in runs) else ""
    verdict = list(_verdict(noise, counts)) if len(noise) + len(counts) else []
    figures = list(noise_figures(rows, noise, folder, mark))
    yield from (*verdict[:1], *figures[:1])
    for title, rest in (("Verdict", verdict[1:]), ("Figures", figures[1:])):
        if rest:
            yield from (Heading(title), *rest)
    if len(noise) + len(counts):
        yield Heading("Every number")
        yield Paragraph("Bold marks a difference. A lone number has no published counterpart.")
    if len(noise):
        yield Heading("Noise variance: log10 mean absolute error", 3)
        if any(run.shares_draws for run in runs):
            yield Paragraph(
                "At each size and innovation the columns of Models 1 and 2, printed and tabulated, "
                "share their draws, so they are not independent checks. With Gaussian innovations "
                "the two models have the same eigenvalues, and differ only in median."
            )
        yield from tables.side_by_side(rows[rows["metric"] == "log10_mae"], noise, names.NOISE, 4)
    if len(counts):
        yield Heading("Number of factors: mean count (the truth is 4)", 3)
        columns = names.PC | names.PC_TABULATED | names.PC_STAR
        yield from tables.side_by_side(rows[rows["metric"] == "mean"], counts, columns, 2)
    study = Study(runs)
    if differences := list(_differences(rows, noise, counts, study)):
        yield from (Heading("Known differences"), Bullets(differences))
    yield from _adaptive(rows)
    if files := tables.write_paper_tables(rows, folder, mark):
        yield from (Heading("Tables in the paper's layout"), Bullets(list(map(_links, files))))


def _verdict(noise: pd.DataFrame, counts: pd.DataFrame) -> Iterator[Block]:
    both = pd.concat([noise, counts])
    total = agreement.published_numbers()
    agree = int(both["agrees"].sum())
    scope = f"the {total}" if len(both) == total else f"the {len(both)} covered here (of {total})"
    fewest = both["replications"].min()
    rough = (
        f" With as few as {fewest} replications a cell, this is a weak test."
        if fewest < agreement.PUBLISHED_REPLICATIONS
        else ""
    )
    yield Paragraph(
        (
            Strong(f"{agree} of {scope} published numbers agree within Monte Carlo error."),
            f" The other {len(both) - agree} differ. This compares the designs that the tables "
            "match, which in two respects are not those of the text: see Known differences."
            + rough,
        ),
        lead=True,
    )
    low_c = noise["N"] < noise["T"]
    corrected = noise["estimator"] == "corrected"
    kn = noise["estimator"] == "kritchman_nadler"
    starred = counts["estimator"].isin(names.PC_TABULATED)
    groups = {
        "Models 3-5: PC": counts[~starred],
        "Models 3-5: PC*, as tabulated": counts[starred],
        "Models 1-2: mle, passemier, ulfarsson_solo, median": noise[~corrected & ~kn],
        "Models 1-2: corrected, c = 1.5": noise[corrected & ~low_c],
        "Models 1-2: corrected, c = 0.5 (a known difference)": noise[corrected & low_c],
        "Models 1-2: kritchman_nadler (a known difference)": noise[kn],
    }
    lines = [
        [title, f"{own['agrees'].sum()} of {len(own)}", _span(own["gap"])]
        for title, own in groups.items()
        if len(own)
    ]
    yield Table(["published numbers", "agree", "ours minus published"], lines)
    yield Paragraph(
        f"Two numbers agree if they are within {agreement.STANDARD_ERRORS} combined standard "
        "errors, the paper's and ours, plus its rounding. The source is R. Wang and D. Jiang, "
        "Determining the number of factors in a large-dimensional generalised factor model, "
        "arXiv 2203.14236."
    )


def _differences(
    rows: pd.DataFrame, noise: pd.DataFrame, counts: pd.DataFrame, study: Study
) -> Iterator[Text]:
    if len(noise):
        yield (
            Strong("The appendix does not use the printed bulk."),
            " With the text's values 2 and 1, the errors of passemier and kritchman_nadler tend to "
            "2; the appendix's tend to 14. It matches a bulk of 8 (N/2 - 4 times) and 1 (N/2 "
            "times), with the estimators told that each has half. We run both designs, and compare "
            "the second. This is our inference: we have not seen the authors' code.",
        )
    if len(own := noise.query("estimator == 'corrected' and N < T")):
        yield (
            Strong("corrected at c = 0.5."),
            f" Our log10 MAE minus the published one is {own['gap'].mean():+.3f} on average "
            f"({_span(own['gap'])}). Single cells can pass as agreeing, but the gap is "
            "systematic. We know no cause; a correction about 5% larger than the printed one would "
            "account for it.",
        )
    if len(own := noise.query("estimator == 'kritchman_nadler'")):
        yield (
            Strong("kritchman_nadler."),
            f" Ours minus published is {_span(own['gap'])}. We solve the printed equations to "
            "convergence. For c = 0.5 and N from 200 the published values are those of the "
            "iteration's usual starting value, s(M)/(1 - M/T); elsewhere they hold about a third "
            "of the correction.",
        )
    if len(counts):
        yield (
            Strong("The published PC* columns match a criterion that knows the answer."),
            " They agree when the correction sums over the true four spikes for every candidate "
            "count, as in ",
            Code("pc_star_p1_tabulated"),
            ". Users get ",
            Code("pc_star_p1"),
            f", which knows nothing of the truth.{_hit_rates(rows.assign(undefined=0), study)}",
        )


def _hit_rates(rows: pd.DataFrame, study: Study) -> str:
    hits = rows[rows["metric"] == "hit_rate"]
    rates = [
        f"{name} {mean_text(study, own)}"
        for name in ("pc_p1", "pc_star_p1_tabulated", "pc_star_p1")
        if len(own := hits[hits["estimator"] == name])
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


def _span(gaps: pd.Series) -> str:
    return f"{gaps.min():+z.4f} to {gaps.max():+z.4f}"
