"""A result as a fragment of HTML, which takes its look from the notebook around it."""

from collections.abc import Sequence
from html import escape

from factorcount.presentation.document import Table, Text
from factorcount.presentation.summary import Summary


def as_html(summary: Summary, warnings: Sequence[str]) -> str:
    tables = [table for table in (summary.components, *summary.tables, summary.counts) if table]
    return "".join(
        [
            '<div class="factorcount" style="max-width:62em">',
            f'<p style="font-size:1.4em;margin:0 0 .4em"><b>{_text(summary.headline)}</b></p>',
            f"<p>{_text(summary.lead)}</p>" if summary.lead else "",
            _table(Table([], summary.facts, text_columns=2)),
            _list("Warnings", warnings, "border-left:4px solid #d55e00;padding-left:.7em"),
            *map(_table, tables),
            *(_list(title, items) for title, items in summary.notes.items()),
            "</div>",
        ]
    )


def _table(table: Table) -> str:
    def row(cells: Sequence[Text], tag: str) -> str:
        sides = ("left" if j < table.text_columns else "right" for j in range(len(cells)))
        styles = (f"text-align:{side};padding:2px 10px;vertical-align:top" for side in sides)
        parts = zip(styles, map(str, cells), strict=True)
        return (
            "<tr>" + "".join(f'<{tag} style="{s}">{_text(c)}</{tag}>' for s, c in parts) + "</tr>"
        )

    top = f"<thead>{row(table.header, 'th')}</thead>" if table.header else ""
    body = "".join(row(cells, "td") for cells in table.rows)
    notes = "".join(f"<p>{_text(note)}</p>" for note in table.notes)
    return f'<table style="margin:1em 0 0">{top}<tbody>{body}</tbody></table>{notes}'


def _text(text: str) -> str:
    # A notebook would typeset what lies between two dollar signs of one text node.
    return escape(text).replace("$", "<span>$</span>")


def _list(title: str, items: Sequence[str], style: str = "") -> str:
    if not items:
        return ""
    entries = "".join(f"<li>{_text(item)}</li>" for item in items)
    return (
        f'<div style="margin-top:1em;{style}"><b>{title}</b>'
        f'<ul style="margin:.3em 0">{entries}</ul></div>'
    )
