"""Series as LaTeX: bare mathematics, an equation broken into lines, or a whole document."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping
from typing import Any, Literal

import poisson as ps
from poisson.errors import PoissonError
from poisson.notation import lines
from poisson.notation.escaping import escape
from poisson.notation.numerals import DOUBLE_DIGITS, decimal_digits
from poisson.notation.symbols import symbol_table
from poisson.notation.typesetting import Factoring, Grouping, Typesetter
from poisson.support.checks import check_choice, whole_number

__all__ = ["escape", "latex"]

# In ems: the line of the article class, and that of the stand-alone document.
ARTICLE_WIDTH = 32.0
DOCUMENT_WIDTH = 45.0
NARROWEST, WIDEST = 18.0, 500.0
# amsmath holds a whole environment in memory, twice.
LINES_PER_ENVIRONMENT = 300
# TeX stops at a line of source of 200,000 characters, and editors struggle long before.
LONGEST_SOURCE_LINE = 10_000
_INDENT = 1.0


def latex(
    series: ps.Series,
    *,
    layout: Literal["bare", "align", "document"] = "bare",
    group: Grouping = "harmonic",
    factor: Factoring = False,
    symbols: Mapping[Any, str] | None = None,
    left: str = "",
    digits: int | None = None,
    show_order: bool = False,
    width: float | None = None,
) -> str:
    r"""The series in LaTeX, every term once.

    layout: "bare" is math-mode text; "align" breaks it over lines and pages with amsmath; "document"
        is that, ready for pdflatex.
    group: "harmonic" collects the factor of each cosine and sine; "order" that of each monomial, by
        rising degree; None leaves the terms apart.
    factor: True pulls common powers and fractions out of brackets; "variables" pulls out powers only.
    symbols: LaTeX for names or generators, such as {"w": r"\varpi"}.
    left: LaTeX for the left side of the equation.
    digits: significant digits of floats. By default all are kept.
    show_order: end with O(...) if the series is truncated.
    width: the length of a line, in ems. One column of a two-column journal has about 23.
    """
    if not isinstance(series, ps.Series):
        hint = '; a table has render("latex")' if hasattr(series, "render") else ""
        raise PoissonError(f"latex takes a series, not {type(series).__name__}{hint}")
    check_choice("layout", layout, ("bare", "align", "document"))
    check_choice("group", group, ("harmonic", "order", None))
    check_choice("factor", factor, (False, True, "variables"))
    if digits is not None:
        most = max(DOUBLE_DIGITS, decimal_digits(series.ring.precision or 1))
        digits = whole_number("digits", digits, 1, most)
    if width is None:
        width = DOCUMENT_WIDTH if layout == "document" else ARTICLE_WIDTH
    if not (isinstance(width, int | float) and NARROWEST <= width <= WIDEST):
        raise PoissonError(f"width is in ems, from {NARROWEST:g} to {WIDEST:g}, not {width!r}")
    if not isinstance(left, str) or not isinstance(symbols, Mapping | None):
        raise PoissonError("left must be LaTeX text, and symbols a mapping from names to LaTeX text")

    ring = series.ring
    chosen = {str(name): symbol for name, symbol in (symbols or {}).items()}
    table = symbol_table([*ring.variable_names, *ring.angle_names], chosen)
    typesetter = Typesetter(ring, table, group, factor, digits, longest_number=int(width))
    runs = typesetter.runs(series.terms()) + (typesetter.remainder(series) if show_order else [])
    if layout == "bare":
        return (f"{left} = " if left else "") + _folded(" ".join(run.latex for run in runs))
    equation = _aligned(runs, left, width)
    return equation if layout == "align" else _document(equation, width)


def _folded(source: str) -> str:
    if len(source) <= LONGEST_SOURCE_LINE:
        return source
    return textwrap.fill(source, 100, break_long_words=False, break_on_hyphens=False)


def _aligned(runs: list[lines.Run], left: str, width: float) -> str:
    left = f"{left} ={{}}" if left else ""
    is_beside = lines.width(left) <= min(width / 4, width - NARROWEST)
    room = width - (lines.width(left) if is_beside else 0) - _INDENT
    rows = ["& " + line for line in lines.break_lines(runs, room)]
    if not is_beside:
        rows.insert(0, f"& {left}")
    blocks = []
    for start in range(0, len(rows), LINES_PER_ENVIRONMENT):
        margin = "" if not (left and is_beside) else rf"\phantom{{{left}}}" if start else left
        body = " \\\\\n".join(rows[start : start + LINES_PER_ENVIRONMENT])
        blocks.append(f"\\begin{{align*}}\n{margin}{body}\n\\end{{align*}}")
    return "\n".join([r"\begingroup\allowdisplaybreaks", *blocks, r"\endgroup"])


def _document(equation: str, width: float) -> str:
    paper = "a4paper" if width <= 52 else f"paperwidth={10 * width + 140:g}pt,paperheight=297mm"
    return "\n".join(
        [
            r"\documentclass{article}",
            r"\usepackage{amsmath}",
            rf"\usepackage[{paper},textwidth={10 * width:g}pt,vmargin=25mm]{{geometry}}",
            r"\begin{document}",
            r"\noindent",
            equation,
            r"\end{document}",
            "",
        ]
    )
