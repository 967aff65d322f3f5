"""Tables for notebooks, as Markdown or HTML. A large one is cut, and says so."""

from __future__ import annotations

import re
from collections.abc import Iterator
from html import escape

from poisson.notation.escaping import with_mathematics
from poisson.notation.lines import break_inline
from poisson.tabulation.as_text import parameters_text
from poisson.tabulation.cells import Cell, Formula, cell_text, is_number
from poisson.tabulation.model import Table, plain_parts

MOST_ROWS = 60
MOST_COLUMNS = 40
MOST_CHARACTERS = 1500
MOST_PIECES = 200
# Without these classes, MathJax would typeset whatever lies between two dollar signs.
_TEXT = '<span class="tex2jax_ignore mathjax_ignore">{}</span>'
# In nbconvert, MathJax would break a formula that is wider than its empty cell, and stretch the column over
# the page. A flex box gives it no width to measure. VS Code skips a formula that follows an opening tag.
_FORMULA = '<span style="display:inline-flex;flex-wrap:wrap;align-items:baseline"><wbr/>{}</span>'
_MARKUP = re.compile(r"[\\`*_\[\]|~$<>&#]|^[-+=]|(?<=^[0-9])[.)](?= )")
_IN_A_CELL = {r"\|": r"\Vert ", "|": r"\vert ", "<": r"\lt ", ">": r"\gt ", r"\ ": r"\;", "\n": " "}


def as_html(table: Table) -> str:
    return "\n".join(["<div>", *_Html().blocks(table), "</div>"])


def as_markdown(table: Table) -> str:
    return "\n\n".join(_Markdown().blocks(table))


def show(table: Table, plain: str) -> None:
    """Offered both, a notebook would choose HTML, in which VS Code typesets nothing."""
    from IPython.display import display

    display({"text/plain": plain, "text/markdown": as_markdown(table)}, raw=True)


class _Html:
    strong = "<strong>{}</strong>"

    def blocks(self, table: Table) -> Iterator[str]:
        if title := ": ".join(filter(None, (table.name, table.title))):
            yield self.paragraph(self.strong.format(self.title(title.strip())))
        yield from (
            self.paragraph(self.text(text)) for text in (parameters_text(table), *table.notes) if text
        )
        room, is_cut = MOST_ROWS, False
        for part in plain_parts(table):
            # A later part is shown whole or not at all, so that none looks complete when it is not.
            if len(part) <= room or room == MOST_ROWS:
                if part is not table:
                    texts = (self.title(part.title), *map(self.text, part.notes))
                    yield from map(self.paragraph, filter(None, texts))
                yield self.part(part, room)
            room -= len(part)
            is_cut |= room < 0 or len(part.columns) > MOST_COLUMNS
            if room < 0:
                break
        if is_cut:
            yield self.paragraph(
                f"<em>Only the beginning is shown. The table has {len(table):,} rows of {len(table.columns)} "
                "columns; print(), write() and to_pandas() give them all.</em>"
            )

    def part(self, table: Table, room: int) -> str:
        columns, rows = table.columns[:MOST_COLUMNS], table.rows[:room]
        return self.grid(
            [
                all(row[column.name] is None or is_number(row[column.name]) for row in rows)
                for column in columns
            ],
            [self.formula(column.latex) if column.latex else self.text(column.name) for column in columns],
            [[self.cell(row[column.name], column.float_format) for column in columns] for row in rows],
        )

    def cell(self, cell: Cell, float_format: str) -> str:
        if isinstance(cell, Formula):
            return self.formula(cell.latex)
        text = cell_text(cell, float_format)
        if len(text) > MOST_CHARACTERS:
            return f"{self.text(text[:MOST_CHARACTERS])} <em>… cut from {len(text):,} characters</em>"
        return text if is_number(cell) else self.text(text)

    def title(self, text: str) -> str:
        return "".join(
            self.math(part) if is_math else self.text(part) for part, is_math in with_mathematics(text)
        )

    def formula(self, latex: str) -> str:
        """Term by term, since a browser breaks lines only between formulas."""
        shown, length = [], 0
        for index, (piece, _) in enumerate(break_inline(latex)):
            length += len(piece)
            if length > MOST_CHARACTERS or index == MOST_PIECES:
                shown.append(" <em>… the formula is cut</em>")
                break
            shown.append(self.math("{}" * bool(index) + piece))
        return _FORMULA.format("<wbr/>".join(shown))

    def text(self, text: str) -> str:
        return _TEXT.format(self.escaped(text)) if "$" in text or "\\" in text else self.escaped(text)

    def escaped(self, text: str) -> str:
        return escape(text)

    def math(self, latex: str) -> str:
        return rf"\({escape(latex)}\)"

    def paragraph(self, content: str) -> str:
        return f"<p>{content}</p>"

    def grid(self, is_right: list[bool], head: list[str], rows: list[list[str]]) -> str:
        sides = ["right" if right else "left" for right in is_right]

        def line(tag: str, cells: list[str]) -> str:
            tagged = (
                f'<{tag} style="text-align: {side}; padding: 0.3em 0.6em">{cell}</{tag}>'
                for side, cell in zip(sides, cells, strict=True)
            )
            return f"<tr>{''.join(tagged)}</tr>"

        opening = ['<table style="margin-left: 0">', f"<thead>{line('th', head)}</thead>", "<tbody>"]
        return "\n".join([*opening, *(line("td", row) for row in rows), "</tbody>", "</table>"])


class _Markdown(_Html):
    strong = "**{}**"

    def escaped(self, text: str) -> str:
        return _MARKUP.sub(lambda found: f"&#{ord(found[0])};", re.sub(r"\s+", " ", text))

    def math(self, latex: str) -> str:
        safe = re.sub(r"\\.|[|<>\n]", lambda found: _IN_A_CELL.get(found[0], found[0]), latex)
        return f"${safe.strip()}$"

    def paragraph(self, content: str) -> str:
        return content

    def grid(self, is_right: list[bool], head: list[str], rows: list[list[str]]) -> str:
        rule = ["--:" if right else ":--" for right in is_right]
        return "\n".join(f"| {' | '.join(cells)} |" for cells in (head, rule, *rows))
