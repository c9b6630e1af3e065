"""Sphinx's settings for `make docs`. The pages stay plain Markdown, and the README is the first."""

import re
from pathlib import Path
from typing import Any

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx

project = "factorcount"
root_doc = "README"
include_patterns = ["README.md", "CHANGELOG.md", "docs/*.md", "docs/*.rst", "results/**.md"]
exclude_patterns = ["results/runs"]
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
suppress_warnings = [
    "toc.not_included",  # the results are linked from the pages, and are not in the menu
    "ref.python",  # the N and T of an array's shape are taken for the attributes of that name
]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
default_role = "code"
autodoc_typehints = "none"
napoleon_custom_sections = [("Attributes", "params_style")]  # so that one line may name several
napoleon_use_rtype = False

html_theme = "furo"
html_title = project
html_show_copyright = False
html_copy_source = False
html_math_renderer = "mathml"


def add_contents(app: Sphinx, page: str, source: list[str]) -> None:
    """Make the site's menu from the README's lists of pages, so that there is one order."""
    if page != root_doc:
        return
    manual = source[0].partition("## Manual")[2]
    for title, body in re.findall(r"### (.+)\n([^#]+)", manual):
        pages = "\n".join(re.findall(r"\]\((docs/[\w-]+)\.\w+\)", body))
        source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {title}\n\n{pages}\n```\n"


def write_formula(writer: Any, node: nodes.Element) -> None:
    """As MathML, which browsers set by themselves, so that the site works offline."""
    display = "block" if isinstance(node, nodes.math_block) else "inline"
    writer.body.append(convert(node.astext(), display=display))
    raise nodes.SkipNode


def write_index(app: Sphinx, error: Exception | None) -> None:
    redirect = f'<meta http-equiv="refresh" content="0; url={root_doc}.html">\n'
    Path(app.outdir, "index.html").write_text(redirect)


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer("mathml", (write_formula, None), (write_formula, None))
    app.connect("source-read", add_contents)
    app.connect("build-finished", write_index)
