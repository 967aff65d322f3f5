"""One cell in LaTeX: its source, its estimated width, and the places where it may break."""

from __future__ import annotations

import re
from dataclasses import dataclass
from fractions import Fraction

from poisson.notation.latex import escape
from poisson.notation.lines import break_inline
from poisson.notation.widths import width as math_width
from poisson.tabulation.cells import Cell, Formula, cell_text

LONGEST_WORD = 24
# A longer word, often a formula as text, breaks before a sign or bracket if there is one.
_RUN = re.compile(rf".{{1,{LONGEST_WORD}}}$|.{{1,{LONGEST_WORD}}}(?=[-+/(|])|.{{{LONGEST_WORD}}}")
_BREAK = r"\allowbreak "


@dataclass(frozen=True)
class Typeset:
    """A cell cut into pieces, between which a line or a page may break. Widths are in ems."""

    pieces: tuple[str, ...]
    widths: tuple[float, ...]
    math: bool
    # The places of the pieces that multiply the one before.
    factors: frozenset[int] = frozenset()

    def source(self) -> str:
        """The source, for one line if it is a formula."""
        return self._enclosed(" ".join(self.pieces) if self.math else "".join(self.pieces), is_first=True)

    def _enclosed(self, body: str, is_first: bool) -> str:
        if self.math and body:
            return f"${body}$" if is_first else f"${{}}{body}$"
        # After a row's end, a leading bracket or star would be read as its argument.
        return "{}" * body.startswith(("[", "*")) + body.strip()

    def paragraphs(self, room: float) -> list[str]:
        """The source, free to break between its pieces, in parts of about `room` ems each."""
        parts, used = [self.pieces[0] if self.pieces else ""], sum(self.widths[:1])
        for index, (piece, width) in enumerate(zip(self.pieces[1:], self.widths[1:], strict=True), 1):
            multiplies = index in self.factors
            if used + width > room * (2 if multiplies else 1):
                parts.append(r"\times " * multiplies + piece)
                used = 0.0
            else:
                # TeX shows \* as a multiplication sign only where the line breaks.
                parts[-1] += (r"\*" if multiplies else _BREAK * self.math) + piece
            used += width
        return [self._enclosed(part, is_first=not index) for index, part in enumerate(parts)]


def typeset(cell: Cell, float_format: str = "") -> Typeset:
    if cell is None or isinstance(cell, str | bool):
        return _typeset_text(cell_text(cell))
    if isinstance(cell, tuple) and any(isinstance(item, str) for item in cell):
        return _typeset_text(cell_text(cell, float_format))
    return typeset_math(_math(cell, float_format))


def typeset_math(latex: str) -> Typeset:
    parts = break_inline(latex)
    pieces = tuple(piece for piece, _ in parts)
    factors = frozenset(index for index, (_, multiplies) in enumerate(parts) if multiplies)
    return Typeset(pieces, tuple(map(math_width, pieces)), math=True, factors=factors)


def _math(cell: Cell, float_format: str) -> str:
    if isinstance(cell, Formula):
        return cell.latex
    if isinstance(cell, tuple):
        return (r",\ " + _BREAK).join(_math(item, float_format) for item in cell)
    if isinstance(cell, Fraction) and cell.denominator != 1:
        top, bottom = cell_text(abs(cell)).split("/")
        return ("-" if cell < 0 else "") + rf"\frac{{{top}}}{{{bottom}}}"
    text = cell_text(cell, float_format).replace("%", r"\%")
    text = text.replace("inf", r"\infty").replace("nan", r"\mathrm{NaN}")
    return re.sub(r"[eE]([+-]\d+)$", lambda found: rf"{{\times}}10^{{{int(found[1])}}}", text)


def _typeset_text(text: str) -> Typeset:
    pieces, widths = [], []
    for word in text.split():
        runs = _RUN.findall(word)
        for index, run in enumerate(runs, 1):
            pieces.append(escape(run) + (" " if index == len(runs) else r"\allowbreak{}"))
            widths.append(0.35 + sum(map(_letter_width, run)))
    return Typeset(tuple(pieces), tuple(widths), math=False)


def _letter_width(letter: str) -> float:
    """In upright text, whose letters differ in width from those of a formula."""
    if letter in "fijlrt.,;:'()[]!-":
        return 0.4
    if letter in "acegosz0123456789*/":
        return 0.5
    if letter in "MW@":
        return 1.05
    return 0.56 if letter.isascii() and letter not in "mw" and letter.islower() else 0.85
