"""Series as LaTeX: bare mathematics, an equation broken into lines, or a whole document."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal

import poisson as ps
from poisson.errors import PoissonError
from poisson.fields import field_of
from poisson.notation import widths
from poisson.notation.escaping import escape
from poisson.notation.grouping import Factoring, Grouper, Grouping
from poisson.notation.lines import break_lines
from poisson.notation.numerals import DOUBLE_DIGITS, decimal_digits
from poisson.notation.symbols import symbol_table
from poisson.notation.typesetting import LatexWriter
from poisson.support.checks import check_choice, whole_number

if TYPE_CHECKING:
    from poisson.declared import Factored
    from poisson.hints import BySymbol
    from poisson.tabulation import Formula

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
_EQUATION_NUMBER = 3.0
_LABEL = re.compile(r"[A-Za-z0-9:._+/ -]+")


def latex(
    series: ps.Series | Factored | Formula,
    *,
    layout: Literal["bare", "align", "document"] = "bare",
    group: Grouping = "harmonic",
    factor: Factoring = False,
    symbols: BySymbol[str] | None = None,
    left: str = "",
    digits: int | None = None,
    show_order: bool = False,
    width: float | None = None,
    numbered: bool = False,
    label: str = "",
) -> str:
    r"""The series in LaTeX, every term once. A factored series or a table's formula keeps its own form.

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
    numbered, label: give the equation a number, and a name for \eqref. A label implies a number.

    >>> from poisson import latex
    >>> print(latex(ps.Ring("e", "l")("2 e sin l"), layout="align", left="f - l", label="centre"))
    \begingroup\allowdisplaybreaks
    \begin{align}
    f - l ={}& 2 e \sin l \label{centre}
    \end{align}
    \endgroup
    """
    check_choice("layout", layout, ("bare", "align", "document"))
    check_choice("group", group, ("harmonic", "order", None))
    check_choice("factor", factor, (False, True, "variables"))
    check_choice("numbered", numbered, (False, True))
    if width is None:
        width = DOCUMENT_WIDTH if layout == "document" else ARTICLE_WIDTH
    check_width(width)
    if not isinstance(left, str) or not isinstance(symbols, Mapping | None):
        raise PoissonError("left must be LaTeX text, and symbols a mapping from names to LaTeX text")
    tag = label_command(label)
    if (numbered or label) and layout == "bare":
        raise PoissonError('a numbered equation needs layout="align" or layout="document"')

    if isinstance(series, ps.Series):
        source = _series_source(
            Grouper(series.ring, group, factor), series, symbols, digits, show_order, width
        )
    elif not isinstance(source := getattr(series, "latex", ""), str) or not source:
        hint = '; a table has render("latex")' if hasattr(series, "render") else ""
        raise PoissonError(f"latex takes a series or a factored one, not {type(series).__name__}{hint}")
    elif group != "harmonic" or factor or symbols or digits is not None or show_order:
        raise PoissonError(
            "this formula is already written, so group, factor, symbols, digits and show_order do not apply; "
            "factored() takes by= and symbols="
        )
    if layout == "bare":
        return (f"{left} = " if left else "") + _folded(source)
    equation = _aligned(source, left, width, tag if numbered or label else None)
    return equation if layout == "align" else _document(equation, width)


def check_width(width: float) -> None:
    if not (isinstance(width, int | float) and NARROWEST <= width <= WIDEST):
        raise PoissonError(f"width is in ems, from {NARROWEST:g} to {WIDEST:g}, not {width!r}")


def label_command(label: str) -> str:
    if not isinstance(label, str) or (label and not _LABEL.fullmatch(label)):
        raise PoissonError(f"a label has letters, digits, spaces and : . _ + / - only, not {label!r}")
    return rf"\label{{{label}}}" if label else ""


def _series_source(
    grouper: Grouper,
    series: ps.Series,
    symbols: Mapping[Any, str] | None,
    digits: int | None,
    show_order: bool,
    width: float,
) -> str:
    ring = series.ring
    if digits is not None:
        digits = whole_number("digits", digits, 1, max(DOUBLE_DIGITS, decimal_digits(ring.precision or 1)))
    chosen = {str(name): symbol for name, symbol in (symbols or {}).items()}
    table = symbol_table([*ring.variable_names, *ring.angle_names], chosen)
    writer = LatexWriter(field_of(ring), table, digits=digits, longest_number=int(width))
    remainder = writer.remainder(series) if show_order else []
    return " ".join([writer.sum(grouper.products(series.terms())), *remainder])


def _folded(source: str) -> str:
    if len(source) <= LONGEST_SOURCE_LINE:
        return source
    return textwrap.fill(source, 100, break_long_words=False, break_on_hyphens=False)


def _aligned(source: str, left: str, width: float, tag: str | None) -> str:
    """With a tag, even an empty one, the last line is numbered."""
    left = f"{left} ={{}}" if left else ""
    is_beside = widths.width(left) <= min(width / 4, width - NARROWEST)
    room = width - (widths.width(left) if is_beside else 0) - _INDENT
    lines = break_lines(source, room)
    if tag is not None and widths.width(lines[-1]) > room - _EQUATION_NUMBER >= NARROWEST - _EQUATION_NUMBER:
        lines = break_lines(source, room - _EQUATION_NUMBER)
    rows = ["& " + line for line in lines]
    if not is_beside:
        rows.insert(0, f"& {left}")
    if tag is not None:
        rows = [*(row + r" \notag" for row in rows[:-1]), f"{rows[-1]} {tag}".rstrip()]
    environment = "align*" if tag is None else "align"
    blocks = []
    for start in range(0, len(rows), LINES_PER_ENVIRONMENT):
        margin = "" if not (left and is_beside) else rf"\phantom{{{left}}}" if start else left
        body = " \\\\\n".join(rows[start : start + LINES_PER_ENVIRONMENT])
        blocks.append(f"\\begin{{{environment}}}\n{margin}{body}\n\\end{{{environment}}}")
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
