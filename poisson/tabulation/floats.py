"""Packing the parts of a table into LaTeX floats, none of them taller than a page."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from poisson.errors import LimitError

# In points. The article class has a page of 550, and the caption needs some of it.
TALLEST = 480.0
HEAD = 24.0
# No column of two is wider, so a wider table has to span the page.
WIDEST_COLUMN = 270.0
_NOTE_LETTER, _NOTE_LINE = 4.0, 11.0
# LaTeX stops when too many floats wait for a page.
MOST_FLOATS = 16
MOST_ROWS = 60 * MOST_FLOATS


class Block(NamedTuple):
    latex: str
    height: float


def note(latex: str, text_width: float) -> Block:
    height = _NOTE_LINE * math.ceil(_NOTE_LETTER * len(latex.replace(r"\ensuremath", "")) / text_width)
    return Block(rf"{{\footnotesize\raggedright {latex}\par}}", height)


def filled(blocks: Sequence[Block], room: float) -> list[list[Block]]:
    """The blocks in order, in the fewest groups of at most this height."""
    groups: list[list[Block]] = [[]]
    used = 0.0
    for block in blocks:
        if groups[-1] and used + block.height > room:
            groups.append([])
            used = 0.0
        groups[-1].append(block)
        used += block.height
    return groups


def in_floats(blocks: Sequence[Block], caption: str, tag: str, width: float | None, is_wide: bool) -> str:
    """The first float has the caption and the label, and the others say that they continue it."""
    groups = filled(blocks, TALLEST)
    if len(groups) > MOST_FLOATS:
        raise too_long()
    environment = "table*" if is_wide else "table"
    lines = []
    for index, group in enumerate(groups):
        lines.append(rf"\begin{{{environment}}}[tp]")
        if caption or tag:
            continued = r"{\centering\tablename~\thetable\ (continued)\par}"
            lines.append(continued if index else rf"\caption{{{caption}}}{tag}")
        lines.append(r"\centering\normalsize")
        if width:
            lines.append(rf"\ifdim\linewidth>{width:g}em \setlength{{\linewidth}}{{{width:g}em}}\fi")
        lines += [line for block in group for line in (r"\smallskip", block.latex)]
        lines.append(rf"\end{{{environment}}}")
    return "\n".join(lines) + "\n"


def too_long() -> LimitError:
    return LimitError(f'the table needs more than {MOST_FLOATS} floats: use layout="longtable" or fewer rows')
