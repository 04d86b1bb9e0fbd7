"""The table that a notebook shows for a result."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape

MAX_ROWS = 60
STANDARD_ERRORS = "± is one standard error."


def html_table(
    title: str,
    headings: Sequence[object],
    rows: Iterable[Sequence[object]],
    notes: Iterable[str] = (),
) -> str:
    """A table between its title and its notes. Every part is text, and never read as markup.

    A cell is a string, a number, an `Estimate` or ``None``. A long table loses its middle rows.
    """
    shown, notes = list(rows), list(notes)
    if (count := len(shown)) > MAX_ROWS:
        shown[MAX_ROWS // 2 : -MAX_ROWS // 2] = [["…"] * len(shown[0])]
        notes.insert(0, f"{MAX_ROWS} of {count} rows are shown.")
    head = f"<thead>{_row('th', headings)}</thead>" if headings else ""
    body = "".join(_row("td", row) for row in shown)
    foot = "".join(f"<div><small>{escape(note)}</small></div>" for note in notes)
    # Without these classes, MathJax would typeset a name that has dollar signs.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(title)}</b></p>'
        f"<table>{head}<tbody>{body}</tbody></table>{foot}</div>"
    )


def _row(tag: str, cells: Sequence[object]) -> str:
    texts = (escape(_text(cell)) for cell in cells)
    return (
        "<tr>" + "".join(f'<{tag} style="text-align:left">{it}</{tag}>' for it in texts) + "</tr>"
    )


def _text(cell: object) -> str:
    if cell is None:
        return ""
    if isinstance(cell, float):
        return f"{cell:.0f}" if 1e3 <= abs(cell) < 1e12 else f"{cell:.4g}"
    return str(cell)
