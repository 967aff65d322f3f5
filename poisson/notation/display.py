"""A series as a notebook shows it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from poisson.fields import field_of
from poisson.notation.grouping import Grouper
from poisson.notation.lines import break_lines
from poisson.notation.symbols import symbol_table
from poisson.notation.text import LONGEST_WHOLE_PREVIEW, PREVIEW_TERMS
from poisson.notation.typesetting import LatexWriter

if TYPE_CHECKING:
    from poisson import Series

NOTEBOOK_WIDTH = 48.0
NOTEBOOK_DIGITS = 10
MOST_LINES = 60


def series_latex(series: Series) -> str:
    """The series grouped by argument, with its order. Of a long one, the leading terms and a count."""
    ring = series.ring
    symbols = symbol_table([*ring.variable_names, *ring.angle_names], {}, as_text=_for_browser)
    writer = LatexWriter(field_of(ring), symbols, digits=NOTEBOOK_DIGITS, longest_number=int(NOTEBOOK_WIDTH))
    shown = len(series) if len(series) <= LONGEST_WHOLE_PREVIEW else PREVIEW_TERMS
    while True:
        parts = [writer.sum(Grouper(ring).products(series.leading_terms(shown)))]
        if shown < len(series):
            count = rf"\text{{({len(series) - shown:,} more terms, {len(series):,} in all)}}"
            parts.append(rf"+ \cdots\ {count}")
        rows = break_lines(" ".join([*parts, *writer.remainder(series)]), NOTEBOOK_WIDTH)
        if len(rows) <= MOST_LINES or shown <= 1:
            break
        shown //= 2
    return displayed(rows)


def displayed(rows: list[str]) -> str:
    if len(rows) == 1:
        body = rows[0]
    else:
        body = r"\begin{aligned}" + r" \\ ".join(f"& {row}" for row in rows) + r"\end{aligned}"
    return "$\\displaystyle " + body.replace(r"\allowbreak ", "") + "$"


def _for_browser(name: str) -> str:
    # A browser has every letter, but its LaTeX has no text-mode commands: leave text mode instead.
    return name.replace("_", r"}\_\textit{")
