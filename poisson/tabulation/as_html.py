"""Tables as HTML for notebooks. A large one is cut, and says so."""

from __future__ import annotations

from collections.abc import Iterator
from html import escape

from poisson.notation.lines import break_inline
from poisson.tabulation.as_text import parameters_text
from poisson.tabulation.cells import Cell, Formula, cell_text, is_number
from poisson.tabulation.model import Column, Table

MOST_ROWS = 60
MOST_COLUMNS = 40
MOST_CHARACTERS = 1500
MOST_PIECES = 200
# Without these classes, MathJax would typeset whatever lies between two dollar signs.
_TEXT = '<span class="tex2jax_ignore mathjax_ignore">{}</span>'


def as_html(table: Table) -> str:
    title = ": ".join(filter(None, (table.name, table.title)))
    lines = [f"<p><strong>{_text(title)}</strong></p>"] if title else []
    lines += [f"<p>{_text(text)}</p>" for text in (parameters_text(table), *table.notes) if text]
    room, is_cut = MOST_ROWS, False
    for part in _parts(table):
        # A later part is shown whole or not at all, so that none looks complete when it is not.
        if len(part) <= room or room == MOST_ROWS:
            lines += _part(part, room, has_heading=part is not table)
        room -= len(part)
        is_cut |= room < 0 or len(part.columns) > MOST_COLUMNS
        if room < 0:
            break
    if is_cut:
        lines.append(
            f"<p><em>Only the beginning is shown. The table has {len(table):,} rows of {len(table.columns)} "
            "columns; print(), write() and to_pandas() give them all.</em></p>"
        )
    return "\n".join(["<div>", *lines, "</div>"])


def _parts(table: Table) -> Iterator[Table]:
    if table.layout is None:
        yield table
    else:
        for part in table.layout(table):
            yield from _parts(part)


def _part(table: Table, room: int, has_heading: bool) -> list[str]:
    columns, rows = table.columns[:MOST_COLUMNS], table.rows[:room]
    sides = [
        "right" if all(row[column.name] is None or is_number(row[column.name]) for row in rows) else "left"
        for column in columns
    ]

    def line(tag: str, cells: list[str]) -> str:
        tagged = (
            f'<{tag} style="text-align: {side}; padding: 0.3em 0.6em">{cell}</{tag}>'
            for side, cell in zip(sides, cells, strict=True)
        )
        return f"<tr>{''.join(tagged)}</tr>"

    return [
        *(f"<p>{_text(text)}</p>" for text in (table.title, *table.notes) if text and has_heading),
        '<table style="margin-left: 0">',
        f"<thead>{line('th', [_heading(column) for column in columns])}</thead>",
        "<tbody>",
        *(line("td", [_cell(row[column.name], column.float_format) for column in columns]) for row in rows),
        "</tbody>",
        "</table>",
    ]


def _heading(column: Column) -> str:
    return _math(column.latex) if column.latex else _text(column.name)


def _cell(cell: Cell, float_format: str) -> str:
    if isinstance(cell, Formula):
        return _math(cell.latex)
    text = cell_text(cell, float_format)
    if len(text) > MOST_CHARACTERS:
        return f"{_text(text[:MOST_CHARACTERS])} <em>… cut from {len(text):,} characters</em>"
    return text if is_number(cell) else _text(text)


def _text(text: str) -> str:
    return _TEXT.format(escape(text)) if "$" in text or "\\" in text else escape(text)


def _math(latex: str) -> str:
    """Term by term, since a browser breaks lines only between formulas."""
    shown, length = [], 0
    for index, (piece, _) in enumerate(break_inline(latex)):
        length += len(piece)
        if length > MOST_CHARACTERS or index == MOST_PIECES:
            shown.append(" <em>… the formula is cut</em>")
            break
        shown.append(rf"\({'{}' if index else ''}{escape(piece)}\)")
    return "<wbr>".join(shown)
