"""Rewriting rules for divisors of the first degree in independent monomials, such as mu**2/L**3 - 2*n.

Every monomial is, in one way only, a product of powers of those monomials times a remainder. The powers obey
the rules of linear divisors, and the remainder takes no part.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

from poisson.declared.laurent import Equation, Monomial, Polynomial, shifted, times, unit_monomial
from poisson.declared.linear_divisors import LinearDivisorRules, combination


def are_monomial_divisors(equations: Sequence[Equation]) -> bool:
    """Roots of single terms, such as r**2 = 2*I, may stand beside the divisors."""
    defined = [equation.variable for equation in equations]
    if any(monomial[place] for each in equations for monomial in each.polynomial for place in defined):
        return False
    if not all(each.power == 1 or (each.power > 1 and len(each.polynomial) == 1) for each in equations):
        return False
    axes = _axes(equations)
    return len(_pivots(axes)) == len(axes)


class MonomialDivisorRules:
    def __init__(self, size: int, equations: Sequence[Equation]) -> None:
        self._size = size
        self._roots = [equation for equation in equations if equation.power > 1]
        divisors = [equation for equation in equations if equation.power == 1]
        axes = _axes(equations)
        self._divisors = [equation.variable for equation in divisors]
        self._generators = axes + [unit_monomial(size, variable) for variable in self._divisors]
        self._pivots = _pivots(axes)
        at_pivots = [[Fraction(axis[place]) for place in self._pivots] for axis in axes]
        units = [list(map(Fraction, unit_monomial(len(axes), place))) for place in range(len(axes))]
        self._inverse = list(zip(*(combination(unit, at_pivots) or () for unit in units), strict=True))
        linear = [
            Equation(place, 1, {self._powers(term): value for term, value in equation.polynomial.items()})
            for place, equation in enumerate(divisors, len(axes))
        ]
        self._linear = LinearDivisorRules(len(self._generators), linear)

    def rewrite(self, monomial: Monomial) -> Polynomial | None:
        """An equal and simpler polynomial, or None if the monomial is canonical."""
        for root in self._roots:
            if count := monomial[root.variable] // root.power:
                ((value, weight),) = root.polynomial.items()
                lowered = times(monomial, unit_monomial(self._size, root.variable, -count * root.power))
                return {times(lowered, tuple(count * power for power in value)): weight**count}
        powers = self._powers(monomial)
        simpler = self._linear.rewrite(powers)
        if simpler is None:
            return None
        steps = shifted(simpler, tuple(-power for power in powers))
        return {self._times_generators(monomial, step): value for step, value in steps.items()}

    def _powers(self, monomial: Monomial) -> Monomial:
        """The powers of the generators, without the remainder."""
        known = [monomial[place] for place in self._pivots]
        of_axes = (
            math.floor(sum(k * weight for k, weight in zip(known, row, strict=True) if k and weight))
            for row in self._inverse
        )
        return *of_axes, *(monomial[variable] for variable in self._divisors)

    def _times_generators(self, monomial: Monomial, powers: Monomial) -> Monomial:
        for generator, power in zip(self._generators, powers, strict=True):
            if power:
                monomial = times(monomial, tuple(power * k for k in generator))
        return monomial


def _axes(equations: Sequence[Equation]) -> list[Monomial]:
    monomials = {monomial for each in equations if each.power == 1 for monomial in each.polynomial}
    return sorted(filter(any, monomials), reverse=True)


def _pivots(axes: Sequence[Monomial]) -> list[int]:
    """Variables whose exponents tell the powers of the axes. Those in no denominator are preferred."""
    columns = [list(map(Fraction, column)) for column in zip(*axes, strict=True)]
    chosen: list[int] = []
    for place in sorted(range(len(columns)), key=lambda place: min(columns[place]) < 0):
        if any(columns[place]) and combination(columns[place], [columns[k] for k in chosen]) is None:
            chosen.append(place)
    return chosen
