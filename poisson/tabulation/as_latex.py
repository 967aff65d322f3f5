"""Tables as LaTeX that keeps within the margin: longtables, or tabulars in floats.

A table too wide for the page first has its long cells wrapped, then takes smaller type, and at last is
cut into panels that repeat its leading columns.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile, zip_longest

from poisson.errors import PoissonError
from poisson.notation.escaping import escape_title
from poisson.notation.latex import check_width, label_command
from poisson.support.checks import check_choice
from poisson.tabulation import floats
from poisson.tabulation.as_text import parameters_text
from poisson.tabulation.cells import is_number
from poisson.tabulation.latex_cells import Typeset, typeset, typeset_math
from poisson.tabulation.model import Column, Table, plain_parts

PACKAGES = {"longtable": "amsmath,longtable", "tabular": "amsmath"}

# In points: the narrowest page in common use, that of the article class, and the em of each type size.
TEXT_WIDTH = 345.0
COLUMN_WIDTH = 229.0
BASELINES = {"": 12.0, r"\footnotesize": 9.5, r"\scriptsize": 8.0}
EMS = {"": 10.0, r"\footnotesize": 8.5, r"\scriptsize": 7.98}
# Other widths are in ems.
COLUMN_GAP = 1.0
NARROWEST_PARAGRAPH = 8.0
TIMES_SIGN = 1.0
# A longtable breaks pages only between rows, so a long cell continues in further rows.
LINES_PER_ROW = 8


@dataclass(frozen=True)
class _SetColumn:
    heading: Typeset
    cells: list[Typeset]
    alignment: str
    is_index: bool
    natural_width: float
    least_width: float


def as_latex(
    table: Table,
    layout: str = "longtable",
    caption: str | None = None,
    label: str = "",
    width: float | None = None,
) -> str:
    check_choice("layout", layout, tuple(PACKAGES))
    if not isinstance(caption, str | None):
        raise PoissonError(f"caption is text, not {caption!r}")
    if width is not None:
        check_width(width)
    tag = label_command(label)
    title = _title(table) if caption is None else escape_title(caption)
    points = TEXT_WIDTH if width is None else width * EMS[""]
    if layout == "tabular":
        body = _in_floats(table, title, tag, None if width is None else points)
    else:
        body = _numbered(table, title, tag, points) if caption is not None or tag else fragment(table, points)
    return f"% Needs \\usepackage{{{PACKAGES[layout]}}}\n{body}"


def fragment(table: Table, text_width: float) -> str:
    """The table with its title and notes, for a line of at least `text_width` points."""
    title = _title(table)
    return _with_heading(table, title and rf"\bfseries\boldmath {title}", text_width)


def _title(table: Table) -> str:
    return table.latex_title or escape_title(table.title or table.name)


def _notes(table: Table) -> list[str]:
    return [typeset(text).source() for text in (parameters_text(table), *table.notes) if text]


def _with_heading(table: Table, heading: str, text_width: float) -> str:
    lines = [_paragraph(text) for text in (heading, *_notes(table)) if text]
    return "\n".join([*lines, _body(table, "", text_width)]) + "\n"


def _numbered(table: Table, title: str, tag: str, text_width: float) -> str:
    source = _with_heading(table, rf"\refstepcounter{{table}}{tag}\tablename~\thetable: {title}", text_width)
    # Every longtable takes a number, even without a caption.
    taken = source.count(r"\begin{longtable}")
    return f"{source}\\addtocounter{{table}}{{-{taken}}}\n"


def _in_floats(table: Table, title: str, tag: str, text_width: float | None) -> str:
    """Without a width: in one column of two if the table needs no more, and otherwise across the page."""
    parts = list(plain_parts(table))
    if sum(map(len, parts)) > floats.MOST_ROWS:
        raise floats.too_long()
    columns = [[_set_column(part, column) for column in part.columns] for part in parts]
    if text_width is None:
        is_narrow = all(_natural_width(each) <= _pages(COLUMN_WIDTH)[r"\footnotesize"] for each in columns)
        line, is_wide = (COLUMN_WIDTH, False) if is_narrow else (TEXT_WIDTH, True)
    else:
        line, is_wide = text_width, text_width > floats.WIDEST_COLUMN
    pages, blocks = _pages(line), []
    for part, each in zip(parts, columns, strict=True):
        if part.latex_layout and not part.layout:
            blocks.append(floats.Block(part.latex_layout(part).rstrip("\n"), floats.TALLEST))
        else:
            caption = "" if part is table else part.latex_title or escape_title(part.title)
            for panel in _panels(each, max(pages.values())):
                blocks += _tabulars(panel, caption, pages)
        if part is not table:
            blocks += [floats.note(text, line) for text in _notes(part)]
    blocks += [floats.note(text, line) for text in _notes(table)]
    return floats.in_floats(blocks, title, tag, text_width and text_width / EMS[""], is_wide)


def _pages(text_width: float) -> dict[str, float]:
    """The line in the ems of each type size."""
    return {size: text_width / em - 0.5 for size, em in EMS.items()}


def _paragraph(latex: str) -> str:
    return rf"{{\par\smallskip\noindent\raggedright {latex}\par}}\nopagebreak"


def _body(table: Table, caption: str, text_width: float) -> str:
    # A layout made by hand counts on the usual line.
    if table.latex_layout and not (table.layout and text_width < TEXT_WIDTH):
        return table.latex_layout(table).rstrip("\n")
    if table.layout:
        return "\n".join(_part(part, text_width) for part in table.layout(table))
    pages = _pages(text_width)
    columns = [_set_column(table, column) for column in table.columns]
    return "\n".join(_longtable(panel, caption, pages) for panel in _panels(columns, max(pages.values())))


def _part(part: Table, text_width: float) -> str:
    notes = [_paragraph(typeset(note).source()) for note in part.notes]
    return "\n".join([_body(part, part.latex_title or escape_title(part.title), text_width), *notes])


def _set_column(table: Table, column: Column) -> _SetColumn:
    values = table.column(column.name)
    heading = typeset_math(column.latex) if column.latex else typeset(column.name)
    cells = [typeset(value, column.float_format) for value in values]
    natural = max(sum(cell.widths) for cell in (heading, *cells))
    widest_piece = max(max(cell.widths, default=0.0) for cell in (heading, *cells))
    return _SetColumn(
        heading,
        cells,
        alignment="r" if all(value is None or is_number(value) for value in values) else "l",
        is_index=all(isinstance(value, int) for value in values),
        natural_width=natural,
        least_width=min(natural, max(widest_piece + TIMES_SIGN, NARROWEST_PARAGRAPH)),
    )


def _natural_width(columns: list[_SetColumn]) -> float:
    return sum(column.natural_width + COLUMN_GAP for column in columns)


def _least_width(columns: list[_SetColumn]) -> float:
    return sum(column.least_width + COLUMN_GAP for column in columns)


def _panels(columns: list[_SetColumn], page: float) -> list[list[_SetColumn]]:
    if _least_width(columns) <= page:
        return [columns]
    keys = list(takewhile(lambda column: column.is_index, columns)) or columns[:1]
    while _least_width(keys) > page / 2:
        keys.pop()
    panels = [list(keys)]
    for column in columns[len(keys) :]:
        if len(panels[-1]) > len(keys) and _least_width([*panels[-1], column]) > page:
            panels.append(list(keys))
        panels[-1].append(column)
    return panels


def _wrapped_widths(columns: list[_SetColumn], page: float) -> dict[int, float]:
    """The width of each column that has to wrap. Short columns get their full width first."""
    spare = max(0.0, page - _least_width(columns))
    wanted = {index: column.natural_width - column.least_width for index, column in enumerate(columns)}
    widths = {}
    for rank, index in enumerate(sorted(wanted, key=wanted.__getitem__)):
        granted = min(wanted[index], spare / (len(wanted) - rank))
        spare -= granted
        if granted < wanted[index]:
            widths[index] = columns[index].least_width + granted
    return widths


def _specification(columns: list[_SetColumn], wrapped: dict[int, float]) -> str:
    """Wrapped columns share what the others leave of the real line, however wide that is."""
    taken = COLUMN_GAP * len(columns) + sum(
        column.natural_width for index, column in enumerate(columns) if index not in wrapped
    )
    shares = {index: int(1000 * width / sum(wrapped.values())) for index, width in wrapped.items()}
    return "".join(
        rf"p{{\dimexpr(\linewidth-{taken:.1f}em)*{shares[index]}/1000\relax}}"
        if index in wrapped
        else column.alignment
        for index, column in enumerate(columns)
    )


def _rows(cells: list[Typeset], wrapped: dict[int, float]) -> list[str]:
    parts = [
        [rf"\raggedright {part}" for part in cell.paragraphs(LINES_PER_ROW * wrapped[index])]
        if index in wrapped
        else [cell.source()]
        for index, cell in enumerate(cells)
    ]
    end = r" \tabularnewline" if len(cells) - 1 in wrapped else r" \\"
    return [" & ".join(row) + end for row in zip_longest(*parts, fillvalue="")]


def _type_size(columns: list[_SetColumn], pages: dict[str, float]) -> str:
    """Small type if that saves wrapping; otherwise the largest in which the wrapped columns fit."""
    if pages[""] < _natural_width(columns) <= pages[r"\footnotesize"]:
        return r"\footnotesize"
    return next((size for size, page in pages.items() if _least_width(columns) <= page), r"\scriptsize")


@dataclass(frozen=True)
class _Grid:
    """What a longtable and a tabular share. The height of a row is an estimate, in points."""

    settings: list[str]
    specification: str
    head: list[str]
    rows: list[tuple[str, float]]


def _grid(columns: list[_SetColumn], caption: str, pages: dict[str, float]) -> _Grid:
    size = _type_size(columns, pages)
    wrapped = _wrapped_widths(columns, pages[size])
    has_fractions = any(
        r"\frac" in piece for column in columns for cell in column.cells for piece in cell.pieces
    )
    stretch = 1.45 if has_fractions else 1.15
    settings = [
        rf"\begingroup{size}\setlength{{\tabcolsep}}{{{COLUMN_GAP / 2}em}}",
        rf"\renewcommand{{\arraystretch}}{{{stretch}}}",
        # The penalties leave only the breaks that are marked: before a sign, not after it.
        *([r"\binoppenalty=10000 \relpenalty=10000"] if wrapped else []),
        *([r"\normallineskip=3pt \def\normallineskiplimit{3pt}"] if wrapped and has_fractions else []),
    ]
    head = [r"\hline", *_rows([column.heading for column in columns], wrapped), r"\hline"]
    if caption:
        # In a box of no width, so that a long caption does not stretch the last column.
        box = rf"\makebox[0pt]{{\parbox[b]{{\linewidth}}{{\centering\strut {caption}\strut}}}}"
        head.insert(0, rf"\multicolumn{{{len(columns)}}}{{c}}{{{box}}} \\")
    rows = []
    for cells in zip(*(column.cells for column in columns), strict=True):
        sources = _rows(list(cells), wrapped)
        lines = max((_line_count(cells[index], width) for index, width in wrapped.items()), default=1)
        if any(sum(cells[index].widths) > width for index, width in wrapped.items()):
            sources[-1] += "\n" + r"\noalign{\smallskip}"
        height = math.ceil(lines / len(sources)) * stretch * BASELINES[size]
        rows += [(source, height) for source in sources]
    return _Grid(settings, _specification(columns, wrapped), head, rows)


def _line_count(cell: Typeset, room: float) -> int:
    count, used = 1, 0.0
    for width in cell.widths:
        count, used = (count + 1, width) if used and used + width > room else (count, used + width)
    return count


def _longtable(columns: list[_SetColumn], caption: str, pages: dict[str, float]) -> str:
    grid = _grid(columns, caption, pages)
    lines = [*grid.settings, rf"\begin{{longtable}}{{{grid.specification}}}", *grid.head]
    lines += [r"\endhead", r"\hline", r"\endfoot", *(source for source, _ in grid.rows)]
    return "\n".join([*lines, r"\end{longtable}", r"\endgroup"])


def _tabulars(columns: list[_SetColumn], caption: str, pages: dict[str, float]) -> Iterator[floats.Block]:
    """As many as it takes for each to fit on a page."""
    grid = _grid(columns, caption, pages)
    head = floats.HEAD * (2 if caption else 1)
    for rows in floats.filled([floats.Block(*row) for row in grid.rows], floats.TALLEST - head):
        lines = [*grid.settings, rf"\begin{{tabular}}{{{grid.specification}}}", *grid.head]
        lines += [*(row.latex for row in rows), r"\hline", r"\end{tabular}\par\endgroup"]
        yield floats.Block("\n".join(lines), head + sum(row.height for row in rows))
