"""Formulas as people type them, read into a ring. No text is ever run as code."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from poisson.notation.evaluator import FUNCTIONS, Evaluator
from poisson.notation.grammar import read_tree
from poisson.notation.tree import REMAINDER, Call, Name, Node, Sum

if TYPE_CHECKING:
    from poisson import Ring, Series

# Before a bracket these are functions, even in a ring that has a symbol of the same name.
_NEVER_HIDDEN = ("cos", "sin", "tan", "exp", "log", "ln", "sqrt")


def parse(ring: Ring, text: str) -> Series:
    """The series that a formula stands for. Decimals are exact: 0.1 is one tenth."""
    evaluator = Evaluator(ring)
    names = [*ring.variable_names, *ring.angle_names, *evaluator.constants]
    functions = [name for name in FUNCTIONS if name in _NEVER_HIDDEN or name not in names]
    tree = read_tree(text, names, [*functions, REMAINDER], exact=evaluator.field.is_exact)
    terms = tree.terms if isinstance(tree, Sum) else (tree,)
    remainders = [term for term in terms if isinstance(term, Call) and term.function == REMAINDER]
    if not remainders:
        return evaluator.series(tree)
    series = evaluator.series(Sum(tuple(term for term in terms if term not in remainders)))
    for remainder in remainders:
        series = _with_remainder(series, evaluator.exponent(remainder.arguments[0]), remainder.arguments[1:])
    return series


def _with_remainder(series: Series, first_missing: Fraction, symbols: Sequence[Node]) -> Series:
    """The series as right below a degree: in some variables, or with none the ring's weighted degree."""
    ring = series.ring
    names = [symbol.name for symbol in symbols if isinstance(symbol, Name)]
    weighted = {name: weight for name, weight in ring.weights.items() if weight}
    weights = dict.fromkeys(names, 1) or weighted
    steps = math.lcm(*(Fraction(w, ring.roots.get(name, 1)).denominator for name, w in weights.items()))
    last = Fraction(math.ceil(first_missing * steps) - 1, steps)
    bound = last.numerator if last.denominator == 1 else last
    limits = dict(series.limits)
    key = next((key for key in limits if set(key.split()) == set(names)), None)
    if weights == weighted and (key is None or ring.order is not None):
        return series.assume_order(bound if series.order is None else min(bound, series.order), limits)
    key = key or " ".join(names)
    known = limits.get(key)
    return series.assume_order(series.order, limits | {key: bound if known is None else min(bound, known)})
