"""Deprit's triangle, which carries a power series through a Lie transformation one order at a time.

With W = sum of eps^(n-1) n chi_n, column 0 is the given series, and each further column holds the Taylor
coefficients of (d/d eps + {., W}) applied to the column before. The result is the sum of eps^k/k! times
the top of column k. In this scaling the brackets of an entry need no binomial factors.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import factorial
from typing import Any

import poisson as ps
from poisson.canonical.bracket import BracketFunction, Operand, sum_of_brackets


class Triangle:
    """The entries up to some order. A diagonal holds one order, from column 0 on."""

    def __init__(self, ring: ps.Ring, first: Any, bracket: BracketFunction) -> None:
        self._ring = ring
        self._bracket = bracket
        self._diagonals = [[Operand(first, bracket)]]

    def entry(self, order: int, column: int) -> Operand:
        return self._diagonals[order][column]

    def steps(self, given: ps.Series, generators: Sequence[Operand]) -> list[ps.Series]:
        """What each column adds along the next diagonal: the `given` term, then sums of brackets.

        `generators` are the coefficients of W. The one of the new order may still be missing.
        """
        order = len(self._diagonals)
        steps = [given]
        for column in range(order):
            usable = enumerate(generators[: order - column], start=1)
            pairs = [(self.entry(order - n, column), w) for n, w in usable]
            steps.append(sum_of_brackets(pairs) if pairs else self._ring.zero)
        return steps

    def extend(self, steps: Sequence[ps.Series]) -> None:
        order = len(self._diagonals)
        entries = [steps[0]]
        for column, step in enumerate(steps[1:]):
            entries.append((order - column) * entries[-1] + step)
        self._diagonals.append([Operand(entry, self._bracket) for entry in entries])


def transformed_term(steps: Sequence[ps.Series]) -> ps.Series:
    """The result's term at the order of this diagonal."""
    order = len(steps) - 1
    return ps.total([step / (factorial(order) // factorial(order - k)) for k, step in enumerate(steps)])
