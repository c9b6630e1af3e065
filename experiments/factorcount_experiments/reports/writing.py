"""Writing documents and tables into a results folder."""

from collections.abc import Sequence
from pathlib import Path

from factorcount.presentation.document import Block, Table
from factorcount.presentation.latex import latex
from factorcount.presentation.render import TITLE, html, markdown
from factorcount_experiments.store.files import write_atomic


def write_document(folder: Path, blocks: Sequence[Block]) -> None:
    """README.md and report.html. If somebody else's README is there, report.md instead."""
    readme = folder / "README.md"
    ours = not readme.exists() or readme.read_bytes().startswith(f"# {TITLE}".encode())
    write_atomic(readme if ours else folder / "report.md", markdown(blocks))
    write_atomic(folder / "report.html", html(blocks, lambda path: (folder / path).read_bytes()))


def write_table(stem: Path, table: Table) -> None:
    """STEM.md, and STEM.tex for \\input, which needs no package."""
    write_atomic(stem.with_name(f"{stem.name}.md"), markdown([table]))
    write_atomic(stem.with_name(f"{stem.name}.tex"), latex(table))
