"""The textbook's form: each Laplace coefficient behind a polynomial in j, alpha and D = d/dalpha.

Text has no operators, so it writes the nth derivative of b_s^(j) as b(s, j, n).
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import groupby
from typing import TYPE_CHECKING, Any

import poisson as ps
from poisson.declared import Factored
from poisson.fields import field_of
from poisson.notation.products import Product, Sum, gather, unbracketed
from poisson.notation.symbols import conventional
from poisson.notation.text import TextWriter
from poisson.notation.typesetting import LatexWriter
from poisson.planetary.arguments import ANGLES

if TYPE_CHECKING:
    from poisson.planetary.rows import Row, Summand

_EXACT = field_of(ps.Ring("j"))


class _Symbols(dict[str, str]):
    """A name's usual LaTeX. The Laplace coefficients and cosines are named by their own LaTeX."""

    def __missing__(self, name: str) -> str:
        return conventional(name) or name


_TEXT, _LATEX = TextWriter(_EXACT), LatexWriter(_EXACT, _Symbols())


def argument(multipliers: Sequence[int], has_j: bool) -> Factored:
    terms = []
    for name, multiplier, slope in zip(ANGLES, multipliers, (has_j, -has_j, 0, 0, 0, 0), strict=True):
        parts = [_term(slope, j=1)] * abs(slope) + [_term(multiplier)] * bool(multiplier)
        if parts:
            terms.append(_bracket(sorted(parts, key=lambda part: part.number < 0)) * Product.of(name))
    return _written(terms, terms)


def monomial(names: Sequence[str], exponents: Sequence[int]) -> Factored:
    terms = [_term(1, **dict(zip(names, exponents, strict=True)))]
    return _written(terms, terms)


def coefficient(summands: Sequence[Summand], has_j: bool) -> Factored:
    return _written(_coefficient(summands, has_j, False), _coefficient(summands, has_j, True))


def whole(rows: Iterable[Row], names: Sequence[str], has_j: bool) -> Factored:
    """The sum of the rows; in text, one to a line."""
    lines, typeset = [], []
    for multipliers, same in groupby(rows, lambda row: row.multipliers):
        angle, terms = argument(multipliers, has_j), []
        has_cosine = has_j or any(multipliers)
        for row in same:
            if row.summands:
                powers = _term(1, **dict(zip(names, row.exponents, strict=True)))
                plain = _times(powers, _coefficient(row.summands, has_j, False))
                lines.append(_TEXT.sum([plain * Product.of(f"cos({angle.text})", int(has_cosine))]))
                terms.append(_times(powers, _coefficient(row.summands, has_j, True)))
        if terms and has_cosine:
            term = _bracket(terms) * Product.of(rf"\cos\left({angle.latex}\right)")
            if has_j:
                # The number goes after the sign of summation, so it is written as one of the factors.
                size = Product.of(_LATEX.sum([_term(abs(term.number))]), int(abs(term.number) != 1))
                term = Product.of(r"\sum_{j}") * size * Product(term.number / abs(term.number), term.factors)
            terms = [term]
        typeset += terms
    text = "\n+ ".join(lines).replace("\n+ -", "\n- ") or "0"
    return Factored("the sum over all integers j of\n" * has_j + text, _LATEX.sum(typeset))


def _coefficient(summands: Sequence[Summand], has_j: bool, is_latex: bool) -> list[Product]:
    terms = []
    for (s, index), group in groupby(summands, lambda summand: (summand.s, summand.index)):
        same = list(group)
        content = abs(gather([Product(summand.factor) for summand in same]).number)
        lowest = min(summand.alpha_power for summand in same)
        derivatives = {summand.derivative for summand in same}
        is_operator = is_latex or len(derivatives) == 1
        inside = []
        for (n, power), parts in groupby(same, lambda summand: (summand.derivative, summand.alpha_power)):
            in_j = _bracket([_term(part.factor / content, j=part.j_power) for part in parts])
            function = Product.of("D", n) if is_latex else _function(s, index, n, has_j) ** (not is_operator)
            inside.append(in_j * _term(1, alpha=power - lowest) * function)
        term = _term(content, alpha=lowest) * _bracket(unbracketed(inside), is_square=any(derivatives))
        if is_latex:
            term *= _typeset_function(s, index, has_j)
        elif is_operator:
            term *= _function(s, index, min(derivatives), has_j)
        terms.append(term)
    return terms


def _function(s: Fraction | None, index: int, derivative: int, has_j: bool) -> Product:
    if s is None:
        return Product.of(f"KroneckerDelta(j, {-index})", int(has_j))
    return Product.of(f"b({s}, {_index(index, has_j)}, {derivative})")


def _typeset_function(s: Fraction | None, index: int, has_j: bool) -> Product:
    if s is None:
        return Product.of(rf"\delta_{{j,{-index}}}", int(has_j))
    return Product.of(f"b_{{{s}}}^{{({_index(index, has_j).replace(' ', '')})}}")


def _index(index: int, has_j: bool) -> str:
    if not has_j:
        return str(index)
    return f"j {'-' if index < 0 else '+'} {abs(index)}" if index else "j"


def _term(number: int | Fraction, **powers: Any) -> Product:
    return Product(Fraction(number), tuple(item for item in powers.items() if item[1]))


def _times(powers: Product, terms: Sequence[Product]) -> Product:
    return powers * _bracket(terms)


def _bracket(terms: Sequence[Product], is_square: bool = False) -> Product:
    return terms[0] if len(terms) == 1 else Product.of(Sum(tuple(terms), is_square))


def _written(plain: Sequence[Product], typeset: Sequence[Product]) -> Factored:
    return Factored(_TEXT.sum(plain), _LATEX.sum(typeset))
