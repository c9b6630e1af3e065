"""Writing documents and tables into a results folder. A file of the user's keeps its name."""

from collections.abc import Sequence
from pathlib import Path

from factorcount.presentation.document import Block, Table
from factorcount.presentation.latex import latex
from factorcount.presentation.render import html, markdown
from factorcount_experiments.store.files import write_for_report


def write_document(folder: Path, blocks: Sequence[Block]) -> Path:
    """README.md and report.html, whose path is returned."""
    page = html(blocks, lambda path: (folder / path).read_bytes())
    stem = write_for_report(folder, "report", {"html": page})
    write_for_report(folder, "README", {"md": markdown(blocks)}, otherwise="report")
    return folder / f"{stem}.html"


def write_table(folder: Path, stem: str, table: Table) -> str:
    """STEM.md, and STEM.tex for \\input, which needs no package. Returns the stem that was free."""
    return write_for_report(folder, stem, {"md": markdown([table]), "tex": latex(table)})
