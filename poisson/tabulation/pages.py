"""One table on the pages of the book: as displayed equations, in columns, or cut to its first page."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from poisson.errors import PoissonError
from poisson.notation.latex import escape
from poisson.notation.lines import break_lines
from poisson.tabulation.as_latex import fragment
from poisson.tabulation.as_text import parameters_text
from poisson.tabulation.cells import Cell, Formula, is_number
from poisson.tabulation.chapter import Section
from poisson.tabulation.latex_cells import typeset
from poisson.tabulation.model import Column, Table

# In points, for the paper and margins of the book, whose em is 10 points.
TEXT_WIDTH = 483.0
EMS_IN_A_LINE = TEXT_WIDTH / 10
COLUMN_GAP = 2.0
# In lines of a table with fractions: what fits under a title and a caption, and what a part's heading takes.
FIRST_PAGE = 32
HEADING = 4
# A table that no chapter describes is cut to its first page beyond this.
MOST_ROWS = 500
# In points: the rows of a block, of which two fill a column, and the spacing of lines in each size of type.
BLOCK_HEIGHT = 322.0
BASELINES = {"": 12.0, r"\small": 11.0, r"\footnotesize": 9.5}
# Displayed equations of no more lines are kept on one page.
UNBROKEN_LINES = 8


def pages(table: Table, section: Section | None) -> str:
    """The table's heading, caption and body."""
    if section is None:
        title = table.latex_title or escape(table.title or table.name)
        section = Section(table.name, title, is_excerpt=len(table) > MOST_ROWS)
    if section.layout:
        table = replace(table, layout=section.layout, latex_layout=None)
    parts = list(table.layout(table)) if table.layout else [_bare(table)]
    lines = [
        rf"\roomfor{{{_room_to_start(parts, section):.2f}}}",
        rf"\tablesection{{{section.title}}}{{{escape(table.name)}}}",
        _caption(table, section),
    ]
    first = list(_first_page(parts, FIRST_PAGE * section.columns)) if section.is_excerpt else parts
    if is_cut := sum(map(len, first)) < sum(map(len, parts)):
        parts = first
        lines.append(
            rf"\emph{{Only the first page is given. All {len(table):,} rows are in}} "
            rf"\texttt{{{escape(table.name)}.csv}}.\par"
        )
    if section.is_displayed:
        width = (EMS_IN_A_LINE + COLUMN_GAP) / section.columns - COLUMN_GAP
        lines += _in_columns([_displayed(part, width) for part in parts], section.columns)
    elif section.columns > 1:
        size = _type_size(table, section.columns)
        blocks = [line for part in parts for line in _in_a_column(part, BASELINES[size])]
        lines += _in_columns([size, *blocks], section.columns)
    elif table.latex_layout and not is_cut:
        lines.append(table.latex_layout(table).rstrip("\n"))
    else:
        whole = replace(_bare(table), layout=lambda _: parts, latex_layout=None)
        lines.append(fragment(whole, TEXT_WIDTH).rstrip("\n"))
    return "\n".join(filter(None, lines)) + "\n"


def _room_to_start(parts: list[Table], section: Section) -> float:
    """As a share of the page. Columns would run off its foot if a block did not fit under the heading."""
    longest = max(map(len, parts), default=0)
    return 0.25 + (min(0.024 * longest, 0.5) if section.columns > 1 else 0)


def _in_columns(lines: list[str], columns: int) -> list[str]:
    return lines if columns == 1 else [rf"\begin{{multicols}}{{{columns}}}", *lines, r"\end{multicols}"]


def _bare(table: Table) -> Table:
    return replace(table, name="", title="", latex_title="", notes=(), parameters={})


def _caption(table: Table, section: Section) -> str:
    if section.caption is None:
        text = r"\par ".join(
            typeset(text).source() for text in (parameters_text(table), *table.notes) if text
        )
    else:
        text = section.caption if isinstance(section.caption, str) else section.caption(table)
    return rf"\tablecaption{{{text}}}" if text else ""


def _first_page(parts: list[Table], room: float) -> Iterator[Table]:
    for part in parts:
        room -= HEADING
        rows = []
        for row in part.rows:
            room -= _lines_in(row)
            if room < 0:
                break
            rows.append(row)
        # However long the first row is, the page is not left empty.
        if rows or part is parts[0]:
            yield replace(part, rows=tuple(rows) or part.rows[:1])
        if room < 0:
            return


def _lines_in(row: dict[str, Cell]) -> int:
    """The widest cell wraps in what the others leave of the line."""
    *others, widest = sorted(sum(typeset(cell).widths) + 1 for cell in row.values())
    return math.ceil(widest / max(EMS_IN_A_LINE - sum(others) - 6, 10))


def _title(part: Table) -> str:
    return part.latex_title or escape(part.title)


def _heading(column: Column) -> Formula | str:
    return Formula(column.name, column.latex) if column.latex else column.name


def _displayed(part: Table, width: float) -> str:
    """Each row as an equation, within so many ems. In a table of one column, the heading is the left side."""
    if len(part.columns) > 2:
        raise PoissonError("a table that is displayed as equations needs two columns: left and right sides")
    equations = [(_heading(part.columns[0]), *row.values())[-2:] for row in part.rows]
    # The margin, the equals sign and the indent of later lines take the rest.
    room = width - max((sum(typeset(left).widths) for left, _ in equations), default=0) - 3.5
    sides = [(_mathematics(left), break_lines(_mathematics(right), room)) for left, right in equations]
    end = r" \\*" if sum(len(lines) for _, lines in sides) <= UNBROKEN_LINES else r" \\"
    rows = [f"{left} &= " + f"{end}\n  &\\quad ".join(lines) for left, lines in sides]
    title = [rf"\parttitle{{{_title(part)}}}"] if _title(part) else []
    return "\n".join([*title, r"\noindent\begin{align*}", f"{end}[3pt]\n".join(rows), r"\end{align*}\par"])


def _mathematics(cell: Cell) -> str:
    return cell.latex if isinstance(cell, Formula) else rf"\text{{{typeset(cell).source()}}}"


def _type_size(table: Table, columns: int) -> str:
    if len(table) <= MOST_ROWS:
        return ""
    return r"\small" if columns == 2 else r"\footnotesize"


def _in_a_column(part: Table, baseline: float) -> Iterator[str]:
    """In blocks that each repeat the heading, since a longtable cannot stand in columns."""
    alignments = "".join(
        "r" if all(cell is None or is_number(cell) for cell in part.column(column.name)) else "l"
        for column in part.columns
    )
    heading = " & ".join(typeset(_heading(column)).source() for column in part.columns)
    rows = [
        " & ".join(typeset(row[column.name], column.float_format).source() for column in part.columns)
        + r" \\"
        for row in part.rows
    ]
    stretch = 1.4 if any(r"\frac" in row for row in (heading, *rows)) else 1.05
    size = int(BLOCK_HEIGHT / (baseline * stretch))
    for start in range(0, len(rows), size):
        if _title(part):
            yield rf"\parttitle{{{_title(part)}{', continued' * bool(start)}}}"
        yield rf"\begin{{block}}{{{alignments}}}{{{stretch}}}"
        yield rf"\hline {heading} \\ \hline"
        yield from rows[start : start + size]
        yield r"\hline\end{block}"
