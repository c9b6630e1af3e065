"""What a report says about the run itself: how complete it is, what failed, how it was made."""

from collections.abc import Iterator, Mapping

from factorcount_experiments.designs.cell import describe
from factorcount.presentation.document import (
    Block,
    Bullets,
    Code,
    Heading,
    Paragraph,
    Strong,
    Text,
)
from factorcount_experiments.simulation.chunk import FAILED
from factorcount_experiments.store.layout import CELL
from factorcount_experiments.store.results import Results


def warnings(runs: Mapping[str, Results]) -> Iterator[Block]:
    """What a reader must know before any number."""
    for name, run in runs.items():
        which = f" {name}" if name else ""
        if run.partial:
            wanted = len(run.cells) * run.config["replications"]
            answered = run.summary.drop_duplicates([*CELL, "estimator"])["replications"].sum()
            done = (answered + run.tables.notes["replications"].sum()) // len(run.estimators)
            text = (
                f" {done:,} of {wanted:,} replications are stored, and the figures below rest on "
                "those alone. Run the same command again to finish."
            )
            yield Paragraph((Strong(f"Partial run{which}."), text), lead=True)
        if failures := run.tables.notes.query("status == @FAILED")["replications"].sum():
            text = f" {failures:,} estimates failed: see Failed and undefined estimates."
            yield Paragraph((Strong(f"Failures{which}."), text), lead=True)


def details(runs: Mapping[str, Results]) -> Iterator[Block]:
    if notes := [note for run in runs.values() for note in _notes(run)]:
        yield Heading("Failed and undefined estimates")
        yield Paragraph("The first of each kind. The run's notes.csv lists every cell.")
        yield Bullets(notes)
    yield Heading("How this was made")
    yield Bullets([_origin(name, run) for name, run in runs.items()])


def _notes(run: Results) -> Iterator[Text]:
    for (status, name), rows in run.tables.notes.groupby(["status", "estimator"]):
        first = rows.iloc[0]
        verb = "failed" if status == FAILED else "is undefined"
        text = (
            f" {verb} in {rows['replications'].sum():,} replications of {len(rows)} cells. In "
            f"{describe(*first[CELL])}: {first['message']}"
        )
        panel = (" The panel: ", Code(run.regeneration_code(first, "FOLDER")))
        yield (Code(name), text, *(panel if status == FAILED else ()))


def _origin(name: str, run: Results) -> str:
    versions = ", ".join(f"{package} {v}" for package, v in run.record["versions"].items())
    return (
        f"{name or 'This run'}: {len(run.cells)} cells of {run.config['replications']:,} "
        f"replications, seed {run.config['seed']}; {versions}. Its run.json has the whole config, "
        "and its summary.csv every value with its standard error."
    )
